"""Join the nodes to their results, as the dataset that is published."""

from typing import Any

import numpy as np
import pandas as pd
import shapely

from chainage.chains import Chainages
from gis_out import layout
from gis_out.dataset import Dataset
from gis_out.glossary import DESIGN_STATUSES, FLAGS
from gis_out.source_warnings import source_label, stored_codes
from pipeline import data
from pipeline.config.schema import Config
from pipeline.extremes.distributions import DISTRIBUTIONS
from pipeline.extremes.status import Status
from pipeline.records.quality.warnings import LONE_MAXIMA
from pipeline.records.source_warnings import source_warnings
from pipeline.stages.comments import comments_on, in_brief
from pipeline.stages.fit import Results
from pipeline.stages.maps import Maps, projected
from pipeline.stages.records import Sources
from pipeline.stages.trends import with_discoveries

MOST_NAMED = 10


def assemble(
    maps: Maps,
    chainages: Chainages,
    sources: Sources,
    results: Results,
    provenance: dict[str, Any],
    config: Config,
) -> Dataset:
    def by_node(table: pd.DataFrame) -> pd.DataFrame:
        links = pd.DataFrame({"node_id": chainages.nodes["node_id"], "series": sources.of_node})
        return links.merge(table, on="series").drop(columns="series")

    records, fits, levels, periods = map(
        by_node, (results.records, results.fits, results.levels, results.periods)
    )
    seas = results.seas
    assert seas
    points = pd.DataFrame(sources.positions.round(5), columns=["src_lon", "src_lat"])
    map_period = layout.mapped_period(config.output.map_return_period, config.analysis.return_periods)
    comments = comments_on(chainages, sources.of_node, fits, levels, map_period)
    fits = _flag_fits(fits, comments)
    extras = {}
    if len(results.trends):
        trends = with_discoveries(results.trends, config.trend.false_discovery_rate)
        extras[layout.TRENDS] = by_node(trends).assign(**layout.TREND_METHOD)

    warnings = source_warnings(config.hindcast.files, results.notes)
    source = source_label(provenance["source"], warnings)
    brief = in_brief(comments)
    nodes = chainages.nodes.drop(columns="flags").assign(
        source=source,
        src_km=sources.km.round(1),
        years=records["years"].round(2),
        period_kind=records["period_kind"],
        flags=_node_flags(chainages.nodes, records, fits, extras.get(layout.TRENDS)),
        comments=[brief.get(node_id, "") for node_id in chainages.nodes["node_id"]],
        steep_share=records["steep_share"].round(4),
    )
    lon, lat = nodes["lon"].to_numpy(), nodes["lat"].to_numpy()
    notes = [
        *(warnings if config.hindcast.files else ()),
        *_coverage_notes(nodes, fits, config),
        *(_with_nodes(note, records, sources) for note in results.notes),
    ]
    return Dataset(
        nodes=projected(
            nodes.round({"lon": 5, "lat": 5}).assign(geometry=shapely.points(lon, lat)), config.output.crs
        ),
        lines=projected(chainages.lines.assign(source=source), config.output.crs),
        coverage=maps.coverage,
        levels=levels,
        fits=fits,
        periods=periods,
        comments=comments,
        peaks=by_node(results.peaks),
        sea_states=by_node(seas.states),
        sea_state_fits=by_node(seas.fits),
        records=by_node(seas.records.join(points, on="series")),
        storms={
            node: seas.storms[series] for node, series in zip(nodes["node_id"], sources.of_node, strict=True)
        },
        extras=extras,
        plots=[results.plots[series] for series in sources.of_node],
        backdrop=maps.backdrop,
        sea_map=maps.sea.as_arrays(),
        map_return_period=map_period,
        events_in_words=config.analysis.events_in_words,
        distribution_title=DISTRIBUTIONS[config.analysis.distribution].TITLE,
        generated=not config.hindcast.files,
        provenance=provenance
        | {
            "credits": provenance["credits"]
            + ([data.CREDITS[data.PLACES]] if maps.backdrop.gazetteer else []),
            "warnings": warnings,
            "warning_codes": stored_codes(warnings),
            "notes": list(dict.fromkeys(notes)),
        },
    )


def _flag_fits(fits: pd.DataFrame, comments: pd.DataFrame) -> pd.DataFrame:
    keys = ["node_id", "sector"]
    outliers = pd.MultiIndex.from_frame(comments.loc[comments["kind"] == "out_of_line", keys])
    is_outlier = pd.MultiIndex.from_frame(fits[keys]).isin(outliers)
    return fits.assign(flags=(fits["flags"] + np.where(is_outlier, " out_of_line", "")).str.strip())


def _node_flags(
    nodes: pd.DataFrame, records: pd.DataFrame, fits: pd.DataFrame, trends: pd.DataFrame | None
) -> list[str]:
    """Those of its place, its record and its sectors, in the glossary's order."""
    of_sectors = fits["flags"].to_numpy().reshape(len(nodes), -1)
    if trends is not None:
        of_sectors = np.column_stack([of_sectors, np.where(trends["significant"], "trend", "")])
    raised = (
        {*place, *record, *" ".join(sectors).split()}
        for place, record, sectors in zip(nodes["flags"], records["flags"], of_sectors, strict=True)
    )
    return [" ".join(sorted(flags, key=list(FLAGS).index)) for flags in raised]


def _with_nodes(note: str, records: pd.DataFrame, sources: Sources) -> str:
    """A note that sends its reader to some points must say which they are. `records` has a row a node."""
    if LONE_MAXIMA[1:] not in note:  # it may follow the name of a component
        return note
    rows = np.flatnonzero([note in theirs for theirs in records["notes"]])
    lon, lat = sources.positions[sources.of_node[rows[0]]]
    named = ", ".join(records["node_id"].iloc[rows[:MOST_NAMED]])
    more = f" and {len(rows) - MOST_NAMED} more" if len(rows) > MOST_NAMED else ""
    return f"{note} The nodes are {named}{more}. The first one's point is --lon {lon:.4f} --lat {lat:.4f}."


def _coverage_notes(nodes: pd.DataFrame, fits: pd.DataFrame, config: Config) -> list[str]:
    notes = []
    if without := nodes["flags"].str.contains("no_data").sum():
        notes.append(
            f"{without} of {len(nodes)} nodes have no hindcast point with data within "
            f"{config.hindcast.max_distance_km:g} km, and are N/A (no_data)."
        )
    if len(short := nodes[nodes["flags"].str.contains("short_record")]):
        notes.append(
            f"The record is too short to fit at {len(short)} nodes, which are N/A (short_record): it has "
            f"at most {short['years'].max():g} years, and analysis.min_years is "
            f"{config.analysis.min_years:g}."
        )
    if coarse := fits["node_id"][fits["design_fit"] == Status.COARSE_RECORD.value].nunique():
        notes.append(f"{coarse} nodes have no design values: {DESIGN_STATUSES[Status.COARSE_RECORD]}.")
    return notes
