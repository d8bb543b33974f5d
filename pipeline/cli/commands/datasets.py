"""Commands that make or read a dataset."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from gis_out.glossary import DEMONSTRATION_WARNING
from pipeline import data
from pipeline.cli import options
from pipeline.cli.display.console import progress_display, warn
from pipeline.cli.options import Format, configure
from pipeline.errors import ConfigError


def init(
    path: Annotated[Path, typer.Argument(help="The config file to write.")] = Path("config.yaml"),
    example: Annotated[
        bool,
        typer.Option(
            "--example",
            help="Write a small config for the Norfolk coast, with a record of real waves beside it.",
        ),
    ] = False,
) -> None:
    """Write a config file to edit, with every setting explained.

    \b
    Examples:
      cfb-swell init my_coast.yaml
      cfb-swell init --example norfolk.yaml
    """
    path = path / "config.yaml" if path.is_dir() else path
    copies = {path: data.NORFOLK if example else data.CONFIG}
    if example:
        record = path.with_name(data.NORA3.name)
        if record.exists() and not (record.is_file() and record.read_bytes() == data.NORA3.read_bytes()):
            raise ConfigError(f"{record}: exists, and is not the example's record; use another folder")
        copies |= {} if record.exists() else {record: data.NORA3}
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        for copy, original in copies.items():
            with copy.open("xb") as file:
                file.write(original.read_bytes())
    except OSError as error:
        raise ConfigError(f"{path}: {error.strerror}; name another file: cfb-swell init NEW.yaml") from None
    if example:
        warn([f"Wrote {' and '.join(map(str, copies))}. {data.CREDITS[data.NORA3]}."])
        warn([f"Now run: cfb-swell build {path}"])
    else:
        warn([f"Wrote {path}. Edit it, then run: cfb-swell build {path}"])


def build(
    config: Annotated[
        Path | None,
        typer.Argument(help="A config file. Without one, the settings for Great Britain are used."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder to write.  [default: dataset]")
    ] = None,
    bathymetry: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="A raster of elevation or depth, to use in place of the bundled one."
        ),
    ] = None,
    hindcast: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PATH", help="The hindcast: a file, a folder or a quoted pattern. Repeat it for more."
        ),
    ] = None,
    more: Annotated[list[str] | None, typer.Argument(hidden=True, metavar="")] = None,
    component: options.ComponentOption = None,
    method: options.MethodOption = None,
    distribution: options.DistributionOption = None,
    threshold: options.ThresholdOption = None,
    columns: options.ColumnsOption = None,
    workers: Annotated[
        int | None,
        typer.Option(help="Processes to use on this machine.  [default: its cores, for a large job]"),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask cluster to run on.")
    ] = None,
    assignments: options.SetOption = None,
) -> None:
    """Build a dataset of design waves along a coast, from a hindcast.

    The dataset is a folder of shapefiles, tables, a QGIS project and a report. If no hindcast is given, the
    waves are generated, and the dataset is only a demonstration.

    \b
    Examples:
      cfb-swell build --out demo
      cfb-swell build --hindcast resourcecode --out dataset
    """
    from pipeline.build import build_dataset

    # A shell turns `--hindcast *.nc` into one option followed by arguments.
    if hindcast:
        loose = [str(name) for name in (config, *(more or [])) if name is not None]
        config = next((Path(name) for name in loose if name.lower().endswith((".yaml", ".yml"))), None)
        hindcast += [name for name in loose if Path(name) != config]
    elif more:
        raise ConfigError(f"{more[0]}: build takes one config; data files follow --hindcast")
    chosen = {"component": component, "method": method, "distribution": distribution, "threshold": threshold}
    settings = configure(
        config,
        assignments,
        out=out,
        bathymetry=bathymetry,
        files=hindcast or None,
        columns=columns,
        workers=workers,
        scheduler=scheduler,
        **chosen,
    )
    if config is None and Path("config.yaml").exists():
        warn(["config.yaml in this folder is not used unless you name it: cfb-swell build config.yaml"])
    with progress_display() as progress:
        dataset = build_dataset(settings, progress, use_cores=True)
    warn(dataset.provenance["notes"])
    if dataset.generated:
        warn([DEMONSTRATION_WARNING])
    for line in dataset.lines.itertuples():
        print(f"{line.chain:<20}{line.nodes:>5} nodes{line.length_km:>7,.0f} km")
    print(
        f"Wrote {settings.output.folder} (source: {dataset.provenance['source']}). "
        "To see it, open report/index.html in that folder."
    )


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Python's searches for garbage, as it loads libraries, are much of a query's time."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()  # or the next allocation would start a search of all that was loaded
        gc.enable()
        gc.unfreeze()


@_without_collecting()
def query(
    dataset: options.DatasetArgument,
    place: options.PlaceOption = None,
    lon: options.LonOption = None,
    lat: options.LatOption = None,
    easting: Annotated[
        float | None,
        typer.Option(
            metavar="METRES",
            help="In the dataset's coordinate system, which is usually the British National Grid.",
        ),
    ] = None,
    northing: Annotated[
        float | None,
        typer.Option(
            metavar="METRES",
            help="In the dataset's coordinate system, which is usually the British National Grid.",
        ),
    ] = None,
    gridref: options.GridrefOption = None,
    node: options.NodeOption = None,
    chainage: options.ChainageOption = None,
    chain: options.ChainOption = None,
    sites: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A table of sites, or a GIS layer of sites and frontages."),
    ] = None,
    layer: Annotated[
        str | None, typer.Option(metavar="NAME", help="The layer to read, if the file of sites has several.")
    ] = None,
    crs: Annotated[
        str | None,
        typer.Option(
            metavar="SYSTEM", help="The coordinate system of the site or the file of sites, e.g. EPSG:29903."
        ),
    ] = None,
    sector: options.SectorOption = None,
    return_period: options.ReturnPeriodOption = None,
    allowance: options.AllowanceOption = None,
    full: options.FullOption = False,
    sea_states: options.SeaStatesOption = False,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Write the answers to a workbook (.xlsx), a CSV file (.csv) or a GeoPackage (.gpkg).",
        ),
    ] = None,
    report: Annotated[
        Path | None,
        typer.Option(metavar="FILE.html", help="Write a calculation sheet, with one A4 page for each site."),
    ] = None,
    exposure: Annotated[
        bool | None,
        typer.Option(
            help="Use the coastline to judge which sectors each site is open to.  [default: on, for up to "
            "2,000 sites]"
        ),
    ] = None,
    max_km: Annotated[
        float, typer.Option(metavar="KM", help="Give no answer for a site further than this from every node.")
    ] = 150,
    decimal: Annotated[
        str, typer.Option(metavar="MARK", help="The decimal mark in the file of sites: point or comma.")
    ] = "auto",
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="The text encoding of the file of sites, e.g. cp1250.")
    ] = None,
    output: options.FormatOption = Format.TABLE,
) -> None:
    """Look up the offshore design waves for a site in a dataset.

    Give one place or position, or a file of sites and frontages. The answer is for the offshore point, or
    node, that serves each site.

    \b
    Examples:
      cfb-swell query dataset --place Cromer --report cromer.html
      cfb-swell query dataset --gridref "TG 219 424" --return-period 200
      cfb-swell query dataset --sites assets.csv --out waves.xlsx
    """
    from pipeline.cli.display.answers import show_answers, show_site_seas
    from pipeline.query import lookup
    from pipeline.query.governing import checked_sectors

    sectors = checked_sectors(sector or ())
    answers = lookup.query(
        dataset,
        lon=lon,
        lat=lat,
        easting=easting,
        northing=northing,
        gridref=gridref,
        place=place,
        crs=crs,
        sites=sites,
        layer=layer,
        node=node,
        chainage=chainage,
        chain=chain,
        return_periods=return_period or (),
        allowance=allowance,
        exposure=exposure,
        max_km=max_km,
        decimal=decimal,
        encoding=encoding,
        report=report,
        out=out,
        full=full,
        sectors=sectors,
        sea_states=sea_states,
    )
    if sea_states:
        show_site_seas(answers, output, sectors)
    else:
        show_answers(answers, output, sectors, full)
    warn(f"Wrote {path}" for path in (out, report) if path)
