import io
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import cfb_swell
from gis_out.reading import open_dataset
from pipeline.waves.theory.shoaling import transform_sea


def with_level(answers, kind="Tz", **values):
    level = dict(height=3, storm_upper=4, status="ok", precautionary_period="Tz 10-12 s", design_period=9.0)
    level |= dict(design_height=3.5, design_upper=4.5, design_status="ok", design_precautionary_period=11.0)
    return replace(
        answers,
        sites=answers.sites.assign(depth_m=50.0, period_kind=kind),
        levels=answers.levels.assign(**level | values),
    )


def level(answers, depth=10, facing=270, sectors=("SW",), **choice):
    result = cfb_swell.nearshore(answers, depth=depth, facing=facing, sectors=sectors, **choice)
    return result.levels.iloc[0], " ".join(result.notes)


def test_a_level_comes_inshore_from_its_sectors_most_onshore_direction(answers):
    row, _ = level(with_level(answers, "Tp"), facing=300)
    sea = transform_sea(12, -30, 50, 10, 3.3, 20)
    assert (row["offshore_direction"], row["tp"]) == (270, 12)
    gain = sea.shoaling * sea.refraction
    assert (row["height"], row["upper"]) == pytest.approx((3 * gain, 4 * gain), abs=1e-3)
    assert 270 < row["direction"] < 300


def test_the_design_values_come_inshore_with_their_own_period(answers):
    row, _ = level(with_level(answers, "Tp"), facing=300)
    seas = {height: transform_sea(11 * np.sqrt(height / 3.5), -30, 50, 10, 3.3, 20) for height in (3.5, 4.5)}
    expected = [height * sea.shoaling * sea.refraction for height, sea in seas.items()]
    assert row[["design_height", "design_upper"]].tolist() == pytest.approx(expected, abs=1e-3)
    assert list(row.index[:14][-3:]) == ["status", "flags", "source"]


def test_a_format_1_dataset_is_shown_from_its_2011_values(run, format_1):
    out = run(
        "nearshore", format_1, "--gridref", "TG 220 424", "--depth", 10, "--facing", 20, "--sector", "N"
    ).out
    assert out.startswith("2011 values")
    assert "100 years: the greatest waves at the toe have Hm0 4.04 m" in out
    assert "rebuild" in out


@pytest.mark.parametrize(("depth", "is_near"), [(20, False), (8, True), (2, True)])
def test_near_breaking_it_says_that_it_can_be_low(answers, depth, is_near):
    assert ("low as well as high" in level(with_level(answers), depth=depth)[1]) == is_near


def test_the_facing_comes_from_the_coastline_and_one_that_points_inland_is_warned_of(run, answers):
    assert cfb_swell.nearshore(answers, depth=8).facing == pytest.approx(270, abs=3)
    command = ("nearshore", answers.dataset.folder, "--lon", -30.36, "--lat", 0, "--depth", 8, "--facing")
    assert "points inland" in run(*command, 90).err
    assert run(*command, 300).err == ""
    with pytest.raises(cfb_swell.ConfigError, match="give `facing`"):
        cfb_swell.nearshore(replace(answers, sites=answers.sites.assign(site_lon=-31.2)), depth=8)


@pytest.mark.parametrize(
    ("storms", "direction", "status"), [(250, 270, "ok"), (340, 330, "ok"), (100, 150, "out_of_reach")]
)
def test_all_comes_from_the_sector_of_its_storms(answers, storms, direction, status):
    stormy = with_level(answers, design_direction=storms, design_wave_direction=storms)
    row, notes = level(stormy, facing=269.9 if storms == 100 else 270, sectors=["ALL"])
    for prefix in ("", "design_"):
        assert row[[f"{prefix}offshore_direction", f"{prefix}status"]].tolist() == [direction, status]
        assert np.isnan(row[f"{prefix}height"]) == (status != "ok")
    assert ("squarely can be higher" in notes) == (storms == 340)


def test_dawlish_is_not_given_the_south_westerly_that_it_cannot_see(format_1, answers):
    dawlish = with_level(answers, design_direction=np.nan, design_wave_direction=235)
    dawlish = replace(
        dawlish,
        sites=dawlish.sites.assign(
            site_lon=-3.464, site_lat=50.58, open_to=None, partly_open_to=None, sheltered_from=None
        ),
        levels=dawlish.levels.assign(height=np.where(dawlish.levels["sector"].isin(["SW", "ALL"]), 7, 3)),
        dataset=open_dataset(format_1),  # for the British coastline
    )
    levels = cfb_swell.nearshore(dawlish, depth=15).levels.set_index("sector")
    assert levels.loc["ALL", ["status", "design_status"]].tolist() == ["out_of_reach"] * 2
    assert levels.index[levels["design_governs"]].tolist() == ["SE"]


def test_directions_wrap_round_north(answers):
    across, _ = level(with_level(answers), facing=10, sectors=["n"], direction=340)
    clear, _ = level(with_level(answers), facing=270, direction=240)
    assert across["height"] == clear["height"]
    assert across["direction"] == pytest.approx(clear["direction"] + 100)


@pytest.mark.parametrize(("kind", "ratio"), [("Tz", 0.777), ("Tm01", 0.834), ("Tm-1,0", 0.903), ("Tp", 1)])
def test_each_kind_of_period_becomes_a_peak_period(answers, kind, ratio):
    assert level(with_level(answers, kind))[0]["tp"] == pytest.approx(12 / ratio, abs=0.06)


