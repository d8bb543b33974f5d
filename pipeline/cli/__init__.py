"""The command line. It parses, calls and prints; each command imports what it needs when it runs."""

import atexit
import gc
import io
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from chainage.errors import GeographyError
from gis_out.errors import DatasetError
from gis_out.names import UNDECODED
from gis_out.space import NO_SPACE
from pipeline.cli.commands import audit, buoys, datasets, download, hindcast, series
from pipeline.cli.commands.nearshore import ways
from pipeline.cli.commands.nearshore.command import nearshore
from pipeline.cli.display.console import guarded_output, warn
from pipeline.cli.help import OPTION_HEADINGS, GroupedCommands, Headings, grouped_options
from pipeline.errors import AnalysisError, ConfigError, DownloadError, RecordError, RunError, SwanError

MISTAKES = (
    AnalysisError,
    ConfigError,
    DatasetError,
    DownloadError,
    GeographyError,
    RecordError,
    RunError,
    SwanError,
)


app = typer.Typer(
    cls=GroupedCommands,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
COMMANDS: dict[str, list[Callable[..., None]]] = {
    "Get the design waves for a site": [datasets.query, nearshore, series.site],
    "Make a dataset for a whole coast": [download.download, datasets.build, datasets.init],
    "Check data and datasets": [series.inspect, audit.check, audit.compare],
    "Test a hindcast against buoys": [buoys.validate, buoys.calibrate],
    "Further studies": [series.trend, series.joint, hindcast.hindcast],
}
for heading, commands in COMMANDS.items():
    for command in commands:
        headings: Headings = ways.HEADINGS if command is nearshore else OPTION_HEADINGS
        app.command(cls=grouped_options(headings), rich_help_panel=heading)(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"cfb-swell {version('cfb-swell')}")
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Design swell waves along a coast, from any wave hindcast.

    \b
    To try it on the bundled record of real waves off Norfolk:
      cfb-swell init --example norfolk.yaml
      cfb-swell build norfolk.yaml --out norfolk
      cfb-swell query norfolk --place Cromer --report cromer.html

    For the options of a command and an example, run: cfb-swell COMMAND --help
    """


def _collect_garbage_seldom() -> None:
    """Each full collection walks every object of every library, and they took a twentieth of a build."""
    gc.set_threshold(5000, 10, 100)
    atexit.register(gc.freeze)  # nor is one needed as the process ends


def main(arguments: list[str] | None = None) -> None:
    _collect_garbage_seldom()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Windows would write a pipe in its legacy code page
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        with guarded_output():
            # Given no arguments, Typer on Windows would expand even quoted patterns.
            app(_with_home(sys.argv[1:]) if arguments is None else arguments, prog_name="cfb-swell")
    except MISTAKES as error:
        _refuse(str(error))
    except UnicodeEncodeError as error:
        if not UNDECODED.search(error.object):
            raise
        around = error.object[max(0, error.start - 80) : error.end + 80]
        _refuse(f"{around}: this name is not UTF-8, which GIS formats need; rename the file or folder")
    except OSError as error:
        if error.errno not in NO_SPACE:
            raise
        _refuse(f"{error.filename or 'the output'}: {error.strerror}; free some space")


def _with_home(arguments: list[str]) -> list[str]:
    """Windows' shells leave ~ to the program."""
    return [f"{Path.home()}{text[1:]}" if text.startswith(("~/", "~\\")) else text for text in arguments]


def _refuse(message: str) -> NoReturn:
    warn([f"Error: {message}"])
    sys.exit(2)
