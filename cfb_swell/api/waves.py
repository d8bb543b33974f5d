"""The wave models: from wind to waves, and from offshore to a site."""

import os
from collections.abc import Collection, Mapping
from dataclasses import fields, replace
from numbers import Real
from pathlib import Path
from typing import Any, Literal

import pandas as pd
from numpy.typing import ArrayLike

from cfb_swell.api.inputs import Files, Point, Settings, at_site, configured, pair, plain
from cfb_swell.api.messages import with_python_messages
from gis_out.keywords import in_python
from pipeline.errors import ConfigError
from pipeline.query.output.destination import check_destinations
from pipeline.query.result import Answers
from pipeline.waves.fetch_limited.run import Model, WindWaveResult
from pipeline.waves.fetch_limited.site_files import run_wind_waves
from pipeline.waves.nearshore.assets import NearshoreSites, bring_sites_inshore
from pipeline.waves.nearshore.conditions import Choice
from pipeline.waves.nearshore.files import refuse_if_another_table, write_results
from pipeline.waves.nearshore.inshore import NearshoreResult, as_list, bring_inshore
from pipeline.waves.nearshore.surf import along_profile
from pipeline.waves.nearshore.survey import SurveyOptions
from pipeline.waves.nearshore.swan.cases import write_record_case, write_storm_case
from pipeline.waves.nearshore.swan.results import SwanResult, case_results
from pipeline.waves.nearshore.toe import Site, one_in


@with_python_messages
def hindcast(
    files: Files,
    *,
    model: Model | Literal["spectral"],
    out: str | Path | None = None,
    site: Point | None = None,
    place: str | None = None,
    settings: Settings = None,
) -> WindWaveResult | list[Path]:
    """Model waves from winds, at one site or over a grid.

    Args:
        files: paths, folders or patterns of the winds.
        model: "hindwave", "hindwave-shallow", "bristwave" or "spectral".
        out: the file to write. The spectral model needs one.
        site: longitude and latitude in degrees, if not those of the winds.
        place: a coastal town to use in place of `site`, such as "Cromer". The sea beside it is taken.
        settings: any config settings by their dotted keys, such as {"wind_waves.adjust": "spm"}.

    Returns:
        For one site, the result, which prints as a short table and has a `plot()` method. Its `record` has
        the waves at each time. For the spectral model, the paths of the files that were written.

    >>> import cfb_swell
    >>> cfb_swell.hindcast(cfb_swell.example("nora3"), model="hindwave").fetches.shape[0]
    36
    """
    config = configured(settings, files)
    if model == "spectral":
        if site is not None or place is not None or not out:
            raise ConfigError("the spectral model covers a grid: give `out`, and no `site` or `place`")
        from pipeline.waves.spectral.run import run_spectral  # numba is slow to load

        return run_spectral(config, Path(out))
    file = Path(out) if out else None
    return at_site(lambda point: run_wind_waves(config, model, point, file), site, place, "site", config.land)


