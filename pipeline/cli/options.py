"""Options that several commands share, and how they become settings."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pipeline.config.options import SETTING_OF_OPTION
from pipeline.errors import ConfigError

if TYPE_CHECKING:
    from pipeline.config.schema import Config


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


DatasetArgument = Annotated[Path, typer.Argument(help="The dataset's folder.")]
FilesArgument = Annotated[
    list[str],
    typer.Argument(metavar="FILE", help="The record: files, folders or quoted patterns such as '*.csv'."),
]
FormatOption = Annotated[
    Format,
    typer.Option(
        "--format",
        case_sensitive=False,
        help="Print a table for reading, or CSV or JSON for another program.",
    ),
]
ConfigOption = Annotated[
    Path | None, typer.Option("--config", metavar="FILE", help="A config file to take settings from.")
]
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Change one setting of the config, e.g. analysis.min_years=1. Repeat it for more.",
    ),
]
ComponentOption = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The part of the sea to use: swell (the default), wind-sea or total."),
]
MethodOption = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="The method for the 2011 values: cfb2011 (the default) or storm-peaks. It does not change the"
        " design values.",
    ),
]
DistributionOption = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="The distribution for the 2011 values: gpd (generalised Pareto, the default) or weibull.",
    ),
]
ReportOption = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Write plots and their data to this folder.")
]
ThresholdOption = Annotated[
    str | None,
    typer.Option(
        metavar="VALUE",
        help="The threshold for the 2011 values: a height in metres (2.5), a percentile (95%), a number of"
        " storms a year (5/year) or auto.",
    ),
]
ColumnsOption = Annotated[
    str | None,
    typer.Option(
        metavar="NAMES",
        help="The names of the columns, in order, for a table that has no header, e.g. "
        "time,total_height,total_tp,total_direction.",
    ),
]
LonOption = Annotated[
    float | None, typer.Option(metavar="DEGREES", help="The site's longitude (WGS84). West is negative.")
]
LatOption = Annotated[float | None, typer.Option(metavar="DEGREES", help="The site's latitude (WGS84).")]
PlaceOption = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="A coastal town or village, e.g. Cromer or 'Bangor, Wales'."),
]
SectorOption = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME",
        help="Show only the waves from this sector: N, NE, SE, S, SW, NW, or ALL for any direction. Repeat"
        " it for more.",
    ),
]
ReturnPeriodOption = Annotated[
    list[float] | None,
    typer.Option(
        metavar="YEARS",
        help="A return period from 1 to 10,000 years. Repeat it for more.  [default: 100, unless the "
        "config sets another]",
    ),
]
AllowanceOption = Annotated[
    str | None,
    typer.Option(
        metavar="PERCENT", help="Also show the heights with this allowance for climate change, e.g. 10%."
    ),
]
FullOption = Annotated[
    bool,
    typer.Option(
        "--full",
        help=(
            "Add every return period, the 2011 values and every caution. On a sheet, add a page of evidence."
        ),
    ),
]
SeaStatesOption = Annotated[
    bool,
    typer.Option(
        "--sea-states", help="List the three design sea states of every sector, in place of the usual output."
    ),
]
GridrefOption = Annotated[
    str | None, typer.Option(metavar="REF", help="An Ordnance Survey grid reference, e.g. 'TG 219 424'.")
]
NodeOption = Annotated[
    str | None,
    typer.Option(metavar="ID", help="Use this node of the dataset, e.g. R010C009, in place of a site."),
]
ChainageOption = Annotated[
    float | None,
    typer.Option(
        metavar="KM", help="Use the node nearest this distance along a chain of nodes, in place of a site."
    ),
]
ChainOption = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help="The chain that --chainage is measured along.  [default: the dataset's first]"
    ),
]


def configure(path: Path | None, assignments: list[str] | None, **options: Any) -> "Config":
    """A named option outranks --set, which outranks the config."""
    from pipeline.config.loading import load_config
    from pipeline.config.yaml_text import parse_yaml

    overrides = {}
    for key, text in pairs(assignments, "--set").items():
        is_yaml = text.startswith(("[", "{")) or text in ("", "null")
        overrides[key] = parse_yaml(text, f"--set {key}") if is_yaml else text
    named = {SETTING_OF_OPTION[option]: value for option, value in options.items() if value is not None}
    # Stations come first, so that --set can add to one.
    return load_config(
        path, {key: named[key] for key in named if key == "buoys.stations"} | overrides | named
    )


def pairs(assignments: list[str] | None, option: str) -> dict[str, str]:
    if bare := [text for text in assignments or [] if "=" not in text]:
        raise ConfigError(f"{option} {bare[0]}: write it as NAME=VALUE")
    return {
        key.strip(): value.strip() for key, _, value in (text.partition("=") for text in assignments or [])
    }


def position(lon: float | None, lat: float | None) -> tuple[float, float] | None:
    if (lon is None) != (lat is None):
        raise ConfigError("give --lon and --lat together")
    return None if lon is None or lat is None else (lon, lat)
