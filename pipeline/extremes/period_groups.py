"""The period group, given the height (McMillan et al. 2011, Appendix 5, section 1.4)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.errors import AnalysisError
from pipeline.extremes.margins import Margin, fit_margin


@dataclass(frozen=True)
class PeriodGroups:
    edges: np.ndarray  # between the groups, in seconds; each group includes its lower edge
    shares: np.ndarray  # of all records
    margins: tuple[Margin, ...]  # of each group's heights, with its GPD
    band_tops: np.ndarray  # the upper edge of each height band; the last is the highest group threshold
    band_probabilities: np.ndarray  # (bands, groups), counted from the data

    def probabilities(self, heights: np.ndarray) -> np.ndarray:
        """(heights, groups): counted up to the highest threshold; above it, by Bayes' rule from the GPDs.

        Beyond the record they stay as at its greatest height. There the group with the heaviest fitted tail
        would take all, and it may be one of short periods that has never reached such heights.
        """
        greatest = max(margin.data[-1] for margin in self.margins)
        heights = np.minimum(np.atleast_1d(np.asarray(heights, dtype=float)), greatest)
        counted = self.band_probabilities[np.searchsorted(self.band_tops[:-1], heights)]
        weights = np.zeros_like(counted)
        for group, margin in enumerate(self.margins):
            rarity, tail = margin.tail.rarity(heights), margin.tail
            weights[:, group] = (
                self.shares[group] * margin.tail_share * np.exp(-(1 + tail.shape) * rarity) / tail.scale
            )
        return np.where(
            heights[:, None] > self.band_tops[-1], weights / weights.sum(axis=1, keepdims=True), counted
        )

    def simulate(self, heights: np.ndarray, seed: int = 0) -> np.ndarray:
        """A generated group, counted from 0, for each height."""
        chances = self.probabilities(heights).cumsum(axis=1)[:, :-1]
        return (np.random.default_rng(seed).random((len(chances), 1)) >= chances).sum(axis=1)


def fit_period_groups(
    height: np.ndarray,
    period: np.ndarray,
    edges: Sequence[float] = (8, 10, 12, 14, 16),
    percentile: float = 90,
    band_records: int = 2000,
) -> PeriodGroups:
    """Fit a GPD to the heights in each band of period.

    A group with too few heights is joined to the next shorter one.

    Args:
        height: the height of each record, in metres.
        period: the period of each record, in seconds.
        edges: the periods that divide the groups, in seconds.
        percentile: the percentile of each group's heights that is its threshold.
        band_records: the number of records in each band of height, at the lower heights where the
            groups are counted and not fitted.

    Returns:
        The fit, with a distribution for each group in `margins`. Its method `probabilities` gives the chance
        of each group at any height.

    >>> import cfb_swell, numpy
    >>> height, period = numpy.random.default_rng(0).gamma([[2], [9]], size=(2, 5_000))
    >>> len(cfb_swell.fit_period_groups(height, period, edges=[8, 12]).margins)
    3
    """
    height, period = np.asarray(height, dtype=float), np.asarray(period, dtype=float)
    height, period = (values[(height > 0) & np.isfinite(period)] for values in (height, period))
    kept = np.array(edges, dtype=float)
    while True:
        group = np.searchsorted(kept, period, side="right")
        margins = [_margin(height[group == number], percentile) for number in range(len(kept) + 1)]
        if not (thin := [number for number, margin in enumerate(margins) if margin is None]):
            break
        if not len(kept):
            raise AnalysisError("too few records have both a height and a period")
        kept = np.delete(kept, max(0, thin[-1] - 1))
    fitted = tuple(filter(None, margins))
    top = max(margin.threshold for margin in fitted)
    low = np.sort(height[height <= top])
    inner = np.unique(low[band_records - 1 : len(low) - band_records // 2 : band_records])
    band_tops = np.append(inner[inner < low[-1]], top)
    counts = np.zeros((len(band_tops), len(fitted)))
    np.add.at(counts, (np.searchsorted(band_tops, height[height <= top]), group[height <= top]), 1)
    shares = np.bincount(group) / len(group)
    return PeriodGroups(kept, shares, fitted, band_tops, counts / counts.sum(axis=1, keepdims=True))


def _margin(heights: np.ndarray, percentile: float) -> Margin | None:
    try:
        return (
            fit_margin(heights, "gpd", round(float(np.percentile(heights, percentile)), 6))
            if len(heights)
            else None
        )
    except AnalysisError:
        return None
