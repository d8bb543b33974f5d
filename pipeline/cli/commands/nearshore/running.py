"""From the options of `nearshore`, by their names, to the waves at a toe or to a SWAN case."""

from pathlib import Path
from typing import Any

from chainage.projection import NATIONAL_GRID_OPERATION
from gis_out.errors import DatasetError
from gis_out.reading import open_dataset
from pipeline.cli.commands.nearshore.ways import LIST, NODE, POSITION, SURVEY
from pipeline.cli.display.console import warn
from pipeline.cli.display.nearshore import show_inshore, show_sites, show_swan
from pipeline.cli.options import Format, configure
from pipeline.config.schema import Config
from pipeline.errors import ConfigError
from pipeline.query.lookup import query
from pipeline.query.output.destination import check_destinations
from pipeline.query.result import MAX_KM, Answers
from pipeline.query.sites.positions import one_site
from pipeline.waves.nearshore.assets import bring_sites_inshore
from pipeline.waves.nearshore.conditions import Choice
from pipeline.waves.nearshore.inshore import as_list, bring_inshore
from pipeline.waves.nearshore.survey import SurveyOptions
from pipeline.waves.nearshore.toe import Site

Given = dict[str, Any]
NOT_FROM_A_RECORD = (
    "nearshore starts from a dataset, and not from a record such as a buoy's. For a record, `cfb-swell site` "
    "gives the design waves, and docs/records.md says how to bring them to a toe"
)


def to_the_toe(given: Given) -> None:
    levels, settings = _water_levels(given["water_level"] or [], is_for_swan=False), _settings(given)
    sites, profile, plot, out, report = (
        _path(given, name) for name in ("sites", "profile", "plot", "out", "report")
    )
    check_destinations(out, report, Path(given["dataset"]), sites, profile)
    survey = SurveyOptions(**{name: given[name] for name in SURVEY})
    site = Site(given["depth"], given["facing"], given["slope"], profile, levels, survey, given["toe_level"])
    job = _answers(given, levels), site, _choice(given), settings, not given["return_period"]
    one = None if sites else bring_inshore(*job)
    listed = as_list(one) if one else bring_sites_inshore(*job)
    output, every_sea = Format(given["output"]), given["sea_states"]
    if plot:
        from pipeline.waves.nearshore.plot import write_plot  # these two are slow to load

        write_plot((one or listed).plot(), plot)
    if out or report:
        from pipeline.waves.nearshore.files import write_results

        write_results(listed, out, report, every_sea)
    if one:
        show_inshore(one, output, every_sea)
    else:
        show_sites(listed, output, every_sea)
    warn(f"Wrote {path}" for path in (plot, out, report) if path)


def run_swan(given: Given) -> None:
    """Write a case if a dataset or a record is named. Then run or read the case."""
    from pipeline.waves.nearshore.swan.cases import write_record_case, write_storm_case
    from pipeline.waves.nearshore.swan.results import case_results

    folder, levels = Path(given["swan"]), _water_levels(given["water_level"] or [], is_for_swan=True)
    settings = _settings(given, swan_level=levels.get(None))
    if given["dataset"]:
        wind = None if given["wind_speed"] is None else (given["wind_speed"], given["wind_direction"])
        write_storm_case(folder, _answers(given, levels), _choice(given), wind, given["depth"], settings)
    elif given["record"]:
        placed = one_site(NATIONAL_GRID_OPERATION, **{name: given[name] for name in POSITION})
        warn(placed.remarks.values())
        named = {name: given[name] for name in ("offshore", "start", "end", "depth", "period_kind")}
        write_record_case(folder, (float(placed.lon[0]), float(placed.lat[0])), settings, **named)
    program = settings.nearshore.swan.executable
    results = case_results(folder, program, not given["no_run"], lambda line: warn([line]))
    show_swan(results, Format(given["output"]))


def _settings(given: Given, swan_level: float | None = None) -> Config:
    record, component, assignments = (
        [*(given["record"] or ())],
        given["component"],
        [*(given["assignments"] or ())],
    )
    if record and not any(text.strip().startswith("analysis.component") for text in assignments):
        component = component or "total"
    implied = {"nearshore.swan.water_level": swan_level, "hindcast.decimal": given["decimal"]}
    assignments += [f"{key}={value}" for key, value in implied.items() if value is not None]
    named = {
        "bathymetry": _path(given, "bathymetry"),
        "physics": given["physics"],
        "columns": given["columns"],
    }
    return configure(_path(given, "config"), assignments, **named, files=record or None, component=component)


def _answers(given: Given, levels: dict[float | None, float]) -> Answers:
    folder = Path(given["dataset"])
    try:
        open_dataset(folder)
    except DatasetError as error:
        raise DatasetError(f"{error}. {NOT_FROM_A_RECORD}") if folder.exists() else error from None
    return query(
        folder,
        **{name: given[name] for name in POSITION | NODE | LIST},
        return_periods=given["return_period"] or sorted(years for years in levels if years is not None),
        allowance=given["allowance"],
        exposure=True,
        max_km=MAX_KM if given["max_km"] is None else given["max_km"],
        decimal=given["decimal"] or "auto",
    )


def _choice(given: Given) -> Choice:
    replaced = {name: given[name] for name in ("height", "tp", "direction", "period_kind")}
    return Choice(given["sector"] or (), **replaced)


def _path(given: Given, name: str) -> Path | None:
    return Path(given[name]) if given[name] else None


def _water_levels(texts: list[str], is_for_swan: bool) -> dict[float | None, float]:
    """
    >>> _water_levels(["3.2", "200=4.4"], is_for_swan=False)
    {None: 3.2, 200.0: 4.4}
    """
    levels: dict[float | None, float] = {}
    for text in texts:
        period, _, metres = text.rpartition("=")
        try:
            years, level = float(period) if period else None, float(metres)
        except ValueError:
            raise ConfigError(
                f"--water-level {text}: write metres, such as 4.4, or a return period and its level, such as "
                "200=4.4"
            ) from None
        if is_for_swan and years is not None:
            raise ConfigError(f"--water-level {text}: a SWAN case has one water level, so write {metres}")
        if levels.setdefault(years, level) != level:
            raise ConfigError(
                f"--water-level {text}: there is already a level for that; give each return period once, as "
                "in --water-level 1=3.1 --water-level 200=4.4"
            )
    return levels
