"""The `hindcast` command."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from pipeline.cli import options
from pipeline.cli.display.console import progress_display, warn
from pipeline.cli.positions import site_position
from pipeline.errors import ConfigError


class WaveModel(StrEnum):
    HINDWAVE = "hindwave"
    HINDWAVE_SHALLOW = "hindwave-shallow"
    BRISTWAVE = "bristwave"
    SPECTRAL = "spectral"


def hindcast(
    files: Annotated[
        list[str], typer.Argument(metavar="WIND_FILE", help="Gridded winds, or one wind series.")
    ],
    model: Annotated[
        WaveModel,
        typer.Option(
            case_sensitive=False,
            help="The wave model to run. spectral covers a grid, and the others are for one site.",
        ),
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The file to write.")],
    place: options.PlaceOption = None,
    lon: options.LonOption = None,
    lat: options.LatOption = None,
    fetches: Annotated[
        str | None,
        typer.Option(
            metavar="FILE", help="Your own table of fetches, in place of those measured from the coastline."
        ),
    ] = None,
    save_fetches: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the fetch table that is used.")
    ] = None,
    spreading: Annotated[
        int | None,
        typer.Option(
            metavar="POWER",
            help="The directional spreading, as the power of a cosine: 2 (the default), 6 or 30.",
        ),
    ] = None,
    wind_height: Annotated[
        float | None,
        typer.Option(metavar="METRES", help="The height at which the wind was measured.  [default: 10]"),
    ] = None,
    adjust: Annotated[
        str | None,
        typer.Option(
            metavar="METHOD",
            help="How to turn a wind measured over land into one over the sea: spm (Shore Protection "
            "Manual), short-fetch (Resio and Vincent) or none.",
        ),
    ] = None,
    mark_up: Annotated[
        str | None,
        typer.Option(
            metavar="FILE",
            help="Your own table of land-to-sea factors by wind speed and direction, in place of --adjust.",
        ),
    ] = None,
    columns: options.ColumnsOption = None,
    config: options.ConfigOption = None,
    assignments: options.SetOption = None,
) -> None:
    """Model waves from winds, at one site or over a grid.

    The options for the site, the fetches and the wind do not apply to --model spectral, which takes its
    settings from the config. If a spectral run stops, the same command resumes it.

    \b
    Example:
      cfb-swell hindcast wind.csv --model hindwave --place Cromer --out waves.csv
    """
    of_site = {
        "fetches": fetches,
        "spreading": spreading,
        "wind_height": wind_height,
        "adjust": adjust,
        "mark_up": mark_up,
    }
    settings = options.configure(config, assignments, files=files, columns=columns, **of_site)
    if model == WaveModel.SPECTRAL:
        _refuse_for_a_grid(place=place, lon=lon, lat=lat, save_fetches=save_fetches, **of_site)
        from pipeline.waves.spectral.run import run_spectral

        with progress_display() as progress:
            written = run_spectral(settings, out, progress, warn)
    else:
        from pipeline.waves.fetch_limited.site_files import run_wind_waves

        site = site_position(lon, lat, place, off_shore_of=settings.land)
        warn(run_wind_waves(settings, model.value, site, out, save_fetches).notes)
        written = [path for path in (save_fetches, out) if path]
    warn(f"Wrote {path}" for path in written)


def _refuse_for_a_grid(**given: object) -> None:
    """Its user would believe that the option applied."""
    if names := [name.replace("_", "-") for name, value in given.items() if value is not None]:
        raise ConfigError(f"--{names[0]} does not apply to --model spectral, whose settings are `spectral.*`")
