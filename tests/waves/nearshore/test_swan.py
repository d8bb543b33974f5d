import json
import os
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis.extra.numpy import arrays

import cfb_swell
from pipeline.waves.nearshore.swan.domain import open_segments
from pipeline.waves.nearshore.swan.tables import read_swan_table
from tests.support import ISLAND, external, nora3, write_land, write_raster

SITE, OFFSHORE = (-30.36, 0), (-30.6, 0.05)
STORM = dict(sectors=["ALL"], height=4, tp=14, direction=250)


@pytest.fixture
def settings(_built_island):
    files = {"land": _built_island / "land.geojson", "bathymetry.file": _built_island / "seabed.tif"}
    return files | {"nearshore.swan.grid_km": 2}


@pytest.fixture
def case(tmp_path):
    return tmp_path / "a case"


@pytest.fixture
def record(tmp_path, case, settings):
    """Writes a case from a table. `steady` is ten days of it."""

    def record(table, more=None, **options):
        table.assign(lon=OFFSHORE[0], lat=OFFSHORE[1]).to_csv(tmp_path / "offshore.csv", index=False)
        cfb_swell.write_swan_record(
            case, tmp_path / "offshore.csv", site=SITE, settings=settings | (more or {}), **options
        )

    return record


def steady():
    time = pd.date_range("2020-01-01", periods=80, freq="3h")
    height = 2 + np.sin(np.arange(80) / 5).round(2)
    waves = dict(total_height=height, total_tz=7.77, total_direction=250)
    return pd.DataFrame(dict(time=time, **waves, wind_speed=10, wind_direction=270))


def words(case, start):
    lines = (case / "INPUT").read_text().splitlines()
    return [line.removeprefix(start).split() for line in lines if line.startswith(start)]


def seabed(case):
    west, south, _, columns, rows, east, north = map(float, words(case, "INPGRID BOTTOM REGULAR")[0][:7])
    lon, lat = np.meshgrid(west + east * np.arange(columns + 1), south + north * np.arange(rows + 1))
    return lon, lat, np.array((case / "bottom.dep").read_text().split(), dtype=float).reshape(lon.shape)


def test_the_bottom_is_the_true_seabed_the_right_way_round(case, answers, settings):
    off_centre = replace(answers, sites=answers.sites.assign(site_lon=-30.3, site_lat=0.2))
    cfb_swell.write_swan_storm(case, off_centre, settings=settings, **STORM)
    lon, lat, bottom = seabed(case)
    true = 100 * (np.hypot(lon + 30, lat) - 0.3)
    np.testing.assert_allclose(bottom[true > 1], true[true > 1], atol=0.1)
    assert (bottom[true < -0.1] == -999).all()
    extent = [float(word) for word in words(case, "CGRID REGULAR")[0][:5]]
    assert extent == pytest.approx([lon.min(), lat.min(), 0, np.ptp(lon), np.ptp(lat)], abs=1e-9)


def test_a_storm_case_has_the_settings_of_caires(case, answers, settings):
    cfb_swell.write_swan_storm(case, answers, wind=(26, 300), settings=settings, **STORM)
    text = (case / "INPUT").read_text()
    for command in (
        "CIRCLE 36 0.03 1 36",
        "GEN3 KOMEN",
        "TRIAD",
        "PROP BSBT",
        "WIND 28.60 300.0",
        "NAUTICAL",
    ):
        assert command in text
    assert {tuple(line[-5:]) for line in words(case, "BOUNDSPEC")} == {
        ("PAR", "4.00", "14.00", "250.0", "20")
    }
    assert "OFF QUAD" not in text
    assert "DEMONSTRATION" in text
    assert max(map(len, text.splitlines())) <= 120


@pytest.mark.parametrize(("physics", "keyword"), [("WAM4", "JANSSEN"), ("westhuysen", "WESTHUYSEN")])
def test_a_storm_runs_from_the_command_line(run, swan, case, _built_island, physics, keyword):
    command = ["nearshore", _built_island / "out", "--config", _built_island / "island.yaml", "--swan", case]
    command += "--lon -30.34 --lat 0 --direction 250 --height 4 --tp 14 --depth 9 --format json".split()
    result = json.loads(run(*command, "--physics", physics, "--set", "nearshore.swan.water_level=2").out)
    [point] = result["points"]
    assert words(case, "GEN3") == [[keyword]]
    assert (point["height"], point["direction"], point["source"]) == (2, 250, "DEMONSTRATION")
    assert point["depth"] == pytest.approx(2 + 100 * (-30.3 - point["lon"]), abs=0.1)
    assert 9 <= point["depth"] < 10
    assert "SWAN warns: a remark" in result["notes"]
    assert "is not an empty folder" in run(*command, expect=2).err


