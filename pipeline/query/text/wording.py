"""Rows of levels and of sea states, as sentences and as the cells of a table."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from gis_out.glossary import SEA_NAMES
from gis_out.layout import MISSING_TEXT
from pipeline.extremes.sectors import ALL, SECTORS, sector_index
from pipeline.query.governing import DESIGN, SEA, SHELTERED, Basis

Row = dict[str, Any]
COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
NO_TOTAL = "This answer has no value for the total sea, which must be checked too."


def headline(
    row: Row | None, basis: Basis, component: str, years: float, is_node: bool, why: str = ""
) -> str:
    """`row` is the level that leads, with its `sea_period`. If there is none, `why` may give the cause."""
    sea = SEA_NAMES[component] + (" at the node" if is_node else "")
    subject = f"{years:g}-year " + (f"design {sea}" if basis is DESIGN else f"{sea}, by the 2011 method,")
    if row is None:
        return f"the {subject} is {MISSING_TEXT}" + (
            f", because {why}." if why else "; the cautions say why."
        )
    has = [] if pd.isna(row["sea_period"]) else [_period(row["sea_period"], row["sea_period_kind"])]
    has += [] if pd.isna(row[basis.upper]) else [f"an upper bound of {row[basis.upper]:.1f} m"]
    sentences = [f"the {subject} is {row[basis.height]:.1f} m {origin(row, basis)}{_having(has)}."]
    if row["exposure"] == SHELTERED:
        sentences.append("The site is sheltered from that sea, so this is only a bound on the height there.")
    if pd.notna(row.get(basis.corrected)):
        sentences.append(f"Corrected by buoys, it is {row[basis.corrected]:.1f} m.")
    if "raised_height" in row:
        corrected = (
            f" ({row['raised_corrected']:.1f} m corrected)" if pd.notna(row.get("raised_corrected")) else ""
        )
        sentences.append(
            f"With a climate change allowance of {row['allowance_percent']:g}%, it is "
            f"{row['raised_height']:.1f} m{corrected}."
        )
    return " ".join(sentences)


def total_sentence(row: Row | None) -> str:
    """`row` is the highest sea state of the total sea, if there is one."""
    if row is None:
        return NO_TOTAL
    has = [] if pd.isna(row["period"]) else [_period(row["period"], row["period_kind"])]
    raised = f" ({row['raised_height']:.1f} m with the allowance)" if "raised_height" in row else ""
    source = "from any direction" if row["sector"] == ALL else origin(row, SEA)
    return f"The total sea is {row['height']:.1f} m{raised} {source}{_having(has)}."


def origin(row: Row, basis: Basis) -> str:
    """Such as "from SW (235°)". For ALL, it adds where the highest storms come from."""
    direction, sector = row[basis.direction], row["sector"]
    if pd.isna(direction):
        return "from any direction" if sector == ALL else f"from {sector}"
    if sector == ALL:
        return (
            f"from any direction (the highest storms come from the {compass_point(direction)}, "
            f"{direction:.0f}°)"
        )
    return f"from {sector} ({direction:.0f}°)"


def sector_of(direction: float) -> str:
    return SECTORS[int(sector_index(np.array(direction)))]


def compass_point(direction: float) -> str:
    return COMPASS[int((direction + 22.5) // 45) % len(COMPASS)]


def period_name(kind: object) -> str:
    return kind if isinstance(kind, str) and kind != "unspecified" else "Period"


def value_titles(row: Row, basis: Basis) -> list[str]:
    """Of `value_cells`. A title's second line follows a line break."""
    titles = [
        "2011 height\n(m)",
        "Upper storm\nbound (m)",
        "2011 period\n(precautionary)",
        "2011 direction\n(°)",
    ]
    if basis is DESIGN:
        period = f"{period_name(row['sea_period_kind'])}\n(s)"
        titles = ["Design\nheight (m)", "Upper\nbound (m)", period, "From\n(°)"]
    if basis.corrected in row:
        titles.append("Corrected\n(upper) m")
    if "raised_height" in row:
        titles.append(f"With {row['allowance_percent']:g}%\n(upper) m")
    if "raised_corrected" in row:
        titles.append("With both\n(upper) m")
    return titles


def value_cells(row: Row, basis: Basis) -> list[str]:
    cells = [
        number(row[basis.height], ".2f"),
        number(row[basis.upper], ".2f"),
        number(row["sea_period"], ".1f") if basis is DESIGN else number(row[basis.period], ""),
        number(row[basis.direction], ".0f"),
    ]
    for height, upper in (
        (basis.corrected, f"{basis.corrected}_upper"),
        ("raised_height", "raised_upper"),
        ("raised_corrected", "raised_corrected_upper"),
    ):
        if height in row:
            cells.append(with_upper(row[height], row[upper]))
    return cells


def sea_table(rows: Sequence[Row]) -> tuple[list[str], list[list[str]]]:
    """The titles and cells of some sea states. Its first three columns are words."""
    kinds = {period_name(row["period_kind"]) for row in rows if pd.notna(row["period"])}
    period = next(iter(kinds)) if len(kinds) == 1 else "Period"
    header = ["Sea", "Sea state", "Sector", "Height\n(m)", f"{period}\n(s)", "From\n(°)", "Upper\nbound (m)"]
    if "raised_height" in rows[0]:
        header.append(f"With {rows[0]['allowance_percent']:g}%\n(m, s)")

    def cells(row: Row) -> list[str]:
        kind = f"{period_name(row['period_kind'])} " if len(kinds) > 1 and pd.notna(row["period"]) else ""
        return [
            SEA_NAMES[row["component"]].capitalize(),
            row["case"],
            row["sector"],
            number(row["height"], ".2f"),
            kind + number(row["period"], ".1f"),
            number(row["direction"], ".0f"),
            "" if pd.isna(row["upper"]) else f"{row['upper']:.2f}",
            *(
                [height_and_period(row["raised_height"], row["raised_period"])]
                if "raised_height" in row
                else []
            ),
        ]

    return header, [*map(cells, rows)]


def height_and_period(height: float, period: float) -> str:
    return MISSING_TEXT if pd.isna(height) else f"{height:.2f}, {number(period, '4.1f')}"


def with_upper(height: float, upper: float) -> str:
    return MISSING_TEXT if pd.isna(height) else f"{height:.2f} ({number(upper, '.2f')})"


def number(value: Any, spec: str) -> str:
    return MISSING_TEXT if pd.isna(value) else format(value, spec)


def _period(seconds: float, kind: object) -> str:
    name = period_name(kind)
    return f"{'a period of' if name == 'Period' else name} {seconds:.1f} s"


def _having(parts: Sequence[str]) -> str:
    return f", with {' and '.join(parts)}" if parts else ""
