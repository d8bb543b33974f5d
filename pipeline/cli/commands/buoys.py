"""Commands that set a hindcast against buoys."""

from typing import Annotated

import typer

from pipeline.cli import options
from pipeline.cli.display.console import announce_report
from pipeline.cli.options import Format, configure
from pipeline.cli.positions import site_position

Hindcast = Annotated[
    list[str] | None,
    typer.Argument(metavar="HINDCAST", help="The hindcast's files, unless the config names them."),
]
Buoy = Annotated[
    list[str] | None,
    typer.Option(
        metavar="PATH",
        help="One buoy's record: a file, a folder or a quoted pattern. Repeat it for each buoy.",
    ),
]


def _stations(buoys: list[str] | None) -> list[dict] | None:
    return [{"files": [pattern]} for pattern in buoys] if buoys else None


def validate(
    files: Hindcast = None,
    buoy: Buoy = None,
    window: Annotated[
        float | None,
        typer.Option(
            metavar="HOURS",
            help="Compare each model time with the buoy's records in a window of this length. With 0, "
            "only the nearest record is used.  [default: the model's time step]",
        ),
    ] = None,
    statistic: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="Take the mean (the default) or the max of the buoy's records in each window.",
        ),
    ] = None,
    report: options.ReportOption = None,
    columns: options.ColumnsOption = None,
    config: options.ConfigOption = None,
    assignments: options.SetOption = None,
    output: options.FormatOption = Format.TABLE,
) -> None:
    """Compare a hindcast's total sea with that measured at buoys.

    It gives the bias, RMSE and other scores of height, period and direction, and compares the peaks of
    storms.

    \b
    Example:
      cfb-swell validate resourcecode --buoy "bideford/*.txt" --report validation
    """
    from pipeline.buoys.study import validate_hindcast
    from pipeline.cli.display.buoys import show_validation

    chosen = {"stations": _stations(buoy), "window_hours": window, "statistic": statistic}
    show_validation(
        validate_hindcast(
            configure(config, assignments, files=files or None, columns=columns, **chosen), report
        ),
        output,
    )
    announce_report(report)


def calibrate(
    files: Hindcast = None,
    buoy: Buoy = None,
    error: Annotated[
        str | None,
        typer.Option(
            metavar="KIND",
            help="How the hindcast's error is modelled: multiplicative (the default) or additive.",
        ),
    ] = None,
    bound: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="The distribution behind the bounds of a corrected level: student (the default) or normal, "
            "which is narrower.",
        ),
    ] = None,
    distribution: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="The distribution of the levels shown beside the design values: weibull, as in Dentale "
            "et al. (2016), or gpd.",
        ),
    ] = "weibull",
    place: options.PlaceOption = None,
    lon: options.LonOption = None,
    lat: options.LatOption = None,
    region: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The site's region, if the buoys are in several regions."),
    ] = None,
    component: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="The part of the sea to correct at the site. Buoys measure the total sea, so swell and "
            "wind-sea also need --set buoys.apply_to_component=true.",
        ),
    ] = "total",
    report: options.ReportOption = None,
    columns: options.ColumnsOption = None,
    config: options.ConfigOption = None,
    assignments: options.SetOption = None,
    output: options.FormatOption = Format.TABLE,
) -> None:
    """Correct a hindcast's return levels with a region's buoys.

    It finds the hindcast's error at three or more buoys. If a site is given, it also corrects the return
    levels there.

    \b
    Example:
      cfb-swell calibrate era5 --buoy a.csv --buoy b.csv --buoy c.csv --place Bude
    """
    from pipeline.buoys.study import calibrate_hindcast
    from pipeline.cli.display.buoys import show_calibration

    settings = configure(
        config,
        assignments,
        files=files or None,
        columns=columns,
        stations=_stations(buoy),
        error=error,
        bound=bound,
    )
    show_calibration(
        calibrate_hindcast(settings, site_position(lon, lat, place), region, component, distribution, report),
        output,
    )
    announce_report(report)