@with_python_messages
def nearshore(
    answers: Answers,
    *,
    toe_level: float | None = None,
    water_level: float | Mapping[float, float] | None = None,
    depth: float | None = None,
    slope: float | str | None = None,
    profile: str | Path | None = None,
    facing: float | None = None,
    survey: Mapping[str, Any] | None = None,
    out: str | Path | None = None,
    report: str | Path | None = None,
    settings: Settings = None,
    **choice: Any,
) -> NearshoreResult:
    """Bring the design waves that `query` found for one site to its toe.

    With no slope or profile, linear theory is used.

    Args:
        answers: what `query` returned. Its allowance is used, and so are its return periods. If it asked
            for none, they are those that have a water level, or else its default.
        toe_level: the level of the bed at the toe, in metres above the water level's datum.
        water_level: the still water level in metres, or one for each return period: {1: 3.1, 200: 4.4}.
        depth: metres of still water at the toe, in place of those two. With a profile and neither, the toe
            is the profile's end.
        slope: the N of a bed that rises 1 in N, or "1:50"; with a profile, that of the bed seaward of it.
        profile: a file of distance, and level or depth.
        facing: the true bearing from the shore straight out to sea, in degrees; by default, the coastline's.
        survey: how to read the profile's file, by these keys: `profile_id`, `profile_date`,
            `distance_column`, `bed_column`, `distance_unit`, `bed_unit`, `positive`, `seaward`.
        out: a .csv, .xlsx or .gpkg file for the waves at the toe.
        report: an .html file for the calculation sheet.
        settings: any config settings by their dotted keys, such as {"nearshore.spreading": 30}.
        **choice: `sectors`, `return_periods` (years) and `period_kind`; or `height` (m), `tp` (s) and
            `direction` (degrees from) in place of the dataset's.

    Returns:
        The result, which prints as a short table and has a `plot()` method. Its `governing` table has the
        seas that can govern at each return period, with Hm0 (`height`, in metres), Tm-1,0 (`tm10`, in
        seconds) and the `angle` to the shore's normal.

    >>> import cfb_swell
    >>> folder = cfb_swell.build(cfb_swell.example("norfolk"), out="norfolk")
    >>> answers = cfb_swell.query(folder, gridref="TG 220 424", return_periods=200)
    >>> toe = cfb_swell.nearshore(answers, toe_level=0.5, water_level=4.4, slope=50)
    >>> toe.governing[["component", "case", "height"]].round(1).to_numpy().tolist()
    [['total', 'long', 3.1]]
    """
    _check_answers(answers)
    site = _site(depth, facing, slope, profile, water_level, survey, toe_level)
    chosen = _choice(choice)
    result = bring_inshore(answers, site, chosen, configured(settings), _asks_no_period(answers, chosen))
    _write(as_list(result), site, out, report)
    return replace(result, cautions=tuple(map(in_python, result.cautions)))


@with_python_messages
def nearshore_sites(
    answers: Answers,
    *,
    toe_level: float | None = None,
    water_level: float | Mapping[float, float] | None = None,
    depth: float | None = None,
    slope: float | str | None = None,
    profile: str | Path | None = None,
    facing: float | None = None,
    survey: Mapping[str, Any] | None = None,
    out: str | Path | None = None,
    report: str | Path | None = None,
    settings: Settings = None,
    **choice: Any,
) -> NearshoreSites:
    """Bring design waves to the toe of each asset in the list that `query` was given as `sites`.

    Columns of the list such as "toe level", "slope", "facing" and "water level 100" give each asset's own
    values.

    Args:
        answers: what `query` returned for the list.
        toe_level: the level of the bed in metres, for assets that the list gives none.
        water_level: the still water level in metres, or one for each return period, likewise.
        depth: metres of still water at the toe, in place of those two.
        slope: the N of a bed that rises 1 in N, or "1:50", for assets that the list gives none.
        profile: a file of distance, and level or depth, likewise.
        facing: the true bearing from the shore out to sea, in degrees; by default, the coastline's.
        survey: how to read a profile's file, as for `nearshore`.
        out: a .csv, .xlsx or .gpkg file for the waves at the toes.
        report: an .html file for the calculation sheet.
        settings: any config settings by their dotted keys, such as {"nearshore.spreading": 30}.
        **choice: which offshore waves to bring in, as for `nearshore`.

    Returns:
        The result, which prints as a short table and has a `plot()` method. Its `governing` table has the
        seas that can govern at each toe, and its `faults` say why any asset has no answer.

    >>> import cfb_swell, pathlib
    >>> folder = cfb_swell.build(cfb_swell.example("norfolk"), out="norfolk")
    >>> _ = pathlib.Path("assets.csv").write_text("name,NGR,toe level,slope\\nCromer,TG 220 424,0.5,1:50")
    >>> answers = cfb_swell.query(folder, sites="assets.csv", return_periods=200)
    >>> toes = cfb_swell.nearshore_sites(answers, water_level=4.4)
    >>> toes.governing[["site", "height"]].round(1).to_numpy().tolist()
    [['Cromer', 3.1]]
    """
    _check_answers(answers)
    site = _site(depth, facing, slope, profile, water_level, survey, toe_level)
    chosen = _choice(choice)
    result = bring_sites_inshore(
        answers, site, chosen, configured(settings), _asks_no_period(answers, chosen)
    )
    _write(result, site, out, report)
    return result


