"""Analyses of one record."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from cfb_swell.api.inputs import Point, Records, Settings, at_site, with_records
from cfb_swell.api.messages import with_python_messages
from pipeline.records.summary import summarise
from pipeline.studies.joint import JointResult, analyse_joint
from pipeline.studies.site import analyse_site
from pipeline.studies.site_result import SiteResult
from pipeline.studies.trend import TrendResult, analyse_trend


@with_python_messages
def site(
    files: Records,
    *,
    component: str | None = None,
    near: Point | None = None,
    place: str | None = None,
    compare: bool = False,
    report: str | Path | None = None,
    full: bool = False,
    return_periods: Iterable[float] | float = (),
    allowance: str | float | None = None,
    settings: Settings = None,
) -> SiteResult:
    """Find the design waves from one record of waves, such as a buoy's or a hindcast's at one point.

    Args:
        files: paths, folders or patterns; or a pandas DataFrame or an xarray Dataset whose columns or
            variables have the names that a file would.
        component: "swell", "wind-sea" or "total"; by default, that of the settings, which is swell.
        near: the longitude and latitude to look at, in degrees, where there are several points.
        place: a coastal town to use in place of `near`, such as "Cromer" or "Bangor, Wales".
        compare: also fit by every method and distribution.
        report: an .html file for the calculation sheet; or a folder for the sheet, plots and their data.
        full: add a page of evidence to the calculation sheet.
        return_periods: any from 1 to 10,000 years; by default, those of the settings.
        allowance: for climate change, as a percentage of the height: "10%". It adds the `raised_` columns.
        settings: any config settings by their dotted keys, such as {"analysis.min_years": 1}.

    Returns:
        The result, which prints as a short table and has a `plot()` method. Its `sea_states` is the table to
        design with: heights in metres, periods in seconds, and directions in degrees.

    >>> import cfb_swell
    >>> result = cfb_swell.site(cfb_swell.example("nora3"), component="total", return_periods=[100])
    >>> result.sea_states.query("sector == 'ALL'")[["case", "height", "period"]].round(1).to_numpy().tolist()
    [['highest', 5.7, 13.2], ['long', 5.5, 16.4], ['longest', 2.9, 21.7]]
    """
    folder = Path(report) if report else None
    return with_records(
        lambda config: at_site(
            lambda point: analyse_site(config, point, compare, folder, return_periods, allowance, (), full),
            near,
            place,
        ),
        files,
        _of_component(settings, component),
    )


@with_python_messages
def trend(
    files: Records,
    *,
    component: str | None = None,
    near: Point | None = None,
    place: str | None = None,
    settings: Settings = None,
) -> TrendResult:
    """Test one record's storm peaks for a trend, or for a link with a climate index.

    The `trend.*` settings choose the model. By default, storm peaks change linearly with time.

    Args:
        files: paths, folders or patterns; or a pandas DataFrame or an xarray Dataset whose columns or
            variables have the names that a file would.
        component: "swell", "wind-sea" or "total"; by default, that of the settings, which is swell.
        near: the longitude and latitude to look at, in degrees, where there are several points.
        place: a coastal town to use in place of `near`, such as "Cromer" or "Bangor, Wales".
        settings: any config settings by their dotted keys, such as {"analysis.min_years": 1}.

    Returns:
        The result, which prints as a short table and has a `plot()` method. Its `tests` say whether there is
        a trend, and its `levels` are the return levels in metres.

    >>> import cfb_swell
    >>> result = cfb_swell.trend(cfb_swell.example("nora3"), component="total")
    >>> result.tests["p_value"].round(2).tolist()  # no evidence of a trend
    [0.23]
    """
    return with_records(
        lambda config: at_site(lambda point: analyse_trend(config, point), near, place),
        files,
        _of_component(settings, component),
    )


@with_python_messages
def joint(
    files: Records,
    *,
    near: Point | None = None,
    place: str | None = None,
    simulate: int = 0,
    percentile: float = 95,
    seed: int = 0,
    settings: Settings = None,
) -> JointResult:
    """Find how strongly high swell and high wind sea occur together, and generate records if asked.

    Args:
        files: paths, folders or patterns; or a pandas DataFrame or an xarray Dataset whose columns or
            variables have the names that a file would.
        near: the longitude and latitude to look at, in degrees, where there are several points.
        place: a coastal town to use in place of `near`, such as "Cromer" or "Bangor, Wales".
        simulate: how many records to generate.
        percentile: the generated records take the correlation above this percentile of height.
        seed: the seed of the random numbers; the same seed gives the same records.
        settings: any config settings by their dotted keys, such as {"analysis.min_years": 1}.

    Returns:
        The result, which prints as a short table and has a `plot()` method. Its `correlations` has a row for
        each threshold, and its `simulated` has any generated records.

    >>> import cfb_swell
    >>> result = cfb_swell.joint(cfb_swell.example("nora3"), simulate=100)
    >>> result.correlations.query("percentile == 90")["rho"].round(2).tolist(), len(result.simulated)
    ([-0.03], 100)
    """
    return with_records(
        lambda config: at_site(
            lambda point: analyse_joint(config, point, simulate, percentile, seed), near, place
        ),
        files,
        settings,
    )


@with_python_messages
def inspect(files: Records, *, settings: Settings = None) -> dict[str, Any]:
    """Show how some records are read, and which of their values quality control rejects.

    Args:
        files: paths, folders or patterns; or a pandas DataFrame or an xarray Dataset whose columns or
            variables have the names that a file would.
        settings: any config settings by their dotted keys, such as {"analysis.min_years": 1}.

    Returns:
        The dictionary that `cfb-swell inspect --format json` prints. Its `components` describes each kind of
        sea that was found, its `files` says how each variable was read, and its `notes` lists any doubts.

    >>> import cfb_swell, pandas
    >>> times = pandas.date_range("2020-01-01", periods=3, freq="h")
    >>> list(cfb_swell.inspect(pandas.DataFrame({"Hs": [1.2, 1.4, 1.3]}, times))["components"])
    ['total']
    """
    return with_records(lambda config: summarise(config.hindcast, config.spectral.partition), files, settings)


def _of_component(settings: Settings, component: str | None) -> Settings:
    """As on the command line, the named argument outranks the settings."""
    return settings if component is None else {**(settings or {}), "analysis.component": component}
