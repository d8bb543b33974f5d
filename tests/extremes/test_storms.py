from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import cfb_swell
from benchmarks.coverage import PEAKS, RECORDS, coverage
from benchmarks.simulated_seas import GaussianSea, PulsedSea, as_series, autoregressive
from pipeline import data
from pipeline.extremes.diagnostics import probability_table, rose
from pipeline.extremes.distributions import Tail
from pipeline.extremes.distributions.gpd_fit import fit_gpd, gpd_excess
from pipeline.extremes.samples import Samples
from pipeline.extremes.settings import Analysis
from pipeline.extremes.storms import storm_counts, storm_peaks
from pipeline.stages.fit import fit_series
from tests.support import assert_matches, reference, swell_table


def isolated(peaks, years, direction=0.0):
    """Storms of one record each, evenly spread over a calm sea."""
    heights = np.full(round(years * 2922), 0.1)
    heights[np.linspace(0, len(heights) - 1, len(peaks)).astype(int)] = peaks
    return as_series(heights, direction)


def gpd_sample(size, shape, scale):
    return stats.genpareto.ppf((np.arange(size) + 0.5) / size, shape, scale=scale)


def test_nora3_peaks_match_pyextremes_and_r():
    settings = {"analysis.component": "total", "analysis.method": "storm-peaks", "analysis.threshold": 3}
    levels, expected = (
        cfb_swell.site(data.NORA3, settings=settings).levels,
        reference("nora3_total_storm_peaks"),
    )
    assert levels["n_events"].tolist() == expected["n_events"].tolist()
    assert_matches(levels, expected, ["height"], metres=0.002)
    assert_matches(levels.query("sector == 'ALL'"), expected.query("sector == 'ALL'"), metres=0.002)
    assert set(levels.query("sector == 'N'")["status"]) == {"short_tail"}


def test_the_stationary_figures_of_caires():
    assert 3.7 + gpd_excess(0.68, -0.2, np.log(216 / 44 * 100)) == pytest.approx(6.13, abs=0.03)
    assert Tail("gpd", 3.7, 0.68, -0.2).height(np.array(1e3)) == pytest.approx(7.13, abs=0.031)

    def misfit(parameters):
        fit = fit_gpd(Samples.of([gpd_sample(216, *parameters)]))
        return [fit.shape[0] + 0.2, fit.scale[0] - 0.68]

    # Their peaks are not published. From 216 that give their fit, the bounds are near theirs.
    peaks = 3.7 + gpd_sample(216, *optimize.fsolve(misfit, [-0.2, 0.68], epsfcn=1e-6, xtol=1e-4))
    settings = Analysis(method="storm-peaks", threshold=3.7, return_periods=(100,))
    level = fit_series([isolated(peaks, 44)], settings).levels.iloc[-1]
    assert level["height"] == pytest.approx(6.13, abs=0.03)
    np.testing.assert_allclose(level[["storm_lower", "storm_upper"]].tolist(), [5.79, 6.89], atol=0.1)


@given(st.lists(st.tuples(st.integers(1, 60), st.integers(0, 9)), min_size=1, max_size=60))
def test_storms_are_counted_at_every_threshold_at_once(records):
    gaps, heights = np.array(records, dtype=float).T
    thresholds = np.arange(-1, 10.0)
    one_by_one = [len(storm_peaks(gaps.cumsum(), heights, u, 48)) for u in thresholds]
    assert storm_counts(gaps.cumsum(), heights, thresholds, 48).tolist() == one_by_one


def test_a_veering_storm_belongs_to_the_sector_of_its_peak():
    heights, direction = np.full(8766, 1.0), np.zeros(8766)
    heights[[100, 101, 117, 134]], direction[[100, 101, 117, 134]] = [3, 4, 3.5, 3], [0, 60, 120, 180]
    fits = fit_series([as_series(heights, direction)], replace(PEAKS, threshold=2)).fits
    assert fits["n_events"].tolist() == [0, 1, 0, 1, 0, 0, 2]


def test_a_threshold_by_storms_a_year():
    series = GaussianSea(10, 0.95, -0.1).simulate(np.random.default_rng(1))
    assert fit_series([series], replace(PEAKS, threshold="4/year")).fits["n_events"].iloc[-1] == 40


def test_the_automatic_threshold_finds_where_the_gpd_begins():
    body = 3 - np.linspace(0, 1, 1200) ** 2  # crowded just below 3 m, as no GPD is
    peaks = np.random.default_rng(1).permutation([*body, *(3 + gpd_sample(500, -0.1, 0.8))])
    auto = replace(PEAKS, threshold="auto")
    assert 2.95 < fit_series([isolated(peaks, 100)], auto).fits["threshold"][0] < 3.4
    assert fit_series([isolated(1 + gpd_sample(900, -0.1, 0.8), 40)], auto).fits["n_events"][0] == 800


