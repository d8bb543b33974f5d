"""The correlation of two variables in their upper tails, by a censored bivariate normal likelihood."""

from dataclasses import dataclass

import numpy as np
from scipy import integrate, optimize
from scipy.special import log_ndtr, ndtr

from pipeline.errors import AnalysisError

MIN_EXCEEDANCES = 15
LIMIT = 0.999
STEP = 1e-4


@dataclass(frozen=True)
class Correlation:
    rho: float
    standard_error: float  # as if the records were independent
    block_error: float  # from the scatter between blocks of records; NaN without blocks
    both_above: int

    def simulate(self, size: int, seed: int = 0) -> np.ndarray:
        """Two columns of generated values, on standard normal margins."""
        first, noise = np.random.default_rng(seed).standard_normal((2, size))
        return np.column_stack([first, self.rho * first + np.sqrt(1 - self.rho**2) * noise])


def fit_correlation(
    first: np.ndarray, second: np.ndarray, thresholds: tuple[float, float], blocks: np.ndarray | None = None
) -> Correlation:
    """Fit the correlation between the upper tails of two variables.

    The likelihood is censored: all that it takes from a value below its threshold is that it is below.

    Args:
        first: one variable, transformed to a standard normal distribution.
        second: the other variable at the same times, transformed likewise.
        thresholds: a threshold for each transformed variable.
        blocks: a label for each value, such as its month. Values with different labels are taken to be
            independent.

    Returns:
        The fit, with the correlation `rho`, its `standard_error` and, if blocks were given, its
        `block_error`.

    >>> import cfb_swell, numpy
    >>> first, noise = numpy.random.default_rng(0).normal(size=(2, 20_000))
    >>> round(cfb_swell.fit_correlation(first, 0.6 * first + 0.8 * noise, (1, 1)).rho, 1)
    0.6
    """
    first, second = np.asarray(first, dtype=float), np.asarray(second, dtype=float)
    if first.shape != second.shape or not np.isfinite(first + second).all():
        raise AnalysisError("the two variables must be finite and of one length")
    u, v = thresholds
    blocks = None if blocks is None else np.asarray(blocks)
    above_u, above_v = first > u, second > v
    if min(above_u.sum(), above_v.sum()) < MIN_EXCEEDANCES:
        raise AnalysisError(f"fewer than {MIN_EXCEEDANCES} values are above a threshold; lower it")
    both, only_first, only_second = above_u & above_v, above_u & ~above_v, above_v & ~above_u
    x, y, lone_x, lone_y = first[both], second[both], first[only_first], second[only_second]

    def log_likelihoods(rho: float) -> np.ndarray:
        """Each record's, without the terms that do not depend on rho."""
        spread = np.sqrt(1 - rho**2)
        terms = np.full(len(first), np.log(max(_both_below(u, v, rho), 1e-300)))
        terms[both] = -np.log(spread) - (y - rho * x) ** 2 / (2 * spread**2)
        terms[only_first] = log_ndtr((v - rho * lone_x) / spread)
        terms[only_second] = log_ndtr((u - rho * lone_y) / spread)
        return terms

    best = optimize.minimize_scalar(
        lambda rho: -log_likelihoods(rho).sum(), bounds=(-LIMIT, LIMIT), options={"xatol": 1e-7}
    )
    below, at, above = (log_likelihoods(best.x + step) for step in (-STEP, 0, STEP))
    information = -(below - 2 * at + above).sum() / STEP**2
    if abs(best.x) > LIMIT - 1e-3 or information < 1:  # at the edge, or flat: the data set no value
        return Correlation(np.nan, np.nan, np.nan, int(both.sum()))
    error, block_error = information**-0.5, np.nan
    if blocks is not None:
        scores = np.bincount(np.unique(blocks, return_inverse=True)[1], (above - below) / (2 * STEP))
        block_error = max(error, np.sqrt(np.sum(scores**2)) / information)
    return Correlation(float(best.x), float(error), float(block_error), int(both.sum()))


def _both_below(u: float, v: float, rho: float) -> float:
    """The bivariate normal distribution function, whose derivative by rho is the density (Plackett 1954)."""

    def density(angle: float) -> float:
        return np.exp(-(u**2 - 2 * u * v * np.sin(angle) + v**2) / (2 * np.cos(angle) ** 2)) / (2 * np.pi)

    return ndtr(u) * ndtr(v) + integrate.quad(density, 0, np.arcsin(rho), epsabs=1e-13)[0]
