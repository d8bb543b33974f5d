"""A query, from its arguments to its answers."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from chainage.errors import GeographyError
from chainage.exposure import Exposure
from chainage.geodesy import bearing
from chainage.systems import parse_system
from gis_out import columns, layout
from gis_out.layout import mapped_period
from gis_out.reading import open_dataset
from gis_out.source_warnings import source_label
from pipeline.errors import RecordError
from pipeline.query.allowance import parse_allowance, with_allowance
from pipeline.query.coastline import dataset_coast
from pipeline.query.exposure import across_land, exposure_columns, judge_exposure, viewpoints
from pipeline.query.governing import SHELTERED, basis_of, checked_sectors
from pipeline.query.levels import checked_periods, levels_at
from pipeline.query.output.destination import check_destinations
from pipeline.query.result import MAX_KM, Answers
from pipeline.query.sea_states import sea_states_at, with_sea_allowance
from pipeline.query.sites.frontages import in_stretches
from pipeline.query.sites.placing import Placer, runners_up
from pipeline.query.sites.positions import Sites, node_by_chainage, node_by_id, one_line, one_site

# Each view of the coastline takes some milliseconds. For more than this, exposure must be asked for.
MOST_VIEWS = 2000
# The keys and columns that outputs add, which a user's own may not take.
RESERVED = {
    *"runners_up levels fits periods comments component demonstration advice warnings governing".split(),
    *"site_row fid geom geometry sea_states".split(),
    *columns.BY_NAME,
}


def query(
    dataset: str | Path,
    *,
    lon: float | None = None,
    lat: float | None = None,
    easting: float | None = None,
    northing: float | None = None,
    gridref: str | None = None,
    place: str | None = None,
    crs: str | None = None,
    sites: str | Path | None = None,
    layer: str | None = None,
    node: str | None = None,
    chainage: float | None = None,
    chain: str | None = None,
    return_periods: Iterable[float] | float = (),
    allowance: str | float | None = None,
    exposure: bool | None = None,
    max_km: float = MAX_KM,
    decimal: str = "auto",
    encoding: str | None = None,
    report: str | Path | None = None,
    out: str | Path | None = None,
    full: bool = False,
    sectors: Sequence[str] | str = (),
    sea_states: bool = False,
) -> Answers:
    """Find the design waves at the node that serves one site, or each site in a file.

    Args:
        dataset: the dataset's folder.
        lon, lat: WGS84 degrees; west is negative.
        easting, northing: metres, in the dataset's coordinate system.
        gridref: an Ordnance Survey grid reference.
        place: a coastal town or village, such as "Cromer" or "Bangor, Wales".
        crs: the coordinate system of the position or of the file of sites, such as "EPSG:29903".
        sites: a table or a GIS file of sites and frontages.
        layer: the layer to read, if the file of sites has several.
        node: a node's id, such as "R010C009".
        chainage: a distance in km along a chain of nodes. The nearest node to it is taken.
        chain: the name of that chain; by default, the dataset's first.
        return_periods: any from 1 to 10,000 years; by default, the dataset's own.
        allowance: for climate change, as a percentage of the height: "10%". It adds the `raised_` columns.
        exposure: whether to judge which sectors reach each site; by default, for up to 2,000 sites.
        max_km: a site that is further than this from every node gets no answer.
        decimal: the decimal mark in the file of sites, "point" or "comma", if it could be either.
        encoding: the text encoding of that file, such as "cp1250", if it could be read in two ways.
        report: an .html file to write the calculation sheet to, with an A4 page for each site.
        out: an .xlsx, .csv or .gpkg file to write the answers to.
        full: add a page of evidence for each site to the calculation sheet.
        sectors: the sectors to show in those two files, such as ["N", "NE"]; by default, all of them.
        sea_states: write the sea states to a .csv file, in place of the return levels.

    Returns:
        The answers, which print as a short table and have a `plot()` method. Their `governing_sea_states`
        is the table to design with: heights in metres, periods in seconds, and directions in degrees.

    >>> import cfb_swell
    >>> folder = cfb_swell.build(cfb_swell.example("norfolk"), out="norfolk")
    >>> answers = cfb_swell.query(folder, place="Cromer", return_periods=[200], report="cromer.html")
    >>> answers.governing[["node_id", "sector", "exposure", "design_height"]].round(1).to_numpy().tolist()
    [['R010C009', 'ALL', 'open', 4.2]]
    """
    position = lon, lat, easting, northing, gridref, place
    if any(np.asarray(value).ndim for value in (*position, node, chainage)):
        raise GeographyError("a position is for one site; save several as a file, and give it as `sites`")
    ways = [
        any(value is not None for value in position),
        *(way is not None for way in (sites, node, chainage)),
    ]
    if sum(ways) != 1:
        raise GeographyError(
            "give one position: --place, --lon with --lat, --easting with --northing, --gridref, --node, "
            "--chainage or --sites"
        )
    if chain is not None and chainage is None:
        raise GeographyError("--chain needs --chainage, which is the distance in km along that chain")
    if layer is not None and sites is None:
        raise GeographyError("--layer needs --sites, which names the file that holds the layer")
    if crs is not None and any(way is not None for way in (place, node, chainage)):
        raise GeographyError("--crs is for coordinates or --sites; leave it out")
    shown = checked_sectors([sectors] if isinstance(sectors, str) else sectors)
    out, report, sites = (None if path is None else Path(path) for path in (out, report, sites))
    check_destinations(out, report, Path(dataset), sites)
    percent, placer = parse_allowance(allowance), Placer(open_dataset(dataset))
    operation = placer.dataset.manifest["projection"]
    if sites is not None:
        asked = _read_sites(sites, layer, operation, crs, decimal, encoding)
    elif node is not None:
        asked = node_by_id(placer.nodes, node)
    elif chainage is not None:
        asked = node_by_chainage(placer.nodes, chainage, chain)
    else:
        asked = one_site(operation, *position, crs)
    exposure = True if report and exposure is None else exposure
    answers = _answer(placer, asked, max_km, return_periods, percent, exposure)
    if out:
        from pipeline.query.output.files import write_answers  # these two are slow to load

        write_answers(out, answers, shown, sea_states)
    if report:
        from pipeline.query.output.sheet import write_sheets

        write_sheets(report, answers, shown, full)
    return answers


def at_return_periods(answers: Answers, return_periods: Sequence[float]) -> Answers:
    """The same answers for other return periods. With none, they are unchanged."""
    if not len(return_periods):
        return answers
    asked, levels = tuple(dict.fromkeys(map(float, return_periods))), answers.levels
    if answers.dataset and not set(asked) <= set(levels["return_period"]):
        checked_periods(asked, answers.dataset.manifest["config"]["analysis"]["return_periods"])
        levels = levels_at(answers.dataset, answers.fits, answers.periods, asked)
        seas = with_sea_allowance(sea_states_at(answers.dataset, levels), answers.allowance)
        answers = replace(answers, levels=with_allowance(levels, answers.allowance), sea_states=seas)
    return replace(answers, return_periods=asked)


def with_exposure(answers: Answers) -> Answers:
    """The same answers, with the exposure of any site for which the query did not judge it."""
    sites = answers.sites
    lacking = sites[sites["node_bearing"].notna() & sites["open_to"].isna()]
    if answers.dataset is None or lacking.empty:
        return answers
    coast = dataset_coast(answers.dataset)
    seen = {
        row: coast.exposure((lon, lat)) for row, lon, lat in lacking[["site_lon", "site_lat"]].itertuples()
    }
    found = exposure_columns(seen, sites.index)
    return _with_blocked_storms(
        replace(answers, sites=sites.assign(**sites[found.columns].fillna(found))), seen
    )


def _read_sites(
    path: Path, layer: str | None, operation: str, crs: str | None, decimal: str, encoding: str | None
) -> Sites:
    # One site needs none of these, and so starts sooner.
    from pipeline.query.sites.layers import is_layer, read_site_layer
    from pipeline.query.sites.tables import read_site_table
    from pipeline.records.naming.options import ReadOptions

    if decimal not in ("auto", "point", "comma"):
        raise RecordError(f"--decimal must be point or comma, not {decimal!r}")
    options = ReadOptions(decimal=decimal, encoding=encoding)  # type: ignore[arg-type]
    system = None if crs is None else parse_system(crs)
    if is_layer(path):
        return read_site_layer(path, layer, encoding, system)
    if layer is not None:
        raise RecordError(f"{path}: is a table, and has no layers; drop --layer")
    return read_site_table(path, operation, options, system)


def _answer(
    placer: Placer,
    sites: Sites,
    max_km: float,
    return_periods: Iterable[float] | float,
    allowance: float | None,
    exposure: bool | None,
) -> Answers:
    dataset, config = placer.dataset, placer.dataset.manifest["config"]
    stored = config["analysis"]["return_periods"]
    asked = checked_periods(return_periods, stored)
    sites, stretches = in_stretches(sites, placer.rank, max_km)
    sites, placed, ranking, remarks = placer.place(sites, max_km)
    warnings = dataset.warnings
    table = _site_table(sites, placer.nodes.iloc[ranking.node[:, 0]].set_axis(placed), ranking.km[:, 0])
    table["source"] = source_label(dataset.manifest["source"], warnings)
    seen, notes = _exposure(placer, sites, table, remarks, exposure)
    listed = exposure_columns(seen, table.index)
    for row, remark in sites.remarks.items():
        remarks[row].insert(0, remark)
    table.insert(len(table.columns) - 1, "notes", [tuple(remarks.get(row, ())) for row in range(len(table))])
    bearings = table.pop("node_bearing")
    table = pd.concat([columns.added_last(table, but=["period_kind"]), bearings, listed, stretches], axis=1)

    node_ids = table["node_id"].dropna().unique().tolist()
    fits, periods, comments = (
        dataset.table(name, node_ids) for name in (layout.FITS, layout.PERIODS, layout.COMMENTS)
    )
    levels = with_allowance(levels_at(dataset, fits, periods, asked), allowance)
    own = sites.own.set_axis(_free_names(sites.own.columns, {*table.columns, *levels.columns}), axis=1)
    answers = Answers(
        sites=pd.concat([table, own], axis=1),
        runners_up=runners_up(ranking, placer.nodes, placed),
        levels=levels,
        fits=fits,
        periods=periods,
        comments=comments,
        component=config["analysis"]["component"],
        method=config["analysis"]["method"],
        distribution=config["analysis"]["distribution"],
        generated=dataset.generated,
        notes=(*sites.warnings(), *notes, *filter(None, [dataset.rebuild_note])),
        dataset=dataset,
        warnings=tuple(warnings),
        return_periods=asked or (mapped_period(config["output"]["map_return_period"], stored),),
        own_columns=tuple(own.columns),
        everywhere=_everywhere(placer.nodes),
        lines=dict(sites.shapes),
        allowance=allowance,
        sea_states=with_sea_allowance(sea_states_at(dataset, levels), allowance),
    )
    if dataset.has_sea_states:
        sea_fits, records = (
            dataset.table(name, node_ids) for name in (layout.SEA_STATE_FITS, layout.RECORDS)
        )
        answers = replace(answers, sea_state_fits=sea_fits, records=records)
    return _with_blocked_storms(answers, seen) if seen else answers


def _with_blocked_storms(answers: Answers, seen: Mapping[int, Exposure]) -> Answers:
    """Add a note where the governing storms' own direction crosses land."""
    notes, governing = answers.sites["notes"].tolist(), answers.governing
    governing = governing[governing["site_row"].isin(seen) & (governing["exposure"] != SHELTERED)]
    for row, direction in (
        governing[["site_row", basis_of(answers.levels).direction]].drop_duplicates().values
    ):
        if note := across_land(seen[int(row)], direction, "The governing storms"):
            notes[int(row)] += (note,)
    return replace(answers, sites=answers.sites.assign(notes=notes))