def test_a_case_waits_for_swan_and_is_never_run_over(run, swan, case, answers, settings, monkeypatch):
    monkeypatch.setenv("PATH", "")
    cfb_swell.write_swan_storm(case, answers, settings=settings, **STORM)
    assert "Not yet run" in run("nearshore", "--swan", case).out
    assert "Not yet run" in cfb_swell.run_swan(case)._repr_html_()
    too_late = run("nearshore", "--swan", case, "--set", "nearshore.swan.water_level=3", expect=2)
    assert "already written" in too_late.err
    with pytest.raises(cfb_swell.SwanError, match="not a program"):
        cfb_swell.run_swan(case, settings={"nearshore.swan.executable": case / "absent"})
    assert cfb_swell.run_swan(case, settings={"nearshore.swan.executable": swan}).has_run
    monkeypatch.setenv("STAND_IN_FAULT", "crash")
    assert cfb_swell.run_swan(case, settings={"nearshore.swan.executable": swan}).points["height"][0] == 2

    os.utime(case / "PRINT", (0, 0))
    with pytest.raises(cfb_swell.SwanError, match="changed since SWAN ran"):
        cfb_swell.run_swan(case)
    (case / "INPUT").write_text((case / "INPUT").read_text().replace("NAUTICAL", "$ NAUTICAL"))
    with pytest.raises(cfb_swell.SwanError, match="directions would be misread"):
        cfb_swell.run_swan(case)


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("crash", "status 1.*Segmentation fault"),
        ("error", "No start of computation"),
        ("unconverged", "did not converge: 97.25%.*between 1.90 and 2.10 m at site"),
        ("dry", "found the point dry"),
    ],
)
def test_a_bad_run_gives_no_number(swan, case, answers, settings, monkeypatch, fault, message):
    monkeypatch.setenv("STAND_IN_FAULT", fault)
    cfb_swell.write_swan_storm(case, answers, settings=settings, **STORM)
    with pytest.raises(cfb_swell.SwanError, match=message):
        cfb_swell.run_swan(case)


@pytest.mark.parametrize(
    ("level", "message"),
    [
        (dict(design_height=np.nan, design_status="too_few_storms"), "fewer than ten storms"),
        (dict(design_height=3, design_wave_direction=np.nan), "give one with `direction`"),
    ],
)
def test_a_storm_that_is_not_known_writes_nothing(case, answers, settings, level, message):
    unknown = replace(answers, levels=answers.levels.assign(**level))
    with pytest.raises(cfb_swell.ConfigError, match=message):
        cfb_swell.write_swan_storm(case, unknown, sectors=["N"], tp=12, settings=settings)
    assert not case.exists()


def test_a_storm_case_takes_the_design_values_or_says_that_there_are_none(
    tmp_path, answers, settings, format_1
):
    design = dict(design_height=6.5, design_precautionary_period=7.77, design_wave_direction=255)
    known = replace(
        answers, levels=answers.levels.assign(**design), sites=answers.sites.assign(period_kind="Tp")
    )
    cfb_swell.write_swan_storm(tmp_path / "new", known, sectors=["SW"], settings=settings)
    assert words(tmp_path / "new", "BOUNDSPEC")[0][-4:-1] == ["6.50", "7.77", "255.0"]

    cfb_swell.write_swan_storm(
        tmp_path / "old", cfb_swell.query(format_1, gridref="TG 220 424"), sectors=["N"]
    )
    assert words(tmp_path / "old", "BOUNDSPEC")[0][-4:-2] == ["3.56", "16.00"]
    assert "rebuild" in " ".join(cfb_swell.run_swan(tmp_path / "old").notes)


def test_shelter_and_coarse_bathymetry_are_noted(case, answers, settings):
    fine = settings | {"nearshore.swan.grid_km": 1}
    cfb_swell.write_swan_storm(case, answers, settings=fine, **STORM | {"direction": 90})
    notes = " ".join(cfb_swell.run_swan(case).notes)
    assert "Land lies between the site and these waves" in notes
    assert "cells are 2.2 km long" in notes


