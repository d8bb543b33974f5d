"""Places by name, in the module and in each command that takes a position."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pyproj import Geod

import cfb_swell
from cfb_swell import ConfigError, GeographyError
from pipeline import data
from pipeline.places import describe_positions, find_place, locate, places
from tests.support import ROOT, nora3

CROMER = (1.2989, 52.9312)


@pytest.mark.parametrize(
    ("text", "label"),
    [
        (" CROMER ", "Cromer, England"),
        ("kings lynn", "King's Lynn, England"),
        ("Bo'ness", "Bo’ness, Scotland"),
        ("Dun Laoghaire", "Dún Laoghaire, Ireland"),
        ("St. Andrews", "Saint Andrews, Scotland"),
        ("Wells next the Sea", "Wells-next-the-Sea, England"),
        ("Bangor (Northern Ireland)", "Bangor, Northern Ireland"),
        ("Newcastle Ireland", "Newcastle, Ireland"),
        ("Newport on Tay", "Newport-on-Tay, Scotland"),
        ("Hythe, Dover", "Hythe near Folkestone"),
    ],
)
def test_a_name_is_found_however_it_is_written(text, label):
    assert find_place(text).label == label


def test_every_place_can_be_chosen_by_its_label():
    theirs = pd.read_csv(data.PLACES)
    assert sorted(place.position for place in places()) == sorted(
        zip(theirs["lon"], theirs["lat"], strict=True)
    )
    assert [find_place(place.label) for place in places()] == list(places())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Bangor", 'could be 2 places; write "Bangor, Northern Ireland" or "Bangor, Wales"'),
        ("Newport, Wales", 'could be 2 places; write "Newport near .*" or "Newport near'),
        ("Cromerr", 'Did you mean "Cromer, England"'),
        ("Aberystwith", "Aberystwyth"),
        ("Hull", "Kingston upon Hull"),
        ("Blackpool, Devon", 'Did you mean "Blackpool, England".*no counties'),
        ("Blackpool near Dartmouth", "is not in the list"),
        ("Cromer, Wales", "is not in the list"),
        ("", "is not in the list"),
    ],
)
def test_it_asks_and_never_guesses(text, message):
    with pytest.raises(GeographyError, match=message):
        find_place(text)


def test_a_longer_name_that_may_have_been_meant_is_mentioned():
    assert 'You may have meant "Great Yarmouth, England"' in locate("Yarmouth")[1]


def test_a_description_leads_back_to_its_position():
    rng = np.random.default_rng(0)
    lon, lat = rng.uniform(-7, 2, 200), rng.uniform(50, 59, 200)
    for text, *position in zip(describe_positions(lon, lat), lon, lat, strict=True):
        if " km " in text:
            km, _, point, _, name = text.split(" ", 4)
            degrees, _, metres = Geod(ellps="WGS84").inv(*find_place(name).position, *position)
            assert float(km) == pytest.approx(metres / 1000, abs=0.5)
            assert abs((45 * "N NE E SE S SW W NW".split().index(point) - degrees + 180) % 360 - 180) <= 22.5
    assert describe_positions(*CROMER) == ["at Cromer"]


def test_a_query_says_which_place_it_took(national, run):
    named, typed = (
        cfb_swell.query(national, place="cromer"),
        cfb_swell.query(national, lon=CROMER[0], lat=CROMER[1]),
    )
    assert named.governing.equals(typed.governing)
    text = " ".join(run("query", national, "--place", "cromer").out.split())
    assert "Cromer, England: the 100-year" in text
    assert "longitude 1.2989, latitude 52.9312" in text
    assert "one position" in run("query", national, "--place", "Cromer", "--gridref", "TG2242", expect=2).err


@pytest.mark.slow
def test_a_query_for_a_program_does_not_load_the_places(national):
    script = (
        "import sys\nfrom pipeline import cli\ntry: cli.main(sys.argv[1:])\n"
        "finally: assert 'pipeline.places' not in sys.modules"
    )
    arguments = [sys.executable, "-c", script, "query", national, "--gridref", "TG220424", "--format", "csv"]
    subprocess.run(arguments, cwd=ROOT, check=True, capture_output=True)


@pytest.fixture(scope="module")
def two_points(tmp_path_factory):
    """The bundled record off Cromer, and a doubled copy of it off Bude."""
    record = nora3().iloc[::6].drop(columns=["wind_speed", "wind_direction"])
    doubled = record.assign(**(2 * record.filter(like="height")))
    path = tmp_path_factory.mktemp("places") / "two.csv"
    pd.concat([record.assign(lon=1.3, lat=53.1), doubled.assign(lon=-4.8, lat=50.9)]).to_csv(
        path, index=False
    )
    return path


@pytest.mark.slow
@pytest.mark.parametrize("command", ["site", "trend", "joint"])
def test_a_study_takes_a_place_for_its_position(two_points, run, command):
    named = run(command, two_points, "--place", "Cromer", "--format", "csv")
    assert (
        named.out == run(command, two_points, "--lon", CROMER[0], "--lat", CROMER[1], "--format", "csv").out
    )
    assert named.err.count("the centre of Cromer, England") == 1
    assert "not both" in run(command, two_points, "--place", "Cromer", "--lon", 1, expect=2).err
    assert "Bude, England" in getattr(cfb_swell, command)(two_points, place="Bude").notes[0]
    with pytest.raises(ConfigError, match="not both"):
        getattr(cfb_swell, command)(two_points, place="Bude", near=CROMER)


@pytest.mark.slow
def test_a_calibration_takes_a_place():
    model = nora3()[["time", "total_height"]][::6].assign(lon=1.3, lat=53.1)
    generated = [
        model.assign(total_height=model["total_height"] * (1 + n / 10), lon=1.3 + n / 20) for n in range(3)
    ]
    named, typed = (
        cfb_swell.calibrate(model, generated, **where) for where in ({"place": "Cromer"}, {"near": CROMER})
    )
    assert named.site.equals(typed.site)
    assert "Cromer, England" in named.notes[0]


@pytest.mark.slow
def test_waves_from_wind_are_modelled_just_off_the_place(run, tmp_path):
    nora3()[["time", "wind_speed", "wind_direction"]][:300].to_csv(wind := tmp_path / "wind.csv", index=False)
    said = run("hindcast", wind, "--model", "hindwave", "--place", "Cromer", "--out", tmp_path / "sea.csv")
    site = pd.read_csv(tmp_path / "sea.csv", comment="#").iloc[0]
    degrees, _, metres = Geod(ellps="WGS84").inv(*CROMER, site["lon"], site["lat"])
    assert (abs(degrees) < 60, metres < 1500) == (True, True)
    assert "just off its shore" in said.err


def test_a_node_is_described_by_a_place_and_the_sheet_names_towns(format_2, run, tmp_path):
    said = run("query", format_2, "--gridref", "TG 30 38", "--report", tmp_path / "sheet.html").out
    sheet = (tmp_path / "sheet.html").read_text(encoding="utf-8")
    for text in (" ".join(said.split()), sheet):
        assert "32 km NE of Cromer (place name from GeoNames)" in text
    assert ">Cromer</text>" in sheet
    assert "Towns: GeoNames, CC BY 4.0" in sheet


def test_a_dataset_far_from_any_listed_place_names_and_credits_none(island, run):
    folder = island.parent / "out"
    assert "GeoNames" not in run("query", folder, "--chainage", 0).out
    assert "GeoNames" not in (folder / "README.txt").read_text(encoding="utf-8")
