"""One variable's whole distribution, and transforms to and from the standard normal."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from pipeline.errors import AnalysisError
from pipeline.extremes.diagnostics import probability_table
from pipeline.extremes.distributions import Tail
from pipeline.extremes.distributions.gpd import REGULAR_SHAPE
from pipeline.extremes.distributions.gpd_fit import GpdFit, fit_gpd
from pipeline.extremes.distributions.weibull_fit import WeibullFit, fit_weibull
from pipeline.extremes.events import MIN_DISTINCT_HEIGHTS
from pipeline.extremes.samples import Samples

MIN_EVENTS = 15


@dataclass(frozen=True)
class Margin:
    """The data themselves up to a threshold (0, for the Weibull), and a fitted tail above it."""

    data: np.ndarray  # sorted
    threshold: float
    tail: Tail
    _fit: GpdFit | WeibullFit

    @property
    def tail_share(self) -> float:
        return float(np.mean(self.data > self.threshold))

    @property
    def covariance(self) -> np.ndarray:
        """Of scale and shape for the GPD; of location, scale and shape for the Weibull."""
        return self._fit.covariance[0] if isinstance(self._fit, GpdFit) else self._fit.covariance

    def return_levels(self, years: np.ndarray, records_a_year: float) -> pd.DataFrame:
        """With delta-method standard errors, which take the data as independent."""
        years = np.atleast_1d(np.asarray(years, dtype=float))
        events = np.where((count := years * records_a_year * self.tail_share) > 1, count, np.nan)
        error = self._fit.standard_error(events[None])[0] if self.tail.shape > REGULAR_SHAPE else np.nan
        return pd.DataFrame(
            {"return_period": years, "height": self.tail.height(np.log(events)), "standard_error": error}
        )

    def probability_table(self) -> pd.DataFrame:
        """For PP and QQ plots."""
        return pd.DataFrame(probability_table(self.data[self.data > self.threshold], self.tail))

    def to_normal(self, values: np.ndarray) -> np.ndarray:
        values = np.asarray(values, dtype=float)
        rank = sum(np.searchsorted(self.data, values, side=side) for side in ("left", "right")) / 2
        beyond = np.where(
            values > self.threshold,
            self.tail_share * np.exp(-self.tail.rarity(values)),
            1 - rank / len(self.data),
        )
        return np.where(np.isnan(values), np.nan, -ndtri(beyond.clip(max=1 - 0.5 / len(self.data))))

    def from_normal(self, normal: np.ndarray) -> np.ndarray:
        beyond = ndtr(-np.asarray(normal, dtype=float))
        body = np.quantile(self.data, 1 - beyond, method="inverted_cdf")
        tail = self.tail.height(np.log(self.tail_share / np.minimum(beyond, self.tail_share)))
        return np.where(beyond < self.tail_share, np.maximum(tail, 0), body)


def fit_margin(data: np.ndarray, distribution: str = "gpd", threshold: float | None = None) -> Margin:
    """Fit one variable's distribution: the data themselves up to a threshold, and a fitted tail above it.

    Args:
        data: heights in metres, without NaN.
        distribution: "gpd", or "weibull".
        threshold: in metres. By default the 90th percentile for the GPD, and 0 for the Weibull.

    Returns:
        The fit, with the parameters of its `tail`, and the methods `return_levels`, `to_normal` and
        `from_normal`.

    >>> import cfb_swell, numpy
    >>> round(cfb_swell.fit_margin(numpy.random.default_rng(0).exponential(size=50_000)).tail.scale, 1)
    1.0
    """
    data = np.sort(np.asarray(data, dtype=float))
    if distribution not in ("gpd", "weibull") or not len(data) or not np.isfinite(data).all():
        raise AnalysisError("a margin needs data without NaN, and the distribution gpd or weibull")
    if threshold is None:
        threshold = 0.0 if distribution == "weibull" else round(float(np.percentile(data, 90)), 6)
    events = data[data > threshold]
    if len(events) < MIN_EVENTS or len(np.unique(events)) < MIN_DISTINCT_HEIGHTS:
        raise AnalysisError(
            f"too few different heights are above {threshold:g} m to fit; {MIN_EVENTS} are needed"
        )
    if distribution == "weibull" and (weibull := fit_weibull(events)):
        return Margin(
            data, threshold, Tail("weibull", weibull.location, weibull.scale, weibull.shape), weibull
        )
    if distribution == "gpd" and (gpd := fit_gpd(Samples.of([events - threshold]))).has_maximum[0]:
        return Margin(data, threshold, Tail("gpd", threshold, float(gpd.scale[0]), float(gpd.shape[0])), gpd)
    raise AnalysisError(
        f"the {distribution} likelihood has no maximum for these heights; try the other distribution"
    )