def _site_table(sites: Sites, nodes: pd.DataFrame, km: np.ndarray) -> pd.DataFrame:
    """`nodes` and `km` are for the sites that have a position. `nodes` is indexed by their rows."""
    nodes = nodes.drop(columns="comments")
    nodes.insert(nodes.columns.get_loc("region"), "distance_km", km.round(1))
    towards = bearing(sites.lon[nodes.index], sites.lat[nodes.index], nodes["lon"], nodes["lat"])
    nodes["node_bearing"] = np.nan if sites.are_nodes else towards.round() % 360
    table = pd.DataFrame(
        {"site": sites.names, "site_lon": sites.lon.round(5), "site_lat": sites.lat.round(5)}
    )
    return table.join(nodes).fillna({"flags": ""})


def _exposure(
    placer: Placer, sites: Sites, table: pd.DataFrame, remarks: dict[int, list[str]], wanted: bool | None
) -> tuple[dict[int, Exposure], list[str]]:
    """What each site sees, by its row; and if that is not judged, the reason."""
    if sites.are_nodes or wanted is False:
        return {}, []
    views = {
        row: viewpoints((float(sites.lon[row]), float(sites.lat[row])), sites.shapes.get(row))
        for row in table.index[table["node_id"].notna()].tolist()
    }
    if wanted is None and sum(map(len, views.values())) > MOST_VIEWS:
        return {}, [
            "Exposure is not judged for so many sites, so ALL is marked as governing even where land "
            "shelters the site. To judge it, add --exposure, which takes about 5 s for each 1,000 sites."
        ]
    if placer.shores is None:
        return {}, [
            "Exposure is not judged, because the dataset's coastline cannot be read. To find the damaged "
            "file, run `cfb-swell check`."
        ]
    return judge_exposure(placer.shores, table, views, remarks), []


def _free_names(titles: Sequence[object], ours: set[str]) -> list[str]:
    """A user's `height` becomes `own_height`. A GeoPackage tells no names apart by their case."""
    taken, names = {name.lower() for name in (*ours, *RESERVED)}, []
    for title in (one_line(str(title)) for title in titles):
        while title.lower() in taken:
            title = f"own_{title}"
        names.append(title)
        taken.add(title.lower())
    return names


def _everywhere(nodes: pd.DataFrame) -> frozenset[str]:
    fitted = nodes[nodes["years"] > 0]
    words = [
        f"{flags} {comments}".replace(":", " ").split()
        for flags, comments in zip(fitted["flags"], fitted["comments"], strict=True)
    ]
    common = set(words[0]).intersection(*words) if words else set()
    return frozenset(word for word in common if word.islower())  # less the sectors' names
