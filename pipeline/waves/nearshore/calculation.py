"""The design waves at one toe, with all that must be said of them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path

import pandas as pd

from chainage.exposure import Coast
from pipeline.config.schema import Config
from pipeline.query.coastline import dataset_coast
from pipeline.query.result import Answers
from pipeline.query.text.cautions import cautions
from pipeline.query.text.summary import Summary, site_summary
from pipeline.query.text.wording import Row
from pipeline.waves.nearshore import remarks
from pipeline.waves.nearshore.conditions import Choice, check_choice, design_conditions, of_own_heights
from pipeline.waves.nearshore.sea_states import (
    GIVEN,
    OF_2011,
    governing_rows,
    offshore_seas,
    seas_of_levels,
    toe_table,
    upper_rows,
    with_upper_bounds,
)
from pipeline.waves.nearshore.shore import Shore, approach, find_shore
from pipeline.waves.nearshore.survey import Place, Survey, SurveyFile, SurveyOptions, open_surveys
from pipeline.waves.nearshore.toe import Site, Toe, carried, find_toes


@dataclass(frozen=True)
class Calculation:
    node: pd.Series  # the site's row of `Answers.sites`
    site: Site
    shore: Shore
    toes: dict[float, Toe]  # by return period, the shortest first
    sea_states: pd.DataFrame
    along: pd.DataFrame | None  # the leading seas and upper bounds along the profile, by row of `sea_states`
    allowance: float | None
    warnings: tuple[str, ...]  # of what may be a mistake
    cautions: tuple[str, ...]  # that bear on the leading seas
    reading: tuple[str, ...]  # how a survey was read and followed
    assumptions: tuple[str, ...]

    @cached_property
    def governing(self) -> pd.DataFrame:
        return with_upper_bounds(governing_rows(self.sea_states), self.sea_states)

    @cached_property
    def leading(self) -> pd.DataFrame:
        return _leading(self.sea_states)

    @cached_property
    def upper_bounds(self) -> dict[float, Row]:
        """By return period. `row` is the sea's row in `sea_states`."""
        seas = upper_rows(self.sea_states).reset_index(names="row").to_dict("records")
        return {sea["return_period"]: sea for sea in seas}

    @property
    def years(self) -> float:
        """The longest return period, which leads."""
        return max(self.toes)

    @property
    def toe(self) -> Toe:
        return self.toes[self.years]

    @property
    def values(self) -> str:
        """Which set of values the seas are from."""
        case = self.sea_states["case"].iloc[0]
        return {OF_2011: "2011 values", GIVEN: "Your own sea"}.get(case, "Design values")


