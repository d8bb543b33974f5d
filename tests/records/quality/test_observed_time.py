import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cfb_swell
from pipeline.records.quality.sampling import even_step
from pipeline.records.quality.spikes import find_faults
from tests.support import assert_matches, nora3, swell_table


@pytest.fixture
def site(tmp_path):
    def site(table, **settings):
        table.to_csv(tmp_path / "record.csv", index=False)
        return cfb_swell.site(tmp_path / "record.csv", settings=settings)

    return site


def faults(heights, step=1, is_partition=False):
    found = find_faults(np.arange(len(heights)) * step, heights, is_partition=is_partition)
    return {reason: np.flatnonzero(where).tolist() for reason, where in found.items() if where.any()}


def minutes(values):
    return np.datetime64("2000-01-01", "s") + np.asarray(values) * np.timedelta64(60, "s")


def test_a_gap_of_years_is_not_time(site):
    table = swell_table(11)
    with_gap = table[~table["time"].dt.year.between(2003, 2006)]
    closed = with_gap.assign(time=table["time"][: len(with_gap)].to_numpy())
    first, second = site(with_gap), site(closed)
    assert first.years == second.years == pytest.approx(7, abs=0.01)
    assert_matches(first.levels, second.levels, ("height", "half_width", "threshold"), metres=0)


@pytest.mark.parametrize("hourly_years", [(2007, 2010), (2000, 2008)])
@pytest.mark.slow
def test_a_change_of_time_step_gives_the_levels_of_the_coarser(site, hourly_years):
    table = swell_table(11, step=1)
    on_three = table["time"].dt.hour % 3 == 0
    mixed, even = site(table[on_three | table["time"].dt.year.between(*hourly_years)]), site(table[on_three])
    assert mixed.years == even.years
    assert_matches(mixed.levels, even.levels, metres=0)
    assert any("thinned to every 3 hours" in note for note in mixed.notes)


@given(st.sampled_from([10, 30, 60, 180, 360]), st.floats(0, 0.5), st.integers(0, 1000))
def test_dropouts_are_gaps_and_not_a_coarser_step(step, lost, seed):
    kept = np.flatnonzero(np.random.default_rng(seed).random(3000) > lost)
    found, keep = even_step(minutes(kept * step))
    assert (found * 60, keep.all()) == (pytest.approx(step), True)


def test_jitter_and_a_shift_of_phase_lose_nothing():
    jittered = np.arange(2000) * 30 + np.random.default_rng(1).integers(-1, 2, 2000)
    step, keep = even_step(minutes(np.concatenate([jittered, 60_015 + np.arange(2000) * 30])))
    assert (step, keep.all()) == (0.5, True)


def test_extra_records_in_storms_do_not_count_twice():
    step, keep = even_step(minutes(np.union1d(np.arange(5000) * 180, 90_000 + np.arange(200) * 30)))
    assert (step, keep.sum()) == (3, 5000)


def test_impossible_values_are_counted_and_never_fitted(site, tmp_path):
    table = swell_table(4, step=1)
    planted = {
        100: -0.5,
        2000: 31.0,
        3000: 9.97e36,
        4000: -999,
        5000: 9.99,
        5001: 9.99,
        9000: 14.0,
        9001: 13.0,
    }
    spoilt = table.copy()
    spoilt.loc[list(planted), "swell_height"] = list(planted.values())
    assert_matches(site(table.drop(index=list(planted))).levels, site(spoilt).levels, metres=0)
    assert cfb_swell.inspect(tmp_path / "record.csv")["components"]["swell"]["rejected"] == {
        "height is negative": 1,
        "height is impossibly high": 1,
        "height is a missing-value code": 4,
        "height is a spike": 2,
    }


@pytest.mark.parametrize("step", [1, 3, 6, 24])
@pytest.mark.parametrize("component", ["swell", "wind_sea", "total"])
def test_no_real_storm_is_taken_for_a_spike(step, component):
    heights = nora3()[f"{component}_height"].to_numpy()[::step]
    assert faults(heights, step, component != "total") == {}


def test_a_spike_below_the_greatest_storm_is_still_found_in_a_total():
    heights = nora3()["total_height"].to_numpy().copy()
    heights[0] += 3
    heights[5000] += 3.5
    assert faults(heights) == {"height is a spike": [0, 5000]}


def test_files_of_one_buoy_join_and_those_of_two_do_not(tmp_path):
    table = swell_table()
    for name, rows, lon in (("a", table[:3000], 1.0), ("b", table[3000:], 1.01)):
        rows.assign(lon=lon, lat=53).to_csv(tmp_path / f"{name}.csv", index=False)
    assert cfb_swell.inspect(tmp_path)["records"] == len(table)
    pd.concat([table[:3000].assign(lon=1.005, lat=53)]).to_csv(tmp_path / "c.csv", index=False)
    assert cfb_swell.inspect(tmp_path)["points"] == 2


@pytest.mark.parametrize(
    ("records", "height", "reason"),
    [(8, 25.5, "height is a spike"), (720, 3.33, "height is stuck"), (9000, 0, "height is zero for a month")],
)
def test_a_run_of_one_value_is_a_fault(records, height, reason):
    heights = nora3()["total_height"].to_numpy().copy()
    heights[1000 : 1000 + records] = height
    assert faults(heights) == {reason: list(range(1000, 1000 + records))}


def test_heights_rounded_to_a_decimetre_give_the_same_levels(site):
    table = swell_table(11)
    fine, coarse = site(table), site(table.round({"swell_height": 1}))
    assert set(coarse.flags) - set(fine.flags) == {"rounded_heights"}
    np.testing.assert_allclose(coarse.levels["height"][-14:], fine.levels["height"][-14:], rtol=0.06)


def test_heights_that_change_their_name_are_counted_as_unused(tmp_path):
    table = swell_table()[["time", "swell_height"]]
    table[:4000].to_csv(tmp_path / "a.csv", index=False)
    table[4000:].set_axis(["time", "VHM0_SW1"], axis=1).to_csv(tmp_path / "b.csv", index=False)
    assert list(cfb_swell.inspect(tmp_path)["components"]["swell"]["rejected"].values()) == [
        len(table) - 4000
    ]