@pytest.mark.parametrize(
    ("cell", "grid_km", "is_coarse"), [(0.02, 2, True), (0.02, 8, True), (0.003, 2, False)]
)
def test_the_seabeds_own_cells_decide_whether_a_case_is_fit_for_design(
    tmp_path, case, record, cell, grid_km, is_coarse
):
    count = round(1.2 / cell)
    flat = write_raster(tmp_path / "flat.tif", np.full((count, count), -30, "float32"), -31, 0.6, cell)
    record(steady(), {"bathymetry.file": flat, "nearshore.swan.grid_km": grid_km})
    notes = " ".join(cfb_swell.run_swan(case).notes)
    assert ("Do not design" in notes) == is_coarse
    assert ("that the bathymetry could show" in notes) != is_coarse


def test_a_point_that_settles_gives_its_number_though_the_grid_does_not(
    swan, case, answers, settings, monkeypatch
):
    monkeypatch.setenv("STAND_IN_FAULT", "restless")
    two = settings | {"nearshore.swan.points": [[-30.5, 0.1]]}
    cfb_swell.write_swan_storm(case, answers, settings=two, **STORM)
    result = cfb_swell.run_swan(case)
    assert result.points[["height", "tm10"]].to_numpy().tolist() == [[2, 12.6]] * 2
    assert list(result.points)[-2:] == ["source", "tm10"]
    assert "stayed within 1%" in " ".join(result.notes)

    history = case / "iterations.par"
    history.write_text(history.read_text().rstrip().rpartition("\n")[0])
    with pytest.raises(cfb_swell.SwanError, match="did not converge"):
        cfb_swell.run_swan(case)


def test_a_record_case_iterates_and_takes_the_records_own_tp_where_it_has_one(case, record):
    record(steady().assign(total_tp=np.where(np.arange(80) == 1, np.nan, 13.5)))
    assert np.loadtxt(case / "boundary1.tpar", skiprows=1)[:3, 2] == pytest.approx([13.5, 10, 13.5], abs=0.02)
    assert words(case, "NUMERIC") == ["STOPC 0.005 0.01 0.005 98 NONSTAT 10".split()]


def test_the_bundled_record_has_its_own_tp(case):
    cfb_swell.write_swan_record(
        case, cfb_swell.example("nora3"), site=(1.31, 52.97), start="2007-11-09", end="2007-11-09"
    )
    boundary = np.loadtxt(case / "boundary1.tpar", skiprows=1)
    assert boundary[boundary[:, 1].argmax(), 2] == pytest.approx(13.5, abs=0.05)


def test_sea_that_the_bathymetry_misses_is_not_taken_for_land(tmp_path, case, answers, settings):
    half = write_raster(tmp_path / "half.tif", np.full((50, 150), -30, "float32"), -31.5, 1, 0.02)
    with pytest.raises(cfb_swell.GeographyError, match=r"has no depth for \d+% of the sea"):
        cfb_swell.write_swan_storm(case, answers, settings=settings | {"bathymetry.file": half}, **STORM)


def test_sea_beyond_a_barrier_is_given_no_waves(tmp_path, case, record):
    land = shapely.box(-30.32, -2, -30.25, 2) | shapely.Point(ISLAND).buffer(0.3)
    record(steady(), {"land": write_land(tmp_path / "bar.geojson", land)})
    lon, _, bottom = seabed(case)
    assert (bottom[lon > -30.32] == -999).all()
    assert len(words(case, "BOUNDSPEC")) == 3


@given(arrays(bool, (6, 7)))
def test_segments_cover_the_wet_edge_and_nothing_else(sea):
    covered, expected = np.zeros_like(sea), np.zeros_like(sea)
    for (i, j), (k, m) in open_segments(sea):
        covered[j : m + 1, i : k + 1] = True
    for side in (np.s_[0], np.s_[-1], np.s_[:, 0], np.s_[:, -1]):
        expected[side] |= sea[side] & (np.convolve(sea[side], [1, 0, 1], "same") > 0)
    assert (covered == expected).all()


def test_wind_and_periods_reach_swan_in_its_terms(case, record):
    record(steady().assign(wind_direction=np.where(np.arange(80) == 0, 270, 180)))
    wind = np.loadtxt(case / "wind.dat")[:, 0].reshape(-1, 2)
    assert wind[[0, 3]].tolist() == [[11, 0], [0, 11]]
    np.testing.assert_allclose(np.hypot(*wind.T), 11, atol=0.01)
    first = np.loadtxt(case / "boundary1.tpar", skiprows=1)[0]
    assert first.tolist() == pytest.approx([20200101, 2, 7.77 / 0.777, 250, 20], abs=0.015)


