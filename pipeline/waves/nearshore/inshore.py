"""The waves at one site: its design sea states, and the levels that the releases have given."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import pandas as pd

from gis_out.views import Table, View, Viewable
from pipeline.config.schema import Config
from pipeline.errors import ConfigError
from pipeline.query.lookup import at_return_periods, with_exposure
from pipeline.query.result import Answers
from pipeline.waves.nearshore import wording
from pipeline.waves.nearshore.assets import NearshoreSites, UncutView, labelled
from pipeline.waves.nearshore.calculation import Calculation, Calculator
from pipeline.waves.nearshore.conditions import Choice, design_conditions, source_warnings
from pipeline.waves.nearshore.levels import WHICH_COLUMNS, levels_inshore
from pipeline.waves.nearshore.toe import Site, periods_of, unused_levels

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class NearshoreResult(Viewable):
    """The design waves at one toe. It prints as a short table, and `plot()` draws it.

    Attributes:
        governing: the seas to design with. For each return period, they are the one with the greatest Hm0 at
            the toe (`height`) and the one with the greatest run-up, with their Tm-1,0 (`tm10`) and `angle`.
        sea_states: every design sea state of every sector, at the toe.
        cautions: sentences about the governing seas. Read them before you use those seas.
        assumptions: sentences about the method, and what it leaves out.
        levels: the older table of levels. Its `height` is the 2011 value, so do not design with it.
    """

    node_id: str
    component: str
    offshore_depth: float
    depth: float  # at the longest return period
    facing: float
    levels: pd.DataFrame  # the 2011 values inshore, then the design values under names that begin design_
    assumptions: tuple[str, ...]
    notes: tuple[str, ...]  # on the levels
    generated: bool
    has_design: bool  # without design values, the notes and `along` are of the 2011 values
    seabed: str | None  # the slope or the survey; None for the linear method
    along: pd.DataFrame | None  # each level at each step of the profile
    warnings: tuple[str, ...]  # those notes that suggest a mistake
    allowance: float | None  # per cent, by which the offshore design heights were raised
    survey_read: str | None  # what was read from the profile's file; it is among the notes too
    sea_states: pd.DataFrame  # each design sea state of each sector, at the toe
    governing: pd.DataFrame  # those that are highest there, or have the greatest Tm-1,0·√Hm0
    cautions: tuple[str, ...]  # on the governing seas
    _listed: NearshoreSites = field(compare=False)  # as a list of one, which files and sheets are made from

    def plot(self) -> "Figure":
        """Draw the governing seas along the profile or, if there is none, against return period."""
        from pipeline.waves.nearshore.plot import waves_figure  # matplotlib is slow to load

        return waves_figure(calculation_of(self), source_warnings(self._listed.answers)[0])

    def view(self) -> View:
        """The governing seas, and every caution on them."""
        calculation = calculation_of(self)
        more = (
            "This result's `assumptions` say what the method leaves out, and its `sea_states` has the seas "
            "that do not govern. Do not design with its `levels`, whose `height` is the 2011 value."
        )
        level = "depth" if calculation.toe.water_level is None else "water_level"
        shown = (level, "height", "tm10", "short_tm10", "angle")
        table = Table("", *wording.governing_table(calculation, shown, with_upper=True), 3)
        lacking = sorted(calculation.toes.keys() - set(self.governing["return_period"]))
        return UncutView(
            wording.title(calculation),
            [table],
            [
                *(wording.headline(calculation, years) for years in lacking),
                wording.UPPER,
                *self.cautions,
                more,
            ],
            source_warnings(self._listed.answers)[0],
        )


def bring_inshore(
    answers: Answers, site: Site, choice: Choice, config: Config, periods_from_levels: bool = False
) -> NearshoreResult:
    """With `periods_from_levels`, the return periods are those that have a water level, if any has."""
    periods = periods_of(site.water_levels) if periods_from_levels else []
    if periods and (plain := site.water_levels.get(None)) is not None:
        raise ConfigError(
            f"--water-level {plain:g}: has no return period to serve, since the other levels name theirs. "
            f"Write it as YEARS={plain:g}, or list every return period that you want with --return-period"
        )
    answers = with_exposure(at_return_periods(answers, periods or choice.return_periods))
    settings = config.nearshore
    conditions = design_conditions(answers, choice, settings.peak_enhancement)
    calculation = Calculator(answers, choice, config).calculate(0, site)
    unused = unused_levels(site.water_levels, [calculation.toes])
    calculation = replace(calculation, warnings=(*calculation.warnings, *unused))
    levels = levels_inshore(answers, conditions, calculation, choice, settings)
    profile, shore, of_source = calculation.toe.profile, calculation.shore, source_warnings(answers)[0]
    notes = (*of_source, *calculation.warnings, *calculation.reading, *levels.notes, *conditions.notes)
    cautions = (*of_source, *calculation.warnings, *calculation.cautions, *shore.notes, *calculation.reading)
    of_levels = f"For the levels: {conditions.period_basis} {WHICH_COLUMNS}"
    return NearshoreResult(
        node_id=conditions.node["node_id"],
        component=answers.component,
        offshore_depth=float(conditions.node["depth_m"]),
        depth=calculation.toe.depth,
        facing=shore.facing,
        levels=levels.table,
        assumptions=(*calculation.assumptions, of_levels),
        notes=tuple(dict.fromkeys([*notes, *shore.notes])),
        generated=answers.generated,
        has_design=conditions.has_design,
        seabed=profile.name if profile else None,
        along=levels.along,
        allowance=conditions.allowance,
        warnings=calculation.warnings,
        survey_read=profile.reading if profile else None,
        sea_states=labelled(calculation.sea_states, calculation, answers),
        governing=labelled(calculation.governing, calculation, answers).reset_index(drop=True),
        cautions=cautions,
        _listed=NearshoreSites(answers, {0: calculation}, {}, ()),
    )


def as_list(result: NearshoreResult) -> NearshoreSites:
    return result._listed


def calculation_of(result: NearshoreResult) -> Calculation:
    return result._listed.calculations[0]
