"""Fit: from series to tables of return levels, fits and periods."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from pipeline.extremes.design.peaks import Peaks
from pipeline.extremes.design.sea_states import CASES
from pipeline.extremes.design.settings import DEFAULT_DESIGN, Design
from pipeline.extremes.design.storms import find_peaks, with_own_periods
from pipeline.extremes.design.values import design_values, fitted_levels
from pipeline.extremes.events import find_events
from pipeline.extremes.flags import record_flags
from pipeline.extremes.levels import return_levels
from pipeline.extremes.periods import PeriodTable, period_table
from pipeline.extremes.samples import Events
from pipeline.extremes.settings import Analysis
from pipeline.extremes.storm_2011 import Storm2011, storm_2011
from pipeline.series import Series
from pipeline.stages import design_tables, fit_tables
from pipeline.stages.fit_tables import SAMPLES_A_SERIES
from pipeline.stages.sea_state_tables import Sea, SeaTables, find_seas, sea_tables

if TYPE_CHECKING:
    from pipeline.stages.trends import TrendJob

# Series are fitted this many at a time: enough for numpy to be efficient, few enough to stay in cache.
BATCH = 16

# The series to analyse and, if design sea states are wanted, any other components that need them.
Place = tuple[Series | None, Mapping[str, Series | None] | None]


@dataclass(frozen=True)
class Results:
    """Each table has a `series` column, which counts the series in the order given."""

    records: pd.DataFrame  # a row a series
    fits: pd.DataFrame  # a row a sector
    levels: pd.DataFrame  # a row a sector and return period
    periods: pd.DataFrame  # a row a height band
    peaks: pd.DataFrame  # a row a storm of the design values
    trends: pd.DataFrame  # a row a series, if they were asked for
    plots: list[dict[str, Any]]  # one a series
    rejected: Counter[str]
    remarks: tuple[str, ...]
    seas: SeaTables | None = None  # if they were asked for

    @property
    def notes(self) -> tuple[str, ...]:
        left_out = "; ".join(f"{count:,} where {why}" for why, count in self.rejected.items())
        left_out = left_out.replace("where between", "between")
        return (*self.remarks, f"Left out: {left_out}.") if left_out else self.remarks


def fit_series(
    every_series: Sequence[Series | None], settings: Analysis, design: Design = DEFAULT_DESIGN
) -> Results:
    """A few series, as one batch. None stands for a place without data."""
    return joined([fit_batch(every_series, settings, design)])


def fit_batch(
    batch: Sequence[Series | None],
    settings: Analysis,
    design: Design,
    beside: Mapping[str, Sequence[Series | None]] | None = None,
) -> Results:
    """Give `beside` for the design sea states. It has any other component that needs them, by its name."""
    places = (
        (series, None if beside is None else {name: theirs[n] for name, theirs in beside.items()})
        for n, series in enumerate(batch)
    )
    return fit_places(places, settings, design)


def fit_places(
    places: Iterable[Place], settings: Analysis, design: Design, trend: "TrendJob | None" = None
) -> Results:
    """Each place's series are scanned as they come, and let go. What is found in them is fitted together."""
    scans = [_scan(*place, settings, design, trend) for place in places]
    samples = [sample for scan in scans for sample in scan.events]
    levels = return_levels(samples, settings)
    fits = fit_tables.fit_table(samples, [storm for scan in scans for storm in scan.storms_2011], levels)
    fits["series"] = np.arange(len(samples)) // SAMPLES_A_SERIES
    sectors = [peaks for scan in scans for peaks in scan.peaks]
    heights = fitted_levels(sectors, settings.return_periods, design)
    values = design_values([scan.peaks for scan in scans], settings.return_periods, design, heights)
    highest = np.fmax.reduce(levels.height.reshape(len(scans), -1), axis=1, initial=0)
    return Results(
        records=pd.DataFrame({"series": n, **scan.record} for n, scan in enumerate(scans)),
        fits=design_tables.with_design_fits(fits, sectors, values, levels.height, settings.return_periods),
        levels=design_tables.with_design_levels(
            fit_tables.level_table(fits, levels, settings),
            values,
            [scan.record["period_kind"] for scan in scans],
        ),
        periods=fit_tables.period_rows([scan.periods for scan in scans], highest, settings),
        peaks=design_tables.peak_table(sectors),
        trends=pd.DataFrame([scan.trend for scan in scans] if trend else []).assign(
            series=lambda rows: rows.index
        ),
        plots=[
            {
                "rose": scan.rose,
                "events": fit_tables.plotted_events(scan.events, levels, n * SAMPLES_A_SERIES),
            }
            for n, scan in enumerate(scans)
        ],
        rejected=sum((Counter(scan.rejected) for scan in scans), Counter()),
        remarks=tuple(dict.fromkeys(note for scan in scans for note in scan.record["notes"])),
        seas=sea_tables([scan.seas for scan in scans], heights, settings, design) if scans[0].seas else None,
    )


@dataclass(frozen=True)
class _Scan:
    """All that the fits and the tables need of a place's series, which are many times its size."""

    events: list[Events]  # by sector, as are the next two
    storms_2011: list[Storm2011]
    peaks: list[Peaks]
    seas: dict[str, Sea]
    record: dict[str, Any]
    periods: PeriodTable
    rose: dict[str, Any]
    trend: Mapping[str, Any] | None
    rejected: Mapping[str, int]


def _scan(
    series: Series | None,
    beside: Mapping[str, Series | None] | None,
    settings: Analysis,
    design: Design,
    trend: "TrendJob | None",
) -> _Scan:
    events = find_events(series, settings)
    if beside is None:
        seas, peaks = {}, find_peaks(series, settings, design)
    else:
        seas = find_seas({settings.component: series, **beside}, settings, design)
        peaks = with_own_periods(seas[settings.component].storms[CASES[0]], series)
    return _Scan(
        events=events,
        storms_2011=[storm_2011(series, sample) for sample in events],
        peaks=peaks,
        seas=seas,
        record={
            "years": series.years if series else np.nan,
            "period_kind": series.period_kind if series else None,
            "steep_share": series.steep_share if series else np.nan,
            "flags": record_flags(series, events[-1], settings),
            "notes": series.notes if series else (),
        },
        periods=period_table(series, settings),
        rose=fit_tables.rose_data(series),
        trend=trend.row(series) if trend else None,
        rejected=series.rejected if series else {},
    )


def joined(batches: Sequence[Results]) -> Results:
    """The batches' series, numbered on from one to the next."""
    offsets = np.cumsum([0, *(len(batch.records) for batch in batches[:-1])])

    def table(name: str, owners: Sequence[Any] = batches) -> pd.DataFrame:
        parts = (getattr(owner, name) for owner in owners)
        return pd.concat(
            (rows.assign(series=rows["series"] + n) for rows, n in zip(parts, offsets, strict=True)),
            ignore_index=True,
        )

    records, seas = table("records"), None
    if of_seas := [batch.seas for batch in batches if batch.seas]:
        storms = [own for batch in of_seas for own in batch.storms]
        seas = SeaTables(table("records", of_seas), table("fits", of_seas), table("states", of_seas), storms)
    return Results(
        records=records,
        fits=table("fits"),
        levels=table("levels"),
        periods=fit_tables.with_period_kind(table("periods"), records),
        peaks=table("peaks"),
        trends=table("trends"),
        plots=[plot for batch in batches for plot in batch.plots],
        rejected=sum((batch.rejected for batch in batches), Counter()),
        remarks=tuple(dict.fromkeys(note for batch in batches for note in batch.remarks)),
        seas=seas,
    )
