"""The optional stage that tests each node for a trend."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pipeline.errors import ConfigError
from pipeline.extremes.events import find_events
from pipeline.extremes.settings import Analysis, TrendModel, TrendSettings
from pipeline.extremes.status import Status
from pipeline.extremes.trend import TIME_TERMS, Trend, fit_trend
from pipeline.records.naming.options import ReadOptions
from pipeline.series import Series
from pipeline.tables.covariates import read_covariates, term_name

if TYPE_CHECKING:  # workers load this module, and need no libraries of geography
    from pipeline.config.schema import Config


@dataclass(frozen=True)
class TrendJob:
    """All that is needed to fit one series."""

    settings: TrendSettings
    analysis: Analysis
    model: TrendModel
    covariates: pd.DataFrame | None

    @classmethod
    def of(cls, config: "Config") -> "TrendJob":
        trend = config.trend
        model = TrendModel(tuple(map(term_name, trend.location)), tuple(map(term_name, trend.scale)))
        terms = [term for term in dict.fromkeys(model.location + model.scale) if term not in TIME_TERMS]
        if trend.covariates and not terms:
            raise ConfigError(
                f"{trend.covariates}: no term uses it; name its column in --location or --scale"
            )
        options = ReadOptions(date_order=config.hindcast.date_order)
        covariates = read_covariates(trend.covariates, terms, options) if trend.covariates else None
        return cls(
            trend,
            replace(
                config.analysis,
                method="storm-peaks",
                distribution="gpd",
                threshold=trend.threshold,
                threshold_by_sector=False,
            ),
            model,
            covariates,
        )

    def fit(self, series: Series | None) -> Trend | Status:
        peaks = next(
            sample for sample in find_events(series, self.analysis) if sample.sector == self.settings.sector
        )
        return peaks.status if series is None else fit_trend(series, peaks, self.model, self.covariates)

    def levels(self, trend: Trend, return_periods: tuple[float, ...]) -> pd.DataFrame:
        """For the chosen year (by default the record's last), then for the design life."""
        year = self.settings.year or trend.last_year
        given = {term_name(name): value for name, value in self.settings.given.items()}
        return pd.concat(
            (
                trend.levels(range(first, last + 1), return_periods, given).assign(
                    first_year=first, last_year=last
                )
                for first, last in [(year, year), *filter(None, [self.settings.design_life])]
            ),
            ignore_index=True,
        )

    def row(self, series: Series | None) -> dict[str, object]:
        """One series' line of trends.csv."""
        trend = self.fit(series)
        if isinstance(trend, Status):
            return {"sector": self.settings.sector, "status": trend.value, "p_value": np.nan}
        level = self.levels(trend, (self.settings.return_period,)).iloc[-1]
        row = {
            "sector": self.settings.sector,
            "status": level["status"],
            "p_value": trend.tests["p_value"].iloc[0],
        }
        row["n_storms"] = len(trend.sample.heights)
        for parameter, term, estimate, error in trend.coefficients().query("term != 'constant'").to_numpy():
            row |= {f"{parameter}_{term}": estimate, f"{parameter}_{term}_error": error}
        return row | level.drop("status").to_dict()


def with_discoveries(trends: pd.DataFrame, false_discovery_rate: float) -> pd.DataFrame:
    """Of many nodes, some pass a test by chance. `q_value` allows for it (Benjamini and Hochberg 1995)."""
    from scipy.stats import false_discovery_control  # slow to load

    tested = trends["p_value"].dropna()
    q_value = pd.Series(false_discovery_control(tested) if len(tested) else np.nan, index=tested.index)
    table = trends.copy()
    table.insert(table.columns.get_loc("p_value") + 1, "q_value", q_value)
    table.insert(
        table.columns.get_loc("q_value") + 1, "significant", table["q_value"] <= false_discovery_rate
    )
    return table
