"""`nearshore --report`: a calculation sheet, with an A4 page for each toe."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gis_out.drafts import replacing_file
from gis_out.glossary import SEA_NAMES
from gis_out.templating import render
from pipeline.extremes.sectors import ALL, SECTORS
from pipeline.query.governing import SHELTERED
from pipeline.query.output.charts import INK, NAVY, ORANGE, Axis, Chart
from pipeline.query.output.pages import letters_in, type_size
from pipeline.query.output.provenance import provenance
from pipeline.query.output.sheet import site_facts, site_heading
from pipeline.query.text.wording import Row, height_and_period, number
from pipeline.waves.nearshore import wording
from pipeline.waves.nearshore.assets import NearshoreSites
from pipeline.waves.nearshore.calculation import Calculation
from pipeline.waves.nearshore.remarks import sea_name

SAND, ASSUMED, WATER = "#d9c7a0", "#e6e6e6", "#b5d6ee"
FIGURES_MM = 50
CHART_SIZE = 370, 165
# Beyond this many rows of results, the rest of the calculation goes on a second page.
MOST_ROWS = 12


def write_sheets(path: Path, result: NearshoreSites) -> None:
    answers, about = result.answers, provenance(result.answers)
    pages = [page for row in answers.sites.index for page in _pages(result, row)]
    fixed = 1.2 * letters_in(answers.warnings) + 0.7 * letters_in(about.values())
    for page in pages:
        page["points"] = _type_size(page, fixed)
    title = pages[0]["name"] if len(answers.sites) == 1 else f"{len(answers.sites)} sites"
    html = render("toe_sheet.html", title=title, pages=pages, warnings=answers.warnings, about=about)
    with replacing_file(path) as draft:
        draft.write_bytes(html.encode())


def _pages(result: NearshoreSites, row: int) -> list[dict[str, Any]]:
    answers = result.answers
    site = answers.sites.iloc[row].copy()
    site["site"] = wording.site_name(site)
    name, used = site_heading(site, result.used_columns)
    _, others = site_heading(site, [own for own in answers.own_columns if own not in result.used_columns])
    parts = {"Used": used, "Not used, except to name or place the site": others}
    own = " ".join(f"{label} — {text}." for label, text in parts.items() if text)
    blank = {"name": name, "own": own, "headline": "", "tables": [], "facts": {}, "charts": [], "lists": {}}
    if row in result.faults:
        return [blank | {"headline": result.faults[row]}]
    calculation, records = result.calculations[row], answers.records
    records = records[records["node_id"] == site["node_id"]] if len(records) else records
    results = wording.governing_table(calculation, with_upper=True)
    raised = "" if calculation.allowance is None else f", with the allowance of {calculation.allowance:g}%"
    page = blank | {
        "headline": wording.headline(calculation, calculation.years),
        "facts": _toe_facts(calculation) | site_facts(site, records),
        "tables": [
            (
                f"{calculation.values} at the toe{raised}",
                results,
                "words-3",
                f"{wording.KEY} {wording.UPPER}",
            ),
            (
                f"The {calculation.years:g}-year seas at the node{raised}: Hs (m), Tp (s)",
                *_offshore(calculation),
            ),
        ],
        "charts": _charts(calculation),
    }
    cautions = [*calculation.warnings, *calculation.cautions]
    lists = {"Cautions": cautions, "Assumptions": list(calculation.assumptions)}
    lists = {title: lines for title, lines in lists.items() if lines}
    return [page | {"lists": lists}] if len(results[1]) <= MOST_ROWS else [page, blank | {"lists": lists}]


def _type_size(page: dict[str, Any], fixed_letters: float) -> float:
    rows = sum(len(table[1]) + 3 for _, table, *_ in page["tables"])
    paragraphs = [line for lines in page["lists"].values() for line in lines]
    paragraphs += [*page["facts"].values(), *(note for *_, note in page["tables"]), page["own"]]
    letters = fixed_letters + 3 * len(page["name"]) + 1.45 * len(page["headline"]) + letters_in(paragraphs)
    return type_size(rows, letters, FIGURES_MM)


def _toe_facts(calculation: Calculation) -> dict[str, str]:
    text = wording.toe_text(calculation)
    source = "from the coastline" if calculation.site.facing is None else "as given"
    doubts = [note for note in calculation.shore.notes if calculation.shore.is_rough]
    facts = {"Toe": " ".join([f"{text[0].upper()}{text[1:]} ({source}).", *doubts])}
    return facts | ({"Survey": " ".join(calculation.reading)} if calculation.reading else {})


def _offshore(calculation: Calculation) -> tuple[wording.Table, str, str]:
    """A row for each sector whose seas could govern, and a column for each sea state."""
    table = calculation.sea_states
    seas = table[table["return_period"] == calculation.years].to_dict("records")
    cases = list(dict.fromkeys((sea["component"], sea["case"]) for sea in seas))
    firsts = list({component: (component, case) for component, case in reversed(cases)}.values())[::-1]
    by_key = {(sea["sector"], sea["component"], sea["case"]): sea for sea in seas}
    is_bound = (calculation.leading["exposure"] == SHELTERED).any()
    reaching = {
        sea["sector"]: sea
        for sea in reversed(seas)
        if (pd.notna(sea["height"]) or sea["status"] == "dry") and (is_bound or sea["exposure"] != SHELTERED)
    }
    rows = [
        [
            sector,
            reaching[sector]["exposure"],
            _directions(sea for sea in seas if sea["sector"] == sector),
            *(
                height_and_period(by_key[sector, *key]["offshore_height"], by_key[sector, *key]["tp"])
                for key in cases
            ),
            *(number(by_key[sector, *key]["offshore_upper"], ".2f") for key in firsts),
        ]
        for sector in (*SECTORS, ALL)
        if sector in reaching
    ]
    titles = ["Sector", "Exposure", "Brought in\nfrom (°)"]
    titles += [f"{SEA_NAMES[component].capitalize()},\n{case}" for component, case in cases]
    titles += [f"{SEA_NAMES[component].capitalize()},\nupper bound" for component, _ in firsts]
    others = ", ".join(dict.fromkeys(sea["sector"] for sea in seas if sea["sector"] not in reaching))
    note = f"Sectors that do not reach the site directly, or have no value: {others}." if others else ""
    return (titles, rows), "words-2", note


def _directions(seas: Iterable[Row]) -> str:
    """The sea states of ALL need not all come from one sector."""
    arriving = (sea for sea in seas if pd.notna(sea["height"]) or sea["status"] == "dry")
    return " or ".join(dict.fromkeys(f"{sea['offshore_direction']:.0f}" for sea in arriving))


def _charts(calculation: Calculation) -> list[Chart]:
    """The bed, and the leading seas of the longest return period over it."""
    toe = calculation.toe
    if toe.profile is None:
        return []
    seas, metres = wording.seas_along(calculation), wording.metres_shown(calculation)
    across, water = Axis("Distance seaward of the toe (m)", 0, metres), toe.water_level or 0
    out = toe.profile.x[-1] - toe.profile.x[::-1]
    surveyed = min(wording.metres_surveyed(calculation), metres)
    shown = np.union1d(out[out < metres], [surveyed, metres])
    bed = water - np.interp(shown, out, toe.profile.depth[::-1])
    top = max(water, bed.max()) + 0.2 * (water - bed.min() + 1)
    levels = Axis(
        "Level (m)" if toe.water_level is not None else "Above still water (m)", bed.min() - 0.5, top
    )
    caption = f"Solid: the {calculation.years:g}-year water level."
    profile = Chart("The profile", across, levels, caption, *CHART_SIZE)
    profile.band(shown, np.minimum(bed, water), np.full(len(shown), water), WATER)
    if others := {own.water_level for own in calculation.toes.values() if own.water_level is not None} - {
        water
    }:
        profile.caption += " Dashed: the others."
        for level in sorted(others):
            profile.line([0, metres], [level, level], NAVY, 0.5, "3 3")
    profile.line([0, metres], [water, water], NAVY, 1.2)
    for part, colour, dashes in ((shown <= surveyed, SAND, "none"), (shown >= surveyed, ASSUMED, "1 2")):
        if part.sum() > 1:
            profile.band(shown[part], np.full(part.sum(), levels.low), bed[part], colour)
            profile.line(shown[part], bed[part], INK, 1, dashes)
    profile.caption += " Grey bed: assumed, not surveyed." * (surveyed < metres)
    # The label stands above the water and the bed, where it can cover neither.
    profile.line([0, 0], [bed[0], top], ORANGE, 1)
    profile.dots(0, bed[0], ORANGE, 3.5)
    profile.label(0, top, f"Toe {bed[0]:.2f} m", (30, 9))
    profile.label(metres, water, f"Still water {water:.2f} m", (-48, -4))
    if not seas:
        return [profile]

    highest = max(along["height"][along["out"] <= metres].max() for _, along in seas)
    waves = Chart(
        f"The {calculation.years:g}-year waves", across, Axis("Hm0 (m)", 0, 1.12 * highest), "", *CHART_SIZE
    )
    for (sea, along), (colour, name) in zip(seas, {NAVY: "Blue", ORANGE: "Orange"}.items(), strict=False):
        heights = np.interp(places := np.linspace(0, metres, 80), along["out"][::-1], along["height"][::-1])
        waves.line(places, heights, colour)
        waves.dots(0, sea["height"], colour, 3.5)
        waves.caption += f"{name}: {sea_name(sea)}. "
    return [profile, waves]
