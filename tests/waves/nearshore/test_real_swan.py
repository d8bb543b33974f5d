"""Reading cases that SWAN 41.45 ran."""

import json
import shutil

import pandas as pd
import pytest

import cfb_swell
from tests.support import ROOT


@pytest.fixture
def copy(tmp_path):
    # Plain copies, so that the files' times agree however they were checked out.
    return lambda name: shutil.copytree(
        ROOT / "tests/reference/swan" / name, tmp_path / name, copy_function=shutil.copyfile
    )


def test_a_storm(copy):
    result = cfb_swell.run_swan(copy("stationary_bude"))
    assert result.points.loc[0, ["height", "tp", "tz", "direction"]].tolist() == pytest.approx(
        [5.21, 20.40, 14.07, 259.19], abs=0.01
    )
    assert "SWAN converged at 100% of wet points." in result.notes
    assert "halved Tz" in " ".join(result.notes)
    assert "SWAN warns" not in " ".join(result.notes)


def test_a_record(copy):
    result = cfb_swell.run_swan(copy("nonstationary_cromer"))
    site = result.points.iloc[0]
    assert (round(site["height"], 2), site["time"]) == (4.41, "2007-11-09T09:00")
    assert [len(pd.read_csv(path)) for path in result.records] == [48, 48]
    assert "does not iterate within its time steps" in " ".join(result.notes)


def test_a_run_that_shows_no_convergence_gives_no_number_and_no_advice_to_iterate(copy):
    with pytest.raises(cfb_swell.SwanError, match=r"84\.66%.*nearshore.swan.physics") as refusal:
        cfb_swell.run_swan(copy("unconverged_wam4"))
    assert "swan.iterations" not in str(refusal.value)


@pytest.mark.parametrize(
    ("name", "expected", "note"),
    [
        ("stationary_no_wind", {"height": 5.11, "tm10": 21.83}, "converged at 100%"),
        ("wam4_settled_at_site", {"height": 7.77}, "The height at site stayed within 1%"),
        ("wam4_three_points_refused", {"height": 7.77, "tm10": 14.45}, "The height at site stayed within 1%"),
        ("record_cromer", {"height": 4.52, "tp": 13.49, "tm10": 10.86}, "Tp is the record's own"),
    ],
)
def test_each_kind_of_case_as_it_is_now_written(copy, name, expected, note):
    result = cfb_swell.run_swan(copy(name))
    assert result.points.loc[0, list(expected)].to_dict() == pytest.approx(expected, abs=0.005)
    notes = " ".join(result.notes)
    assert note in notes
    for absent in ("does not iterate", "Use Tm-1,0", "likely to be too low"):
        assert absent not in notes
    if result.records:
        assert result.points.loc[0, "time"] == "2007-11-09T05:00"
        assert pd.read_csv(result.records[0])["total_height"].max() == result.points.loc[0, "height"]


def test_extra_points_that_did_not_settle_lose_only_their_own_waves(copy, run):
    folder = copy("wam4_three_points_refused")
    site, *extra = json.loads(run("nearshore", "--swan", folder, "--format", "json").out)["points"]
    assert site["height"] == pytest.approx(7.77, abs=0.005)
    assert [(point["depth"], point["height"], point["tm10"]) for point in extra] == [
        (29.04, None, None),
        (27.59, None, None),
    ]
    assert "No waves are given for point2" in run("nearshore", "--swan", folder).out


@pytest.mark.parametrize(
    ("offshore", "warning"),
    [("15.00", "At site: Tm-1,0 is likely to be too low"), ("40.00", "At site: Hm0 and Tm-1,0 are likely")],
)
def test_a_point_in_the_surf_zone_of_the_storm_in_the_commands_is_warned_of(copy, offshore, warning):
    commands = copy("stationary_no_wind") / "INPUT"
    commands.write_text(commands.read_text().replace("PAR 5.85", f"PAR {offshore}"))
    assert warning in " ".join(cfb_swell.run_swan(commands.parent).notes)


def test_a_records_offshore_height_comes_from_its_boundary_files(copy):
    folder = copy("record_cromer")
    assert "offshore height could not be read" in " ".join(cfb_swell.run_swan(folder).notes)
    rows = ["TPAR", "20071108.000000 2.000 9.00 0.0 20.0", "20071109.050000 12.000 13.00 0.0 20.0"]
    (folder / "boundary1.tpar").write_text("\n".join(rows))
    assert "depth is 0.5 to 1 times the offshore height" in " ".join(cfb_swell.run_swan(folder).notes)