@with_python_messages
def transform_profile(
    x: ArrayLike,
    depth: ArrayLike,
    *,
    height: float,
    tp: float,
    angle: float = 0,
    spreading: float | None = None,
    settings: Settings = None,
) -> pd.DataFrame:
    """Carry a JONSWAP sea along a profile, with shoaling, refraction, breaking, friction and set-up.

    Args:
        x: metres shoreward, rising. The sea is given at the first point.
        depth: metres of still water at each point, negative above it, and linear between the points.
        height: the significant height in metres. Any of its energy that heads offshore is dropped.
        tp: the peak period in seconds.
        angle: the mean direction, in degrees from the shore's normal.
        spreading: the standard deviation of direction, in degrees; by default 20.
        settings: any config setting by its dotted key, such as "nearshore.surf.breaker_index".

    Returns:
        A frame with a row for each point. Design with `height` (Hm0, in metres) and `tm10` (Tm-1,0, in
        seconds, lengthened by long waves). The other columns are `x`, `depth`, `angle` (degrees), `breaking`
        (the fraction of waves), `setup` (m) and `short_tm10` (the period of the short waves alone). From the
        first point that is dry even with set-up, the height is 0 and the rest are NaN.

    >>> import cfb_swell
    >>> x, depth = [0, 2250, 2350], [50, 5, 3]
    >>> waves = cfb_swell.transform_profile(x, depth, height=2, tp=8, angle=15, spreading=30)
    >>> waves["height"].round(1).tolist()
    [2.0, 1.9, 1.7]
    """
    spread = {} if spreading is None else {"nearshore.spreading": spreading}
    height, tp, angle = plain([height, tp, angle])
    return along_profile(x, depth, height, tp, angle, configured({**(settings or {}), **spread}).nearshore)


@with_python_messages
def write_swan_storm(
    folder: str | Path,
    answers: Answers,
    *,
    wind: tuple[float, float] | None = None,
    depth: float | None = None,
    settings: Settings = None,
    **choice: Any,
) -> None:
    """Write a stationary SWAN case for one of the levels that `query` found.

    Args:
        folder: a new or empty folder for the case.
        answers: what `query` returned for one site.
        wind: its speed in m/s at 10 m, and the bearing that it comes from in degrees.
        depth: metres of water at the output point.
        settings: any config settings by their dotted keys, such as {"nearshore.swan.grid_km": 0.5}.
        **choice: `sectors`, `return_periods` (years) and `period_kind`; or `height` (m), `tp` (s) and
            `direction` (degrees from) in place of the dataset's.

    Returns:
        Nothing. Give the folder to `run_swan`.

    >>> import cfb_swell
    >>> folder = cfb_swell.build(cfb_swell.example("norfolk"), out="norfolk")
    >>> answers = cfb_swell.query(folder, gridref="TG 220 424")
    >>> cfb_swell.write_swan_storm("case", answers, sectors=["N"], depth=8)
    """
    chosen = _choice(choice)
    write_storm_case(Path(folder), answers, chosen, pair(wind, "wind"), plain(depth), configured(settings))


@with_python_messages
def write_swan_record(
    folder: str | Path, files: Files, *, site: Point, settings: Settings = None, **options: Any
) -> None:
    """Write a non-stationary SWAN case from a record: by default, of its total sea.

    Args:
        folder: a new or empty folder for the case.
        files: paths, folders or patterns of the record.
        site: longitude and latitude, in degrees.
        settings: any config settings by their dotted keys, such as {"nearshore.swan.grid_km": 0.5}.
        **options: `offshore`, the record's longitude and latitude; `start` and `end`, in UTC; `depth`, in
            metres at the output point; and `period_kind`.

    Returns:
        Nothing. Give the folder to `run_swan`.

    >>> import cfb_swell
    >>> storm = {"site": (1.31, 52.97), "start": "2007-11-08", "end": "2007-11-09"}
    >>> cfb_swell.write_swan_record("case", cfb_swell.example("nora3"), **storm)
    """
    config = configured({"analysis.component": "total", **(settings or {})}, files)
    _check_keywords(options, ("offshore", "start", "end", "depth", "period_kind"))
    options["offshore"] = pair(options.get("offshore"), "offshore")
    write_record_case(Path(folder), pair(site, "site"), config, **options)


