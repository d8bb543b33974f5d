"""The `download` command."""

import json
import os
import shlex
import subprocess
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pipeline.cli import options
from pipeline.cli.display.console import warn
from pipeline.errors import ConfigError

if TYPE_CHECKING:
    from pipeline.download.order import Order, Provider


def download(
    source: Annotated[
        str,
        typer.Argument(
            help="The hindcast: resourcecode, which needs no account; era5; or nws, for the Copernicus "
            "North-West Shelf reanalysis."
        ),
    ],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The folder to download into.  [default: the source's name]"),
    ] = None,
    start: Annotated[
        str | None,
        typer.Option(
            metavar="DATE",
            help="The first year or month, e.g. 1995-06.  [default: 1980, or 1994 for resourcecode]",
        ),
    ] = None,
    end: Annotated[
        str | None,
        typer.Option(
            metavar="DATE",
            help="The last year or month.  [default: the last year that ended at least six months ago, "
            "or 2024 for resourcecode]",
        ),
    ] = None,
    lon: options.LonOption = None,
    lat: options.LatOption = None,
    gridref: options.GridrefOption = None,
    place: options.PlaceOption = None,
    region: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="Fetch only this region's nodes, e.g. 'South West'. Repeat it for more."
        ),
    ] = None,
    component: options.ComponentOption = None,
    step_hours: Annotated[
        int | None,
        typer.Option(
            metavar="HOURS",
            help="The time between records. For nws it must be 3.  [default: 3, or 1 for resourcecode]",
        ),
    ] = None,
    wind: Annotated[
        bool, typer.Option("--wind", help="Also fetch the wind at 10 m, which nws does not have.")
    ] = False,
    parallel: Annotated[
        int | None,
        typer.Option(
            min=1,
            max=8,
            metavar="N",
            help="How many requests to send at a time.  [default: 2, or 3 for era5]",
        ),
    ] = None,
    url: Annotated[
        str | None,
        typer.Option(
            metavar="URL", help="The service's address, if it has moved. This does not apply to nws."
        ),
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Print the requests, and send none.")] = False,
    config: options.ConfigOption = None,
    assignments: options.SetOption = None,
) -> None:
    """Download an open hindcast for a site, a region or the coast.

    With no site or region, it fetches the waves for every node. The total sea is always included. Run the
    same command again to resume a download, or to add later years.

    \b
    Examples:
      cfb-swell download resourcecode --place Cromer
      cfb-swell download era5 --region "South West" --dry-run
    """
    from chainage.projection import NATIONAL_GRID_OPERATION
    from pipeline.cli.display.download import state_cost, state_order
    from pipeline.download.plan import Choices, find_provider, order_for
    from pipeline.query.sites.positions import one_site

    kind, site = find_provider(source), None
    if ways := sum(way is not None for way in (options.position(lon, lat), gridref, place)):
        if ways > 1:
            raise ConfigError("give --place or one position (--gridref, or --lon with --lat), not both")
        site = one_site(NATIONAL_GRID_OPERATION, lon, lat, gridref=gridref, place=place)
        warn(site.remarks.values())
    choices = Choices(out, start, end, step_hours, wind, site, region or (), parallel, url)
    order = order_for(kind, options.configure(config, assignments, component=component), choices)
    provider = kind(order)
    state_order(order)
    _show_notes(provider)
    if dry_run:
        state_cost(provider.cost(), order)
        for path, request in provider.requests():
            print(json.dumps({"file": str(path), "request": request}))
        return
    _fetch(provider, order)
    warn([f"Now run: {_next_command(order, site is not None, config, assignments or [])}"])


def _fetch(provider: "Provider", order: "Order") -> None:
    from pipeline.cli.display.download import counted_progress, state_cost
    from pipeline.download.certificates import system_certificates
    from pipeline.download.folder import check_room, explained, sole_writer

    try:
        with explained(provider.name, order.folder), system_certificates():
            if provider.cost().requests:
                provider.connect()
            state_cost(cost := provider.cost(), order)
            if cost.requests:
                check_room(order.folder, cost.disk_bytes)
            with sole_writer(order.folder), counted_progress() as progress:
                provider.fetch(progress)
    finally:
        _show_notes(provider)


def _show_notes(provider: "Provider") -> None:
    warn(provider.notes)
    provider.notes.clear()


def _next_command(order: "Order", is_site: bool, config: Path | None, assignments: list[str]) -> str:
    """With the same settings, since they decide where the nodes are."""
    if is_site:
        lon, lat = order.nodes[["lon", "lat"]].iloc[0]
        words = ["site", str(order.folder), "--lon", f"{lon:.4f}", "--lat", f"{lat:.4f}"]
        words += ["--config", str(config)] if config else []
    else:
        words = ["build", *([str(config)] if config else []), "--hindcast", str(order.folder)]
    words += ["--component", order.components[0]]
    for assignment in assignments:
        words += ["--set", assignment]
    return (subprocess.list2cmdline if os.name == "nt" else shlex.join)(["cfb-swell", *words])
