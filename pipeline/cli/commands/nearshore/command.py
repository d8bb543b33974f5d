"""The options of `nearshore`."""

from pathlib import Path
from typing import Annotated

import typer

from pipeline.cli import options
from pipeline.cli.commands.nearshore.ways import check_options
from pipeline.cli.options import Format


def _one_in(text: str) -> float:
    from pipeline.waves.nearshore.toe import one_in

    try:
        return one_in(text)
    except ValueError:
        raise typer.BadParameter(f"{text}: write 1:50 for a bed that rises 1 m in 50 m") from None


def nearshore(
    context: typer.Context,
    dataset: Annotated[Path | None, typer.Argument(help="The dataset's folder.")] = None,
    place: options.PlaceOption = None,
    gridref: options.GridrefOption = None,
    lon: options.LonOption = None,
    lat: options.LatOption = None,
    easting: Annotated[
        float | None,
        typer.Option(
            metavar="METRES", help="In the dataset's coordinate system; with --record, on the National Grid."
        ),
    ] = None,
    northing: Annotated[
        float | None, typer.Option(metavar="METRES", help="The northing that goes with --easting.")
    ] = None,
    crs: Annotated[
        str | None,
        typer.Option(
            metavar="SYSTEM", help="The coordinate system of the site or the list, such as EPSG:29903."
        ),
    ] = None,
    sites: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="A table or GIS layer of assets. Columns such as 'toe level', 'slope', 'facing' and "
            "'water level 100' give each asset's own values, and the options fill any blanks.",
        ),
    ] = None,
    toe_level: Annotated[
        float | None,
        typer.Option(
            metavar="METRES", help="The level of the bed at the toe, above the same datum as the water level."
        ),
    ] = None,
    water_level: Annotated[
        list[str] | None,
        typer.Option(
            metavar="[YEARS=]METRES",
            help="The still water level, with tide, surge and sea-level rise. For a level for each return "
            "period, repeat it: --water-level 1=3.1 --water-level 200=4.4.",
        ),
    ] = None,
    depth: Annotated[
        float | None,
        typer.Option(
            metavar="METRES", help="The still-water depth at the toe, in place of those two levels."
        ),
    ] = None,
    slope: Annotated[
        float | None,
        typer.Option(
            parser=_one_in,
            metavar="1:N",
            help="The slope of the foreshore, such as 1:50. Without a slope or a profile, linear theory is"
            " used, which is only for sites outside the surf zone.",
        ),
    ] = None,
    profile: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="A survey of the foreshore, with columns of distance, and level or depth."
        ),
    ] = None,
    facing: Annotated[
        float | None,
        typer.Option(
            metavar="DEGREES",
            help="The true bearing from the shore straight out to sea.  [default: the coastline's]",
        ),
    ] = None,
    return_period: Annotated[
        list[float] | None,
        typer.Option(
            metavar="YEARS",
            help="Any from 1 to 10,000. Repeatable.  [default: those that have a water level, or 100]",
        ),
    ] = None,
    allowance: Annotated[
        str | None,
        typer.Option(
            metavar="PERCENT", help="Raise the offshore heights for climate change, such as by 10%."
        ),
    ] = None,
    report: Annotated[
        Path | None,
        typer.Option(metavar="FILE.html", help="Write a calculation sheet, with an A4 page for each site."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the waves at the toe as .csv, .xlsx or .gpkg.")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the governing waves as .png, .svg or .pdf.")
    ] = None,
    sea_states: Annotated[
        bool,
        typer.Option("--sea-states", help="List every sea state at the toe, and not only those that govern."),
    ] = False,
    sector: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Use only this sector, such as N or ALL. Repeatable."),
    ] = None,
    height: Annotated[
        float | None,
        typer.Option(
            metavar="METRES", help="Your own offshore height, for one sector and one return period."
        ),
    ] = None,
    tp: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Your own offshore peak period.")
    ] = None,
    direction: Annotated[
        float | None,
        typer.Option(metavar="DEGREES", help="The true bearing that the offshore waves come from."),
    ] = None,
    period_kind: Annotated[
        str | None,
        typer.Option(
            metavar="KIND", help="What the source's periods are, if it does not say: Tz, Tm01, Tm-1,0 or Tp."
        ),
    ] = None,
    node: options.NodeOption = None,
    chainage: options.ChainageOption = None,
    chain: options.ChainOption = None,
    max_km: Annotated[
        float | None,
        typer.Option(
            metavar="KM", help="Give no answer for a site further than this from every node.  [default: 150]"
        ),
    ] = None,
    profile_id: Annotated[
        str | None,
        typer.Option(
            metavar="ID",
            help="Which of the survey file's profiles to use.  [default: the nearest to the site]",
        ),
    ] = None,
    profile_date: Annotated[
        str | None,
        typer.Option(
            metavar="DATE", help="Which survey of that profile to use, such as 2014-02-20, 2014 or latest."
        ),
    ] = None,
    distance_column: Annotated[
        str | None, typer.Option(metavar="NAME", help="The survey's column of distances.")
    ] = None,
    bed_column: Annotated[
        str | None, typer.Option(metavar="NAME", help="The survey's column of levels or depths.")
    ] = None,
    distance_unit: Annotated[
        str | None, typer.Option(metavar="UNIT", help="The unit of the distances, such as m, km or ft.")
    ] = None,
    bed_unit: Annotated[
        str | None,
        typer.Option(metavar="UNIT", help="The unit of the levels or depths, such as m, cm or ft."),
    ] = None,
    positive: Annotated[
        str | None,
        typer.Option(metavar="up|down", help="Whether the bed's values are levels (up) or depths (down)."),
    ] = None,
    seaward: Annotated[
        str | None,
        typer.Option(
            metavar="least|greatest",
            help="Whether the sea is at the survey's least distance or its greatest.",
        ),
    ] = None,
    decimal: Annotated[
        str | None, typer.Option(metavar="point|comma", help="The decimal mark of the survey and the list.")
    ] = None,
    layer: Annotated[
        str | None, typer.Option(metavar="NAME", help="Which layer of the list to use, if it has several.")
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="The list's text encoding, such as cp1250.")
    ] = None,
    swan: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="Write a SWAN case in this folder. Given alone, it runs or reads the case there.",
        ),
    ] = None,
    physics: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="SWAN's source terms: wam3 (the default), wam4 or westhuysen."),
    ] = None,
    bathymetry: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A raster of elevation or depth, for SWAN's grid.")
    ] = None,
    wind_speed: Annotated[
        float | None, typer.Option(metavar="M/S", help="The wind at 10 m during a design storm.")
    ] = None,
    wind_direction: Annotated[
        float | None, typer.Option(metavar="DEGREES", help="The true bearing that the wind comes from.")
    ] = None,
    record: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FILE",
            help="Drive SWAN by this file, folder or quoted pattern, in place of a dataset. Repeatable.",
        ),
    ] = None,
    component: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Which of the record's seas to use: total (the default), swell or wind-sea."
        ),
    ] = None,
    columns: options.ColumnsOption = None,
    offshore: Annotated[
        tuple[float, float] | None,
        typer.Option(
            metavar="LON LAT", help="Which of the record's points to use.  [default: the nearest to the site]"
        ),
    ] = None,
    start: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="The first time wanted from the record, such as 2007-11-08 (UTC)."),
    ] = None,
    end: Annotated[
        str | None, typer.Option(metavar="TIME", help="The last time, or day, wanted from the record.")
    ] = None,
    no_run: Annotated[bool, typer.Option("--no-run", help="Write the case, but do not run SWAN.")] = False,
    config: options.ConfigOption = None,
    assignments: options.SetOption = None,
    output: options.FormatOption = Format.TABLE,
) -> None:
    """Bring design waves to the toe of a structure, or of each asset in a list.

    The usual job needs a dataset, a position, the toe's level, the foreshore's slope and the water level.
    It gives Hm0, Tm-1,0 and the angle of the seas that can govern, ready for an overtopping calculation.

    For one site, --format csv alone gives the table of levels, whose height is the 2011 value and which
    lacks the total sea. For design, add --sea-states, or write the seas that govern with --out FILE.csv.

    \b
      cfb-swell nearshore dataset --place Cromer --toe-level 0.5 --slope 1:50
          --water-level 200=4.4 --allowance 10% --report cromer.html
      cfb-swell nearshore dataset --sites assets.csv --report assets.html
    """
    check_options(context.params)
    from pipeline.cli.commands.nearshore.running import run_swan, to_the_toe

    (run_swan if swan else to_the_toe)(context.params)