@with_python_messages
def run_swan(folder: str | Path, *, settings: Settings = None) -> SwanResult:
    """Run a case, if it has not been run and SWAN is at hand, and read its results.

    Args:
        folder: a folder that `write_swan_storm` or `write_swan_record` wrote.
        settings: any config settings by their dotted keys, such as "nearshore.swan.executable".

    Returns:
        The result, which prints as a short table. If `has_run` is true, its `points` has the waves at each
        output point, and its `records` names the files of a case that was driven by a record.

    >>> import cfb_swell
    >>> storm = {"site": (1.31, 52.97), "start": "2007-11-08", "end": "2007-11-09"}
    >>> cfb_swell.write_swan_record("case", cfb_swell.example("nora3"), **storm)
    >>> cfb_swell.run_swan("case").component
    'total'
    """
    return case_results(Path(folder), configured(settings).nearshore.swan.executable)


def _site(
    depth: Any, facing: Any, slope: Any, profile: Any, water_level: Any, survey: Any, toe_level: Any
) -> Site:
    if not isinstance(profile, str | os.PathLike | None):
        raise ConfigError("`profile` is a survey's file; for arrays or a frame, use transform_profile")
    if isinstance(slope, str):
        try:
            slope = one_in(slope)
        except ValueError:
            raise ConfigError(f"`slope` {slope!r}: write 50 or '1:50' for a rise of 1 m in 50 m") from None
    if isinstance(water_level, pd.Series):
        water_level = water_level.to_dict()
    depth, facing, slope, level, toe_level = plain([depth, facing, slope, water_level, toe_level])
    if isinstance(level, list):
        raise ConfigError("give `water_level` as one number, or by return period, as in {1: 3.1, 200: 4.4}")
    levels = level if isinstance(level, dict) else {} if level is None else {None: level}
    if not all(isinstance(years, Real | None) for years in levels):
        raise ConfigError("the keys of `water_level` are return periods in years, as in {1: 3.1, 200: 4.4}")
    path = Path(profile) if profile else None
    return Site(depth, facing, slope, path, levels, SurveyOptions.of(survey or {}), toe_level)


def _write(result: NearshoreSites, site: Site, out: str | Path | None, report: str | Path | None) -> None:
    table, sheet = (Path(path) if path else None for path in (out, report))
    if table or sheet:
        assert result.answers.dataset
        check_destinations(table, sheet, result.answers.dataset.folder, site.profile)
    if table:
        refuse_if_another_table(table)
    write_results(result, table, sheet)


def _asks_no_period(answers: Answers, choice: Choice) -> bool:
    """A query that asked for return periods has levels at those alone."""
    return not choice.return_periods and set(answers.levels["return_period"]) != set(answers.return_periods)


def _check_keywords(given: Collection[str], known: Collection[str]) -> None:
    if "allowance" in given:
        raise ConfigError("`allowance` belongs to `query`, as in query(dataset, ..., allowance='10%')")
    if unknown := [name for name in given if name not in known]:
        raise ConfigError(
            f"there is no keyword `{unknown[0]}`; besides the named ones, there are {', '.join(known)}"
        )


def _choice(given: dict[str, Any]) -> Choice:
    """One sector or return period serves for a list of one."""
    _check_keywords(given, [field.name for field in fields(Choice)])
    choice = plain(given)
    for name in ("sectors", "return_periods"):
        if isinstance(choice.get(name), str | int | float):
            choice[name] = [choice[name]]
    return Choice(**choice)


def _check_answers(answers: object) -> None:
    if not isinstance(answers, Answers):
        raise ConfigError(
            f"nearshore takes what `query` returned, and not a {type(answers).__name__}. To bring a record's "
            "own waves inshore, give each of its sea states to `transform_profile`"
        )
