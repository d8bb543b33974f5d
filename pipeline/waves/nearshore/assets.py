"""The design waves at the toe of each asset in a list. An asset with a fault does not stop the rest."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

import pandas as pd

from gis_out.layout import MISSING_TEXT
from gis_out.views import Table, View, Viewable
from pipeline.config.schema import Config
from pipeline.errors import ConfigError, RecordError
from pipeline.query.lookup import at_return_periods, with_exposure
from pipeline.query.result import Answers
from pipeline.waves.nearshore import wording
from pipeline.waves.nearshore.asset_columns import AssetColumns, find_columns
from pipeline.waves.nearshore.calculation import Calculation, Calculator
from pipeline.waves.nearshore.conditions import Choice, source_warnings
from pipeline.waves.nearshore.sea_states import COLUMNS
from pipeline.waves.nearshore.toe import Site, check_site, periods_of, unused_levels, years_text
from pipeline.waves.nearshore.wording import site_name

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Of the sites that one caution applies to.
MOST_NAMED = 5
NO_ANSWER = "no_answer"
OF_SITE = ("toe_level", "slope", "facing", "source", "notes")


class UncutView(View):
    """Any caution at a toe may be the one that makes a design unsafe, so only the tables are shortened."""

    def shortened(self) -> Self:
        notes = [note for note in dict.fromkeys(self.notes) if note not in self.warnings]
        return replace(super().shortened(), notes=notes)


@dataclass(frozen=True, repr=False)
class NearshoreSites(Viewable):
    """The design waves at the toe of each asset. It prints as a short table, and `plot()` draws it.

    Design with `governing`. Each table is indexed by the site's row in `answers.sites`.

    Attributes:
        faults: the reason why an asset has no answer, by its row.
        notes: sentences that say which column of the list was taken for what.
    """

    answers: Answers
    calculations: dict[int, Calculation]  # by the site's row
    faults: dict[int, str]  # why each of the other sites has no answer
    notes: tuple[str, ...]  # which of the list's columns was taken for what
    used_columns: tuple[str, ...] = ()  # those of the list that the calculation took

    @cached_property
    def sea_states(self) -> pd.DataFrame:
        """Every sea state of every site, with the site's cautions as `notes`, and then your own columns."""
        return self._table({row: own.sea_states for row, own in self.calculations.items()})

    @cached_property
    def governing(self) -> pd.DataFrame:
        """The seas that govern, with their return period's upper bound. If none does, a row says why."""
        return self._table({row: _governing_or_why(own) for row, own in self.calculations.items()})

    @property
    def assumptions(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(line for own in self.calculations.values() for line in own.assumptions))

    def plot(self) -> "Figure":
        """Draw the greatest Hm0 at each toe, for each return period."""
        from pipeline.waves.nearshore.plot import sites_figure  # matplotlib is slow to load

        named = [(site_name(own.node), own) for own in self.calculations.values()]
        return sites_figure(named, source_warnings(self.answers)[0])

    def view(self) -> View:
        """The governing seas of each site."""
        notes = [
            *self.notes,
            *sites_faults(self),
            *sites_cautions(self),
            "This result's `assumptions` say what the method leaves out.",
        ]
        return UncutView(
            sites_title(self), [Table("", *sites_table(self), 4)], notes, source_warnings(self.answers)[0]
        )

    def _table(self, seas: dict[int, pd.DataFrame]) -> pd.DataFrame:
        sites, unanswered = self.answers.sites, pd.DataFrame({"status": [NO_ANSWER]})
        table = pd.concat({row: seas.get(row, unanswered) for row in sites.index}).droplevel(1)
        table = table.reindex(columns=list(COLUMNS)).fillna({"flags": "", "upper_sea": ""})
        for name in ("governs_height", "governs_run_up"):
            table[name] = table[name].eq(True)
        about = pd.DataFrame([self._about(row) for row in sites.index], sites.index, OF_SITE)
        if self.answers.allowance is not None:
            about.insert(0, "allowance_percent", self.answers.allowance)
        first = sites[["site", "node_id", *(["from_km", "to_km"] * bool(sites["stretch"].notna().any()))]]
        ours = {*first, *table, *about}
        own = sites[list(self.answers.own_columns)]
        own = own.rename(columns=lambda name: f"own_{name}" if name.lower() in ours else name)
        parts = first.loc[table.index], table, about.loc[table.index], own.loc[table.index]
        return pd.concat([part.reset_index(drop=True) for part in parts], axis=1).set_axis(table.index)

    def _about(self, row: int) -> tuple:
        source = self.answers.sites["source"][row]
        if row in self.faults:
            return None, None, None, source, self.faults[row]
        own = self.calculations[row]
        notes = " ".join([*own.warnings, *own.cautions, *own.shore.notes, *own.reading])
        return own.site.toe_level, own.site.slope, own.shore.facing, source, notes


