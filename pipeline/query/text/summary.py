"""One place's answer, in the words and the table that the terminal and the calculation sheet share."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress

import numpy as np
import pandas as pd

from gis_out.glossary import DESIGN_STATUSES
from pipeline.extremes.design.sea_states import CASES
from pipeline.query.exposure import sector_states
from pipeline.query.governing import (
    DESIGN,
    NOT_JUDGED,
    SEA,
    SHELTERED,
    Basis,
    basis_of,
    governs,
    sector_degrees,
    with_governing,
    with_governing_seas,
)
from pipeline.query.sea_states import with_highest_seas
from pipeline.query.tables import AnswerTables
from pipeline.query.text.wording import (
    Row,
    headline,
    number,
    sea_table,
    total_sentence,
    value_cells,
    value_titles,
)


@dataclass(frozen=True)
class Summary:
    name: str
    component: str
    levels: pd.DataFrame  # of every sector, with `exposure`, `governs` and the columns of `with_highest_seas`
    sea_states: pd.DataFrame  # with `exposure` and `governs`
    sea_fits: pd.DataFrame
    fits: pd.DataFrame
    periods: pd.DataFrame
    years: float  # observed
    flags: tuple[str, ...]
    return_periods: tuple[float, ...]  # to answer for; the longest leads
    sectors: tuple[str, ...] = ()  # to show; all of them if none is named
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    comments: pd.DataFrame = field(
        default_factory=lambda: pd.DataFrame(columns=["sector", "kind", "comment"])
    )
    everywhere: frozenset[str] = frozenset()
    is_node: bool = False  # and not a record of the user's
    steep_share: float = np.nan

    @property
    def lead_years(self) -> float:
        return max(self.return_periods)

    @cached_property
    def basis(self) -> Basis:
        return basis_of(self.levels)

    @cached_property
    def shown(self) -> pd.DataFrame:
        return self.levels[self.levels["sector"].isin(self.sectors)] if self.sectors else self.levels

    @cached_property
    def rows(self) -> list[Row]:
        """Every sector at the leading return period."""
        return self.levels[self.levels["return_period"] == self.lead_years].to_dict("records")

    @cached_property
    def shown_rows(self) -> list[Row]:
        return [row for row in self.rows if row["sector"] in self.sectors or not self.sectors]

    @cached_property
    def lead(self) -> Row | None:
        """The row that governs or, if that is not shown, the highest that is."""
        return _leader(self.shown_rows, self.basis.height)

    @cached_property
    def sea_rows(self) -> list[Row]:
        """The sea states of the sectors shown, at the leading return period."""
        rows = self.sea_states[self.sea_states["return_period"] == self.lead_years].to_dict("records")
        return [row for row in rows if row["sector"] in self.sectors or not self.sectors]

    @cached_property
    def seas(self) -> list[list[Row]]:
        """For each component that has a value, the three sea states of its leading sector."""
        found = []
        for component in self.sea_states["component"].unique():
            rows = [row for row in self.sea_rows if row["component"] == component]
            if lead := _leader([row for row in rows if row["case"] == CASES[0]], SEA.height):
                found.append([row for row in rows if row["sector"] == lead["sector"]])
        return found

    @property
    def is_judged(self) -> bool:
        return self.rows[0]["exposure"] != NOT_JUDGED

    def headline(self) -> str:
        causes = {DESIGN_STATUSES.get(row["design_status"], "") for row in self.shown_rows}
        why = causes.pop() if len(causes) == 1 and self.basis is DESIGN else ""
        text = headline(self.lead, self.basis, self.component, self.lead_years, self.is_node, why)
        if self.component != "total":
            text += " " + total_sentence(
                next((own[0] for own in self.seas if own[0]["component"] == "total"), None)
            )
        return f"{self.name}: {text}" if self.name else text[0].upper() + text[1:]

    def sea_table(self) -> tuple[list[str], list[list[str]]] | None:
        """None if there are no sea states beyond what `table` gives."""
        rows = [row for own in self.seas for row in own]
        return sea_table(rows) if rows and rows[-1]["status"] != "needs_rebuild" else None

    def table(self) -> tuple[list[str], list[list[str]]]:
        """A row a sector. The last cell marks the one that governs."""
        total = ["Total\nsea (m)"] if "total_height" in self.levels else []
        header = ["Sector", "Degrees", *value_titles(self.rows[0], self.basis), *total, "Exposure", ""]
        rows = [
            [
                row["sector"],
                sector_degrees(row["sector"]),
                *value_cells(row, self.basis),
                *(number(row["total_height"], ".2f") for _ in total),
                row["exposure"],
                "governs" if row["governs"] else "",
            ]
            for row in self.shown_rows
        ]
        if not self.is_judged:
            for cells in (header, *rows):
                del cells[-2]
        return header, rows


def _leader(rows: Sequence[Row], height: str) -> Row | None:
    """The row that governs or, if that is not among these, the one that would among them."""
    heights, exposure = (np.array([row[name] for row in rows]) for name in (height, "exposure"))
    leads = governs(heights.astype(float), exposure == SHELTERED)
    return next(compress(rows, leads), None)


def site_summary(answers: AnswerTables, row: int, sectors: Sequence[str]) -> Summary:
    """For a row of `answers.sites` that has a node."""
    site = answers.sites.iloc[row]
    tables = (
        answers.levels,
        answers.fits,
        answers.periods,
        answers.comments,
        answers.sea_states,
        answers.sea_state_fits,
    )
    levels, fits, periods, comments, seas, sea_fits = (
        table[table["node_id"] == site["node_id"]] if len(table) else table for table in tables
    )
    states = np.array([list(sector_states(site).values())], dtype=object)
    notes = list(site["notes"])
    if "no_data" in site["flags"].split():
        others = answers.runners_up[answers.runners_up["site_row"] == row]
        for other in others[~others["flags"].str.contains("no_data")].head(1).itertuples():
            across = ", across land" if other.across_land else ""
            notes.append(
                f"{other.node_id} has data, and is {other.distance_km:g} km away{across}. To use that node, "
                f"give --node {other.node_id}."
            )
    return Summary(
        name=site["site"],
        component=answers.component,
        levels=with_highest_seas(with_governing(levels, states), seas),
        sea_states=with_governing_seas(seas, states),
        sea_fits=sea_fits,
        fits=fits,
        periods=periods,
        years=site["years"],
        flags=tuple(site["flags"].split()),
        return_periods=answers.return_periods,
        sectors=tuple(sectors),
        warnings=answers.warnings,
        notes=tuple(notes),
        comments=comments,
        everywhere=answers.everywhere,
        is_node=True,
        steep_share=site.get("steep_share", np.nan),
    )


def node_text(site: pd.Series) -> str:
    """For a row of `Answers.sites`."""
    where = (
        ""
        if pd.isna(site["node_bearing"])
        else f", {site['distance_km']:g} km away on a bearing of {site['node_bearing']:.0f}°"
    )
    from pipeline.places import describe_positions  # only an answer in words needs the list of places

    (place,) = describe_positions(site["lon"], site["lat"])
    chainage = f"{site['chain']} chainage, km {site['chain_km']:g}"
    near = f"; {place} (place name from GeoNames)" if place else ""
    return f"{site['node_id']}{where}, in {site['depth_m']:g} m of water; {chainage}{near}"