def test_a_period_of_no_stated_kind_is_never_guessed(answers):
    unstated = with_level(answers, "unspecified")
    with pytest.raises(cfb_swell.ConfigError, match='period_kind="Tz"'):
        level(unstated)
    assert level(unstated, period_kind="tp")[0]["tp"] == 12
    with pytest.raises(cfb_swell.ConfigError, match="are Tz"):
        level(with_level(answers), period_kind="Tp")


def test_an_open_period_band_yields_to_a_longer_design_period_and_says_so(answers):
    open_band = dict(precautionary_period="Tp over 16 s", design_period=18.5, design_status="needs_rebuild")
    row, notes = level(with_level(answers, "Tp", **open_band))
    assert row["tp"] == 18.5
    assert "no upper edge" in notes


def test_breaking_caps_the_height_and_its_bound(answers):
    row, _ = level(with_level(answers), depth=2, settings={"nearshore.breaker_index": 0.6})
    assert (row["height"], row["upper"], row["flags"]) == (1.2, 1.2, "breaking")


@pytest.mark.parametrize(
    ("values", "facing", "status"),
    [
        ({}, 60, "heads_offshore"),
        (
            dict(height=np.nan, status="too_few_events", design_height=np.nan, design_status="tied"),
            270,
            "too_few_events",
        ),
        (
            dict(precautionary_period=None, design_period=np.nan, design_precautionary_period=np.nan),
            270,
            "no_period",
        ),
    ],
)
def test_what_cannot_be_known_is_withheld_with_its_reason(answers, values, facing, status):
    row, notes = level(with_level(answers, **values), facing=facing)
    assert row["status"] == status
    assert row[["height", "upper", "direction"]].isna().all()
    assert " SW" in notes


def test_flags_and_corrections_are_passed_on(answers):
    flagged = replace(
        with_level(answers, corrected=3.3), fits=answers.fits.assign(flags="poor_fit heavy_tail")
    )
    _, notes = level(flagged)
    assert "SW: The highest storms stand further above the rest" in notes
    assert "The fitted tail misses" not in notes  # that is the 2011 fit's
    assert "regional correction" in notes


def test_a_warning_about_the_hindcast_goes_with_each_number(answers):
    manifest = answers.dataset.manifest | {
        "source": "Bay",
        "warnings": ["Atlantic swell is MISSING: none entered."],
    }
    row, notes = level(replace(answers, dataset=replace(answers.dataset, manifest=manifest), generated=False))
    assert row["source"] == "Bay (WARNING: Atlantic swell is MISSING)"
    assert notes.startswith("Atlantic swell is MISSING")


def test_every_format_labels_generated_waves_and_states_the_assumptions(run, _built_island):
    command = ("nearshore", _built_island / "out", "--lon", -30.36, "--lat", 0, "--depth", 8, "--facing", 270)
    text, csv, whole = (run(*command, "--format", name) for name in ("table", "csv", "json"))
    assert text.out.startswith("DEMONSTRATION")
    assert "straight and parallel" in text.out
    assert "straight and parallel" in csv.err
    assert set(pd.read_csv(io.StringIO(csv.out))["source"]) == {"DEMONSTRATION"}
    assert json.loads(whole.out)["generated"] is True


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--facing 270", "give the --depth"),
        ("--depth 3 --slope 0.02", "the N of 1:N"),
        ("--depth 3 --slope 50 --water-level 2", "goes with --profile"),
        ("--depth 3 --plot waves.png", "give --slope or --profile"),
        ("--depth 3 --slope 50 --set nearshore.breaker_index=0.6", "nearshore.surf.breaker_index"),
        ("--depth -8 --facing 270", "positive down"),
        ("--depth nan --facing 270", "positive down"),
        ("--depth 500 --facing 270", "deeper than node"),
        ("--depth 8 --facing 270 --sector N --direction 200", "is in sector S, not N"),
        ("--depth 8 --facing 270 --height 3", "one --sector"),
        ("--depth 8 --facing 270 --return-period 0.5", "from 1 to 10,000"),
        ("--depth 8 --facing 270 --set nearshore.swan.water_level=3", "water_level does not apply"),
        ("--depth 8 --facing 270 --wind-speed 0", "--wind-speed does not apply without --swan"),
    ],
)
def test_mistakes_name_their_cause(run, _built_island, options, message):
    site = ("--lon", -30.36, "--lat", 0)
    assert message in run("nearshore", _built_island / "out", *site, *options.split(), expect=2).err


@pytest.mark.parametrize(("years", "is_said"), [(4.0, True), (30.0, False)])
def test_a_short_record_is_passed_on(answers, years, is_said):
    _, notes = level(with_level(replace(answers, sites=answers.sites.assign(years=years))))
    assert ("rests on only" in notes) == is_said


@pytest.mark.parametrize(("tp", "is_said"), [(23.0, True), (20.0, False)])
def test_an_upper_bound_with_an_unlikely_period_is_pointed_out(answers, tp, is_said):
    _, notes = level(with_level(answers, "Tp", design_precautionary_period=tp))
    assert ("upper bound has a Tp over" in notes) == is_said
