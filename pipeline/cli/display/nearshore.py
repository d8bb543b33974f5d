"""The output of `nearshore`."""

from types import SimpleNamespace

from gis_out.glossary import SEA_NAMES
from pipeline.cli.display.console import warn
from pipeline.cli.display.formats import aligned, bullets, json_value, print_json, show, wrapped
from pipeline.cli.options import Format
from pipeline.waves.nearshore import wording
from pipeline.waves.nearshore.assets import (
    NearshoreSites,
    sites_cautions,
    sites_faults,
    sites_table,
    sites_title,
)
from pipeline.waves.nearshore.conditions import source_warnings
from pipeline.waves.nearshore.inshore import NearshoreResult, as_list, calculation_of
from pipeline.waves.nearshore.swan.results import SwanResult

MORE = "--sea-states lists every sea state, and --report FILE.html writes a calculation sheet."


def show_inshore(result: NearshoreResult, output: Format, every_sea: bool) -> None:
    calculation, of_source = calculation_of(result), source_warnings(as_list(result).answers)[0]
    if output == Format.CSV and not every_sea:
        warn([_of_levels(result.component)])
    if output != Format.TABLE:
        of_seas = [*result.cautions, *calculation.assumptions]
        warn(of_seas if every_sea else [*result.notes, *result.assumptions])
        fields = SimpleNamespace(**{name: value for name, value in vars(result).items() if name[0] != "_"})
        show(fields, output, result.sea_states if every_sea else result.levels, [])
        return
    by_sector = wording.sector_table(calculation)
    node = f"The node is {result.node_id}, in {result.offshore_depth:g} m of water."
    sections = [
        *map(wrapped, of_source),
        wrapped(f"{wording.title(calculation)}. {node}"),
        wrapped(wording.headline(calculation, calculation.years)),
        aligned(*wording.governing_table(calculation), left=3),
        wrapped(wording.KEY),
        aligned(*wording.every_sea_table(calculation), left={0, 1, 9})
        if every_sea
        else f"The greatest {calculation.years:g}-year height from each sector, among its sea states\n"
        + aligned(*by_sector, left={0, len(by_sector[0]) - 1}),
        bullets(line for line in result.cautions if line not in of_source),
        "Assumptions\n" + bullets(calculation.assumptions),
        "" if every_sea else MORE,
    ]
    warn(result.warnings)
    print("\n\n".join(filter(None, sections)))


def _of_levels(component: str) -> str:
    alone = f", and it has the {SEA_NAMES[component]} without the total sea" * (component != "total")
    return (
        f"Do not design with this table of levels: its height is the 2011 value{alone}. Add --sea-states for "
        "the design seas, or write those that govern with --out FILE.csv."
    )


def show_sites(result: NearshoreSites, output: Format, every_sea: bool) -> None:
    of_source = source_warnings(result.answers)[0]
    names = {row: wording.site_name(site) for row, site in enumerate(result.answers.sites.to_dict("records"))}
    warn(map(wrapped, [*result.answers.notes, *result.notes, *sites_faults(result)]))
    if output == Format.JSON:
        tables = {name: json_value(getattr(result, name)) for name in ("governing", "sea_states")}
        print_json(tables | {"warnings": of_source, "notes": result.notes, "assumptions": result.assumptions})
    elif output == Format.CSV:
        from pipeline.waves.nearshore.files import seas_csv

        warn([*of_source, *result.assumptions])
        print(seas_csv(result, every_sea), end="")
    else:
        each = (
            f"{names[row]}\n{aligned(*wording.every_sea_table(own), left={0, 1, 9})}"
            for row, own in result.calculations.items()
        )
        sections = [
            *map(wrapped, of_source),
            f"{sites_title(result)}\n{aligned(*sites_table(result), left=4)}",
            wrapped(wording.KEY),
            *(each if every_sea else ()),
            bullets(sites_cautions(result)),
            "Assumptions\n" + bullets(result.assumptions),
        ]
        print("\n\n".join(filter(None, sections)))


def show_swan(result: SwanResult, output: Format) -> None:
    view = result.view()
    sections = [*view.warnings, view.headline, view.tables[0].text(), bullets(view.notes)]
    if output != Format.TABLE:
        warn(result.notes)
    show(result, output, result.points, sections)
    warn(
        f"Wrote {path}. Next: cfb-swell site {path} --component {result.component}" for path in result.records
    )
    if not result.has_run:
        again = f"cfb-swell nearshore --swan {result.folder}"
        warn([f"Run swan.exe in that folder, put it on PATH or set nearshore.swan.executable. Then: {again}"])