def bring_sites_inshore(
    answers: Answers, defaults: Site, choice: Choice, config: Config, periods_from_levels: bool = False
) -> NearshoreSites:
    """`defaults` serves where the list has no value.

    With `periods_from_levels`, the return periods are any for which it or `defaults` has a water level.
    """
    if choice.height is not None:
        raise ConfigError("--height is for one site; leave out --sites, and give that site's position")
    check_site(defaults)
    columns = find_columns(answers.own_columns, defaults)
    levelled = sorted({*columns.return_periods, *periods_of(defaults.water_levels)})
    periods = (levelled if periods_from_levels else ()) or choice.return_periods
    answers = with_exposure(at_return_periods(answers, periods))
    columns = columns.at(answers.return_periods)
    _check_enough(columns, defaults, answers.return_periods)
    calculator = Calculator(answers, replace(choice, return_periods=()), config)
    if defaults.profile:
        calculator.surveys(defaults.profile, defaults.survey)  # a fault in the file is no one asset's
    calculations, faults = {}, {}
    for row, asset in enumerate(answers.sites.to_dict("records")):
        if pd.isna(asset["node_id"]):
            faults[row] = " ".join(asset["notes"])
            continue
        try:
            calculations[row] = calculator.calculate(
                row, columns.site(asset, defaults, answers.return_periods)
            )
        except (ConfigError, RecordError) as error:
            faults[row] = f"Its waves are {MISSING_TEXT}: {error}."
    if not calculations:
        raise RecordError(
            f"no site in the list has an answer. The first is {answers.sites['site'][0]}. {faults[0]}"
        )
    unused = unused_levels(defaults.water_levels, [own.toes for own in calculations.values()])
    used = tuple(column.header for column in columns.columns)
    return NearshoreSites(answers, calculations, faults, (*columns.notes(), *unused), used)


def labelled(seas: pd.DataFrame, calculation: Calculation, answers: Answers) -> pd.DataFrame:
    """A table may be saved and passed on, so each row has the allowance, and any warning on the hindcast."""
    labels = {"allowance_percent": calculation.allowance, "source": source_warnings(answers)[1] or None}
    return seas.assign(**{name: label for name, label in labels.items() if label is not None})


def sites_title(result: NearshoreSites) -> str:
    allowance, values = result.answers.allowance, next(iter(result.calculations.values())).values
    return f"{values} at each toe" + ("" if allowance is None else f", with an allowance of {allowance:g}%")


def sites_table(result: NearshoreSites) -> wording.Table:
    """Each site's leading seas. The first four columns are words."""
    rows = []
    for row, site in result.answers.sites.iterrows():
        if row in result.calculations:
            titles, theirs = wording.governing_table(result.calculations[row], wording.IN_A_LIST)
        else:
            theirs = [["", "", "none", *[MISSING_TEXT] * len(wording.IN_A_LIST)]]
        rows += [[site_name(site) * (n == 0), *cells] for n, cells in enumerate(theirs)]
    return ["Site", *titles], rows


def sites_faults(result: NearshoreSites) -> list[str]:
    return [f"{site_name(result.answers.sites.iloc[row])}: {fault}" for row, fault in result.faults.items()]


def sites_cautions(result: NearshoreSites) -> Iterator[str]:
    """Each once, after the sites that it applies to. Facings that raise no doubt share one sentence."""
    having, facings = defaultdict(list), []
    for own in result.calculations.values():
        shore, name = own.shore, site_name(own.node)
        for line in (*own.warnings, *own.cautions, *(shore.notes if shore.is_rough else ()), *own.reading):
            having[line].append(name)
        if shore.notes and not shore.is_rough:
            facings.append(f"{name} ({shore.facing:g}°)")
    for line, sites in having.items():
        yield line if len(sites) == len(result.calculations) > 1 else f"{_some(sites)}: {line}"
    if facings:
        yield (
            f"The facing is from the coastline at {_some(facings)}. If a structure faces another way, give "
            "its facing in a column of the list."
        )


def _some(names: Sequence[str]) -> str:
    more = [f"and {len(names) - MOST_NAMED:,} more"] * (len(names) > MOST_NAMED)
    return "; ".join([*names[:MOST_NAMED], *more])


def _governing_or_why(calculation: Calculation) -> pd.DataFrame:
    governing, seas = calculation.governing, calculation.sea_states
    blanks = [
        {"return_period": years, "water_level": toe.water_level, "depth": toe.depth}
        | {"status": "dry" if "dry" in set(seas["status"][seas["return_period"] == years]) else NO_ANSWER}
        for years, toe in calculation.toes.items()
        if years not in set(governing["return_period"])
    ]
    if not blanks:
        return governing
    both = pd.concat([governing, pd.DataFrame(blanks).astype({"water_level": float})])
    return both.sort_values("return_period", kind="stable")


def _check_enough(columns: AssetColumns, defaults: Site, return_periods: Sequence[float]) -> None:
    """What every asset would lack is one error."""
    unused = " " + columns.notes()[-1] if columns.unused else ""
    has_level = columns.has("toe_level") or defaults.toe_level is not None
    if not (has_level or columns.has("depth") or defaults.depth is not None or defaults.profile):
        raise RecordError(
            "the list of sites has no column of toe levels. Add columns called 'toe level (m)' and 'water "
            f"level (m)', or one called 'depth (m)'; or give --toe-level or --depth for every site.{unused}"
        )
    known = {*defaults.water_levels, *(c.years for c in columns.columns if c.role == "water_level")}
    if has_level and None not in known and (lacking := [t for t in return_periods if t not in known]):
        raise RecordError(
            f"the list of sites has no water level for {years_text(lacking[0])}. Add a column called "
            f"'water level {lacking[0]:g}', or give --water-level {lacking[0]:g}=LEVEL for every site."
            f"{unused}"
        )