def test_spin_up_and_long_gaps_are_left_out_and_short_gaps_bridged(swan, case, record):
    table = steady().drop(index=[20, 30, 31])
    table.loc[70:72, "wind_speed"] = np.nan
    record(table)
    result = cfb_swell.run_swan(case)
    kept = pd.to_datetime(pd.read_csv(result.records[0])["time"]).dt.tz_localize(None)
    assert kept.tolist() == steady()["time"][[*range(16, 30), *range(48, 70)]].tolist()
    assert "10 records" in " ".join(result.notes)


def test_the_spin_up_comes_before_the_start_and_each_point_gets_a_record(swan, case, record):
    record(steady(), {"nearshore.swan.points": [[-30.5, 0.1]]}, start="2020-01-05", end="2020-01-06")
    site, other = (pd.read_csv(path) for path in cfb_swell.run_swan(case).records)
    assert site["time"].iloc[[0, -1]].tolist() == ["2020-01-05T00:00:00Z", "2020-01-06T21:00:00Z"]
    assert other.loc[0, ["lon", "lat"]].tolist() == pytest.approx([-30.5, 0.1], abs=0.01)

    (case / "site.csv").write_text("my edits")
    with pytest.raises(cfb_swell.SwanError, match="has been edited"):
        cfb_swell.run_swan(case)
    assert (case / "site.csv").read_text() == "my edits"


def test_swell_is_run_without_wind_and_keeps_its_calms(swan, case, record):
    table = steady().rename(columns=lambda name: name.replace("total", "swell"))
    table = table.astype({"swell_direction": float})
    table.loc[30:35, ["swell_height", "swell_tz", "swell_direction"]] = [0, np.nan, np.nan]
    record(table, {"analysis.component": "swell"})
    assert not (case / "wind.dat").exists()
    assert pd.read_csv(cfb_swell.run_swan(case).records[0])["swell_height"].count() == 80 - 16


def test_a_run_cut_short_gives_no_record(swan, case, record, monkeypatch):
    monkeypatch.setenv("STAND_IN_FAULT", "cut short")
    record(steady())
    with pytest.raises(cfb_swell.SwanError, match="61 of the 64 times"):
        cfb_swell.run_swan(case)
    assert not (case / "site.csv").exists()


@pytest.mark.parametrize(
    ("table", "message"),
    [(steady()[:16], "outlasts the spin-up"), (steady().drop(columns="total_direction"), "needs a period")],
)
def test_a_record_that_cannot_drive_swan_is_refused(record, table, message):
    with pytest.raises(cfb_swell.RecordError, match=message):
        record(table)


def test_site_and_trend_read_the_result(swan, case, record):
    table = nora3()[::24].filter(regex="time|total").rename(columns={"total_period": "total_tz"})
    record(table, {"nearshore.swan.spin_up_hours": 0})
    [inshore], offshore = cfb_swell.run_swan(case).records, case.parent / "offshore.csv"
    total = {"analysis.component": "total", "analysis.return_periods": [10]}
    halved, whole = (cfb_swell.site(path, settings=total) for path in (inshore, offshore))
    assert halved.levels["height"].iloc[-1] == pytest.approx(whole.levels["height"].iloc[-1] / 2, abs=0.01)
    assert (halved.period_kind, halved.years) == ("Tz", whole.years)
    assert pd.read_csv(inshore).columns[-3:].tolist() == ["lon", "lat", "total_tm10"]
    assert halved.position == pytest.approx(SITE)
    assert cfb_swell.trend(inshore, settings=total).n_storms == pytest.approx(5 * 11, abs=2)
    with pytest.raises(cfb_swell.RecordError, match="is SWAN's own table"):
        cfb_swell.site(case / "site.tab", settings=total)


def test_a_real_table_with_times_and_exception_values():
    table = read_swan_table(external("swan/swanfile.tab")[0])
    assert table["time"].dt.day.tolist() == [11, 12, 13, 14, 15]
    assert table[["tp_sea", "dpm_sea"]].isna().all(axis=None)
    assert table.drop(columns=["tp_sea", "dpm_sea"]).notna().all(axis=None)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("", "no rows"),
        ("-9 1.5\n-9", "line 4: has 1 values"),
        ("-9 ******", "line 3: hsig"),
        ("0 NaN", "hsig"),
    ],
)
def test_a_damaged_table_is_refused(tmp_path, rows, message):
    (path := tmp_path / "site.tab").write_text(f"% Xp Hsig\n% [degr] [m]\n{rows}")
    with pytest.raises(cfb_swell.RecordError, match=message):
        read_swan_table(path)