@pytest.mark.parametrize(
    ("sea", "settings"), [(GaussianSea(8, 0.95, -0.1), RECORDS), (PulsedSea(8, -0.1), PEAKS)]
)
def test_the_storm_bounds_hold_the_truth_where_the_published_interval_does_not(sea, settings):
    shares = coverage(sea, settings, runs=200, seed=1)
    assert 0.89 < shares["storm"] < 0.99
    assert shares["published"] < shares["storm"] - 0.08


def test_many_events_from_few_storms_are_flagged():
    for storms, status in ((2, "too_few_storms"), (6, "ok")):
        heights = np.full(8766, 1.0)
        during = np.add.outer(np.arange(storms) * 500, np.arange(60 // storms)).ravel()
        heights[during] = 1 + np.random.default_rng(1).permutation(gpd_sample(60, -0.1, 0.3))
        results = fit_series([as_series(heights)], RECORDS)
        assert (results.levels["status"][0], results.fits["flags"][0]) == (status, "few_storms")


def test_a_sector_above_all_is_flagged():
    peaks = np.concatenate([2 + gpd_sample(20, 0.25, 0.25), 2 + gpd_sample(300, -0.3, 0.8)])
    series = isolated(peaks, 10)
    direction = np.where(np.cumsum(series.height > 1) <= 20, 0.0, 180.0)
    results = fit_series(
        [replace(series, direction=direction)], replace(PEAKS, threshold=2, return_periods=(1000,))
    )
    assert results.levels["height"][0] > results.levels["height"][6]
    assert results.fits["flags"].str.contains("above_all").tolist() == [True, *[False] * 6]


@pytest.mark.parametrize(
    ("stretch", "verdict"), [(1, "good"), (0.05, "overestimated"), (5, "underestimated")]
)
def test_a_wrong_tail_is_named_with_its_sign(stretch, verdict):
    heights = GaussianSea(20, 0.9, -0.1, scale=1).simulate(np.random.default_rng(1)).height
    knee = np.quantile(heights, 0.997)
    bent = np.where(heights > knee, knee + stretch * (heights - knee), heights)
    assert fit_series([as_series(bent)], RECORDS).fits["tail_fit"][0] == verdict


def test_the_qq_band_holds_95_percent_of_independent_points():
    rng, tail = np.random.default_rng(1), Tail("gpd", 0, 1, -0.1)
    tables = [
        probability_table(stats.genpareto.rvs(-0.1, size=50, random_state=rng), tail) for _ in range(300)
    ]
    inside = [(t["observed_low"] < t["observed"]) & (t["observed"] < t["observed_high"]) for t in tables]
    assert np.mean(inside) == pytest.approx(0.95, abs=0.015)


def test_a_rose_counts_by_direction_and_size():
    shares = rose(np.array([0.5, 1.5, 1.5, 0, 2]), np.array([355, 5, 90, 90, np.nan]), np.array([1.0]))
    assert (shares[0, 0], shares[1, 0], shares[1, 4], shares.sum()) == (20, 20, 20, 60)


def test_the_design_storm_recovers_a_known_steepness_and_direction():
    series = GaussianSea(8, 0.9, -0.1).simulate(np.random.default_rng(1))
    series = replace(
        series, period=7 * series.height**0.5, direction=np.where(series.height > 1.5, 350.0, 200.0)
    )
    storm = fit_series([series], RECORDS).fits.iloc[-1]
    np.testing.assert_allclose(
        storm[["period_factor", "period_power", "storm_direction"]].tolist(), [7, 0.5, 350]
    )


def test_weibull_storm_bounds_hold_a_weibull_sea():
    class WeibullSea:
        def simulate(self, rng):
            return as_series(
                stats.weibull_min.isf(stats.norm.sf(autoregressive(rng, 23376, 0.95)), 1.5, 0.1).round(3)
            )

        def true_level(self, years):
            return stats.weibull_min.isf(1 / (2922 * years), 1.5, 0.1)

    shares = coverage(WeibullSea(), replace(RECORDS, distribution="weibull"), runs=100, seed=1)
    assert shares["published"] < 0.6 < 0.88 < shares["storm"]


@pytest.mark.parametrize(
    "choice", [["--method", "storm-peaks", "--threshold", "auto"], ["--distribution", "weibull"]]
)
@pytest.mark.slow
def test_build_and_site_agree_on_each_method(island, run, choice):
    swell_table(4).assign(lon=-30.85, lat=0).to_csv(island.parent / "point.csv", index=False)
    run("build", island, "--hindcast", island.parent / "point.csv", *choice)
    of_site = run("site", island.parent / "point.csv", *choice, "--format", "csv").out.splitlines()[1:]
    node = cfb_swell.query(island.parent / "out", lon=-30.85, lat=0).sites["node_id"][0]
    stored = (island.parent / "out/return_levels.csv").read_text().splitlines()
    assert [line.partition(",")[2] for line in stored if line.startswith(node)] == of_site
    assert of_site[-1].split(",")[10] == "ok"