@dataclass
class Calculator:
    """For any of the sites of one query. It reads the coastline and each file of surveys once."""

    answers: Answers
    choice: Choice
    config: Config
    _open: Callable[[Path, SurveyOptions], SurveyFile] = field(init=False)

    def __post_init__(self) -> None:
        check_choice(self.choice)
        self._open = cache(lambda path, options: open_surveys(path, self.config.hindcast, options))

    @cached_property
    def coast(self) -> Coast | None:
        return dataset_coast(self.answers.dataset) if self.answers.dataset else None

    def surveys(self, path: Path, options: SurveyOptions) -> SurveyFile:
        """Which profile is wanted does not change how the file is opened."""
        return replace(self._open(path, replace(options, profile_id=None)), options=options)

    def calculate(self, row: int, site: Site) -> Calculation:
        """`row` is a row of `answers.sites` that has a node."""
        answers, choice, settings = _of_one_site(self.answers, row), self.choice, self.config.nearshore
        node, gamma = answers.sites.iloc[0], settings.peak_enhancement

        def survey(water_level: float | None) -> Survey:
            assert site.profile
            return self.surveys(site.profile, site.survey).survey(water_level, _place(answers))

        toes = find_toes(site, answers.return_periods, node, survey)
        shore = find_shore(node, self.coast, site.facing)
        has_sea_states = choice.height is None and not (answers.sea_states["status"] == "needs_rebuild").any()
        if has_sea_states and len(answers.sea_states):
            seas, period_basis = offshore_seas(answers.sea_states, node, choice, gamma), None
        else:
            conditions = design_conditions(answers, choice, gamma)
            seas, period_basis = (
                seas_of_levels(conditions, answers.component, choice),
                conditions.period_basis,
            )
        seas = approach(seas, shore, choice.direction)
        inshore, along = carried(seas, toes, float(node["depth_m"]), settings)
        table = toe_table(seas, inshore, toes, shore.facing, gamma)
        leading = _leading(table)
        along = None if along is None else along[along.index.isin([*leading.index, *upper_rows(table).index])]

        found = [*remarks.of_leading_seas(table, leading, toes, along, shore.facing, choice, settings)]
        if choice.height is None:
            bounds = upper_rows(table)
            quoted = pd.concat([leading, bounds[bounds["return_period"] == max(toes)]])
            found += _of_offshore_seas(site_summary(answers, 0, choice.chosen_sectors), quoted)
            found += filter(None, [answers.dataset.rebuild_note if answers.dataset else None])
        else:
            found += node["notes"]
        found += of_own_heights(answers.levels, choice)
        if period_basis:
            found += conditions.of_periods
        profile, allowance = toes[max(toes)].profile, answers.allowance if choice.height is None else None
        return Calculation(
            node=node,
            site=site,
            shore=shore,
            toes=toes,
            sea_states=table,
            along=along,
            allowance=allowance,
            warnings=(*shore.warnings, *remarks.of_water_levels(toes)),
            cautions=tuple(dict.fromkeys(found)),
            reading=(profile.reading, *profile.notes) if profile and profile.reading else (),
            assumptions=remarks.assumptions(
                set(table["component"]), period_basis, choice, settings, profile, max(toes)
            ),
        )


def _leading(table: pd.DataFrame) -> pd.DataFrame:
    """The seas that govern or, if none does, all that have a height at the toe."""
    governing = governing_rows(table)
    return governing if len(governing) else table.dropna(subset="height")


def _of_one_site(answers: Answers, row: int) -> Answers:
    node_id, tables = answers.sites["node_id"].iloc[row], {}
    for name in ("levels", "sea_states"):
        table = getattr(answers, name)
        is_own = (table["node_id"] == node_id) & table["return_period"].isin(answers.return_periods)
        tables[name] = table[is_own].reset_index(drop=True)
    others = answers.runners_up
    return replace(
        answers,
        sites=answers.sites.iloc[[row]].reset_index(drop=True),
        runners_up=others[others["site_row"] == row].assign(site_row=0),
        **tables,
    )


def _place(answers: Answers) -> Place | None:
    """A node is on no shore, and so is near no profile."""
    site = answers.sites.iloc[0]
    if pd.isna(site["node_bearing"]) or answers.dataset is None:
        return None
    return Place(float(site["site_lon"]), float(site["site_lat"]), answers.dataset.manifest["projection"])


def _of_offshore_seas(summary: Summary, leading: pd.DataFrame) -> Iterator[str]:
    """The cautions on the site, and then on the fit of each sea that leads at the toe or gives its bound.

    Those need not be the seas that lead offshore.
    """
    seas, lead = summary.sea_states, summary.lead and summary.lead["sector"]
    sectors, components = leading["sector"].to_numpy(), leading["component"].to_numpy()
    is_usable = "needs_rebuild" not in set(seas["status"])

    def seas_of(sector: object) -> pd.DataFrame:
        is_leading = (seas["sector"] == sector) & seas["component"].isin(components[sectors == sector])
        return seas[is_leading & is_usable]

    yield from cautions(replace(summary, sea_states=seas_of(lead)), brief=True)
    for sector in dict.fromkeys(sectors[sectors != lead]):
        unranked = summary.levels.assign(governs=False)
        theirs = replace(summary, sectors=(sector,), levels=unranked, sea_states=seas_of(sector))
        yield from cautions(theirs, brief=True)
