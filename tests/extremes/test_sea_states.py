"""The design sea states, against known truths, real records and their own guards."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cfb_swell
from benchmarks import real_seas
from benchmarks import sea_states as benchmark
from benchmarks.simulated_seas import as_series
from pipeline import data
from pipeline.extremes.design import sea_states as module
from pipeline.extremes.design.peaks import packed, unpacked
from pipeline.extremes.design.sea_states import sea_states
from pipeline.extremes.design.settings import Design
from pipeline.extremes.design.storm_checks import renamed_storms, storms_at_edge
from pipeline.extremes.design.storms import despiked_period, find_peaks, find_storms
from pipeline.extremes.settings import Analysis
from tests.support import EXTERNAL, ROOT, external, nora3


def sea(years, seed, lengthening=0.15):
    """Thirty storms a year, of three records each, from any direction. T/√H is lognormal."""
    rng, size = np.random.default_rng(seed), round(years * 2922)
    height, direction, stretch = np.full(size, 0.1), np.full(size, 180.0), np.ones(size)
    tops = np.linspace(5, size - 5, round(30 * years)).astype(int)
    storm = (
        1 + rng.exponential(0.6, len(tops)),
        rng.uniform(0, 360, len(tops)),
        rng.lognormal(0, lengthening, len(tops)),
    )
    for offset, share in zip((-1, 0, 1), (0.8, 1, 0.9), strict=True):
        height[tops + offset], direction[tops + offset], stretch[tops + offset] = share * storm[0], *storm[1:]
    return replace(as_series(height.round(3), direction), period=(5 * np.sqrt(height) * stretch).round(2))


def states(series, years=(10, 100)):
    return sea_states([find_storms(series, Analysis(), Design())], years, Design())


def test_at_one_steepness_the_three_sea_states_are_one():
    found = states(sea(20, 0, lengthening=0))
    np.testing.assert_allclose(found.height, found.height[..., :1].repeat(3, axis=-1), rtol=0.01)
    np.testing.assert_allclose(found.period, 5 * np.sqrt(found.height), atol=0.15)


@pytest.mark.parametrize(("case", "power"), [(1, 2), (2, 8)])
def test_each_sea_state_has_the_true_return_level_of_its_response(case, power):
    rng = np.random.default_rng(1)
    height = 1 + rng.exponential(0.6, 3_000_000)
    response = height * (5 * np.sqrt(height) * rng.lognormal(0, 0.15, len(height))) ** power
    found = [states(sea(60, seed), [10]) for seed in range(16)]  # one record alone is some 4% out
    ours = np.array([one.height[-1, 0, case] * one.period[-1, 0, case] ** power for one in found])
    assert np.mean((ours / np.quantile(response, 1 - 1 / 300)) ** (1 / power)) == pytest.approx(1, abs=0.03)


def test_no_result_depends_on_the_reference_steepness(monkeypatch):
    usual = states(sea(10, 3))
    monkeypatch.setattr(module, "REFERENCE_SECONDS", 4.0)
    other = states(sea(10, 3))
    np.testing.assert_allclose(other.height, usual.height, atol=0.003)
    np.testing.assert_allclose(other.period, usual.period, atol=0.11)


@given(st.integers(0, 10_000), st.floats(0.05, 0.3))
@settings(max_examples=15)
def test_no_sectors_response_is_above_alls_and_no_height_above_the_design_height(seed, lengthening):
    found = states(sea(5, seed, lengthening))
    assert not (found.height > found.height[..., :1]).any()
    for power in (0, 2, 8):
        response = found.height * found.period**power
        assert not (response[:-1] > response[-1].max(axis=-1, keepdims=True) * (1 + 1e-6)).any()


def test_periods_are_capped_by_their_running_median_as_pandas_finds_it():
    rng = np.random.default_rng(4)
    time = np.datetime64("2000-01-01", "s") + 3600 * np.flatnonzero(rng.random(3000) < 0.8)
    period = np.where(rng.random(len(time)) < 0.05, np.nan, rng.lognormal(2.3, 0.25, len(time)))
    series = replace(as_series(np.ones(len(time))), time=time, period=period, step_hours=1)
    median = pd.Series(period, time).rolling("7h", center=True).median()
    np.testing.assert_allclose(despiked_period(series), np.minimum(period, 1.25 * median), atol=0.0051)


def test_time_without_a_period_is_not_observed():
    whole = sea(20, 5)
    early = np.arange(len(whole.time)) < len(whole.time) / 2
    holed, half = (
        states(replace(whole, period=np.where(early, whole.period, np.nan))),
        states(real_seas.part(whole, early)),
    )
    response = [found.height[-1, :, 1] * found.period[-1, :, 1] ** 2 for found in (holed, half)]
    np.testing.assert_allclose(*response, rtol=0.015)


def test_a_record_without_periods_keeps_its_design_height_and_says_why_it_has_no_more():
    whole = sea(8, 6)
    found = states(replace(whole, period=np.full(len(whole.time), np.nan)))
    assert set(found.status.ravel()) == {"no_period"}
    np.testing.assert_array_equal(found.height[..., 0], states(whole).height[..., 0])
    assert np.isnan(found.height[..., 1:]).all()


def test_storms_are_stored_without_loss():
    series = sea(4, 7)
    series = replace(
        series,
        time=series.time - np.timedelta64(60 * 365, "D"),
        direction=np.where(series.height > 3, np.nan, series.direction),
    )
    every = find_storms(series, Analysis(), Design())["long"]
    for peaks, arrays in zip(every, unpacked(packed(every), [len(p.height) for p in every]), strict=True):
        for name, values in arrays.items():
            np.testing.assert_allclose(values, getattr(peaks, name), atol=1e-9, rtol=0)


def test_storms_at_a_sectors_edge_are_counted():
    (peaks, *_) = find_peaks(sea(20, 8), Analysis(), Design())
    assert storms_at_edge(replace(peaks, direction=np.full(len(peaks.height), 333.0))) == 5
    assert storms_at_edge(replace(peaks, direction=np.full(len(peaks.height), 20.0))) == 0


@pytest.mark.parametrize(
    ("swell", "total", "count"),
    [
        ([0.2, 3.3, 0.2], [3.9, 3.9, 3.9], 1),
        ([0.2, 3.3, 0.2], [0.3, 3.4, 0.3], 0),
        ([3.0, 3.3, 3.1], [3.9, 3.9, 3.9], 0),
    ],
)
def test_a_swell_that_leaps_under_a_steady_total_is_renamed_storm_sea(swell, total, count):
    swell, total = (as_series(np.array(heights)) for heights in (swell, total))
    peaks = replace(
        find_peaks(swell, Analysis(), Design())[-1], height=swell.height[1:2], hours=swell.hours[1:2]
    )
    assert renamed_storms(peaks, swell, total) == count


@pytest.fixture(scope="module")
def norfolk():
    return cfb_swell.site(data.NORA3, return_periods=100)


def test_norfolks_swell_is_as_an_independent_trial_of_the_recipe_found(norfolk):
    found = norfolk.sea_states.query("component == 'swell' and sector == 'ALL'")
    np.testing.assert_allclose(
        found[["height", "period"]], [[4.0, 15.9], [3.6, 17.9], [1.8, 22.2]], atol=0.051
    )


def test_the_total_sea_beside_the_swell_is_that_of_its_own_analysis_with_the_best_period(norfolk):
    alone = cfb_swell.site(data.NORA3, return_periods=100, settings={"analysis.component": "total"})
    pd.testing.assert_frame_equal(
        norfolk.sea_states.query("component == 'total'").reset_index(drop=True), alone.sea_states
    )
    assert (set(alone.sea_states["period_kind"]), alone.period_kind) == ({"Tp"}, "Tz")


@pytest.mark.parametrize("kinds", [("Tz", "Tm01"), ("Tz", "Tm01", "Tp"), ("Tz", "Tp", "Tm10")])
def test_the_best_period_on_record_is_used(kinds):
    table = nora3()[: 3 * 8766 : 3]
    frame = pd.DataFrame(
        {
            "Hs": table["total_height"],
            **{kind: table["total_period"] * (1 + n / 4) for n, kind in enumerate(kinds)},
        }
    )
    result = cfb_swell.site(frame.set_index(table["time"]), settings={"analysis.component": "total"})
    highest = result.sea_states.query("case == 'highest' and sector == 'ALL'")
    assert set(highest["period_kind"]) == {kinds[-1].replace("Tm10", "Tm-1,0")}
    typical = result.levels.query("sector == 'ALL'")["design_typical_period"]
    np.testing.assert_allclose(highest["period"], typical * (1 + (len(kinds) - 1) / 4), atol=0.15)


@pytest.mark.parametrize("how", ["1D", "12h", "MS"])
def test_a_coarse_record_gets_no_design_values_unless_they_are_asked_for(how, run, tmp_path):
    nora3().set_index("time")[["swell_height", "swell_period"]].resample(how).mean().to_csv(
        tmp_path / "means.csv"
    )
    refused = cfb_swell.site(tmp_path / "means.csv")
    assert set(refused.levels["design_status"]) == set(refused.sea_states["status"]) == {"coarse_record"}
    assert "design.allow_coarse=true" in run("site", tmp_path / "means.csv").out
    rows = run(
        "site", tmp_path / "means.csv", "--set", "design.allow_coarse=true", "--sea-states", "--format", "csv"
    ).out
    assert ",ok," in rows
    assert {"WARNING: storm peaks are missed" in row for row in rows.splitlines()[1:]} == {True}


def test_a_six_hourly_record_is_fitted():
    assert "ok" in set(cfb_swell.site(nora3()[::6]).levels["design_status"])


@pytest.fixture(scope="module")
def real_records():
    external("long_records/*.csv.gz")
    return list(real_seas.records(EXTERNAL))


@pytest.mark.slow
@pytest.mark.xdist_group("real_records")
def test_on_real_records_the_worst_sea_state_is_passed_as_often_as_it_claims(real_records):
    table = benchmark.scored(real_records)
    ratios = benchmark.over_claimed(table[~table["is_hurricane_coast"]], "design")
    assert ratios.iloc[0].between(0.7, 1.4).all()
    assert any(
        benchmark.markdown(ratios) in page.read_text(encoding="utf-8") for page in ROOT.glob("docs/**/*.md")
    )


@pytest.mark.slow
@pytest.mark.xdist_group("real_records")
def test_the_manual_gives_the_figures_that_the_benchmark_of_real_seas_prints(real_records, capsys):
    real_seas.report(real_records)
    rows = [line for line in capsys.readouterr().out.splitlines() if line.startswith("|")]
    manual = {
        line for page in ROOT.glob("docs/**/*.md") for line in page.read_text(encoding="utf-8").splitlines()
    }
    assert len(rows) > 20
    assert [row for row in rows if row not in manual] == []


@pytest.mark.slow
@pytest.mark.xdist_group("real_records")
def test_the_spikes_in_bidefords_tp_set_no_sea_state(real_records):
    (series,) = (series for _, name, series in real_records if "Bideford" in name)
    found = states(series, [100])
    assert (series.best_period_kind, np.nanmax(series.best_period) > 26) == ("Tp", True)
    assert found.period[-1].max() <= 26
    for power in (0, 2, 8):
        response = found.height * found.period**power
        assert np.nanmax(response[:-1]) <= response[-1].max()


@pytest.mark.parametrize(
    ("blanked", "status"),
    [
        ("swell_height > 2.6", "no_period"),
        ("time.dt.month in (11, 12, 1, 2)", "no_period"),
        ("index % 3 == 0", "ok"),
    ],
)
@pytest.mark.slow
def test_periods_that_are_missing_in_storms_give_no_long_seas(blanked, status):
    table = nora3().iloc[:, :4]
    table.loc[table.eval(blanked), "swell_period"] = np.nan
    seas = cfb_swell.site(table, return_periods=100).sea_states.query("sector == 'ALL'")
    assert seas["status"].tolist()[1:] == [status] * 2
    assert seas["height"].iloc[0] == pytest.approx(4.02, abs=0.005)
