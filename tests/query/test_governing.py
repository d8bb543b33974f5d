"""What `query` says first, and which sector governs."""

import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cfb_swell
from pipeline.cli.display.headline import place_text
from pipeline.extremes.sectors import SECTORS
from pipeline.query import lookup
from pipeline.query.governing import with_governing
from pipeline.query.text.cautions import cautions
from pipeline.query.text.summary import site_summary
from pipeline.records.modelled import modelled_warnings
from pipeline.waves.spectral.boundary import NO_BOUNDARY

DAWLISH = "--lon", -3.464, "--lat", 50.58
PLACES = {
    "Dawlish": (-3.464, 50.58),
    "Chesil": (-2.56, 50.625),
    "Portsmouth": (-1.088, 50.778),
    "Cromer": (1.302, 52.933),
    "Bude": (-4.555, 50.83),
    "Douglas": (-4.47, 54.15),
    "Sheerness": (0.76, 51.445),
    "Hull": (-0.333, 53.738),
    "Kirkwall": (-2.96, 58.985),
    "Whitehaven": (-3.595, 54.55),
    "Bryher": (-6.362, 49.953),
    "St Mary's": (-6.317, 49.915),
    "Portrush": (-6.656, 55.206),
    "Calais": (1.85, 50.97),
    "Portland Harbour": (-2.44, 50.575),
}


def flat(text):
    return " ".join(text.split())


@pytest.fixture(scope="module")
def places(national, tmp_path_factory):
    path = tmp_path_factory.mktemp("places") / "places.csv"
    pd.DataFrame(PLACES, ["lon", "lat"]).T.to_csv(path, index_label="name")
    return cfb_swell.query(national, sites=path)


def test_the_answer_comes_first_and_a_sea_that_the_shore_cannot_see_does_not_govern(national, run, as_csv):
    rows = as_csv(national, *DAWLISH, "--return-period", 100).set_index("sector")
    assert rows.index[rows["governs"] == "yes"].tolist() == ["S"]
    assert rows["exposure"][["ALL", "SW", "SE"]].tolist() == ["sheltered", "sheltered", "open"]
    assert rows["node_bearing"]["S"] == pytest.approx(149, abs=1)  # 27 km east and 46 km south

    text = run("query", national, *DAWLISH).out
    lines = text.splitlines()
    assert len(lines) <= 40
    assert f"is {rows['design_height']['S']:.1f} m from S" in lines[1]
    for sector, row in rows.iterrows():
        (line,) = (line for line in lines if line.startswith(f"{sector} "))
        numbers = row[["design_height", "design_upper", "design_typical_period", "design_wave_direction"]]
        np.testing.assert_allclose(np.array(line.split()[2:6], float), numbers.astype(float), atol=0.0051)
        assert ("governs" in line) == (sector == "S")
    for expected in (
        "SW 210-270",
        "°) does not govern, because the site is sheltered",
        "A sheltered site is not calm",
    ):
        assert expected in flat(text)
    assert "±" not in text
    assert "S governs here" in run("query", national, *DAWLISH, "--sector", "se").out


@pytest.mark.parametrize(
    ("words", "where"),
    [
        ("in the lee", {"Bryher", "St Mary's", "Whitehaven", "Portrush", "Calais"}),
        ("outside Great Britain, on a coast that no chainage follows", {"Portrush", "Calais"}),
        ("No sector reaches", {"Hull", "Kirkwall"}),
        ("from the site's shore", {"Portland Harbour", "Bryher"}),
        ("other sign", set()),
    ],
)
def test_each_warning_is_given_where_it_holds_and_nowhere_else(places, words, where):
    assert {site.site for site in places.sites.itertuples() if words in " ".join(site.notes)} == where


@pytest.mark.parametrize(
    ("site", "storms", "clear"),
    [
        ((-3.464, 50.58), 205, range(170, 200)),
        ((-0.96, 50.778), 249, range(200, 225)),
        ((0.72, 51.533), 116, range(90, 115)),
    ],
    ids=["Dawlish", "Hayling", "Southend"],
)
def test_storms_whose_bearing_crosses_land_are_given_the_nearest_clear_one(national, site, storms, clear):
    notes = " ".join(cfb_swell.query(national, lon=site[0], lat=site[1]).sites["notes"][0])
    assert f"come from {storms}°, a bearing that crosses land" in notes
    assert int(re.search(r"nearest clear bearing is (\d+)°", notes)[1]) in clear


def test_storms_from_the_open_sea_get_no_such_note(places):
    notes = places.sites.set_index("site")["notes"][["Cromer", "Bude"]]
    assert "crosses land" not in " ".join(notes.sum())


def test_nearshore_never_lets_a_sheltered_sea_govern_while_another_reaches(national, run):
    exmouth = "--lon", -3.41, "--lat", 50.612
    text = run("nearshore", national, *exmouth, "--depth", 12).out
    (governing,) = (line for line in text.splitlines() if "  governs" in line)
    assert governing.startswith("S ")
    assert "does not govern, because the site is sheltered from it" in flat(text)
    unjudged = cfb_swell.query(national, lon=-3.41, lat=50.612, exposure=False)
    levels = cfb_swell.nearshore(unjudged, depth=12, sectors=["SW"]).levels
    assert levels[["design_exposure", "design_governs"]].to_numpy().tolist() == [["sheltered", False]]


@pytest.mark.slow
def test_nor_does_it_anywhere_round_the_coast(national, coastal_sites):
    tempted = 0
    for lon, lat in pd.read_csv(coastal_sites).to_numpy():
        answers = cfb_swell.query(national, lon=lon, lat=lat)
        levels = cfb_swell.nearshore(answers, depth=5).levels
        if answers.governing["exposure"][0] != "sheltered":
            assert "sheltered" not in set(levels["design_exposure"][levels["design_governs"]])
            hidden = levels["design_height"][levels["design_exposure"] == "sheltered"]
            tempted += hidden.max() == levels["design_height"].max()
    assert tempted > 10


def test_sheltered_never_means_too_few_events(norfolk, format_2, run):
    assert "sheltered" not in (norfolk / "comments.csv").read_text(encoding="utf-8").lower()
    for dataset in (norfolk, format_2):
        text = run("query", dataset, "--node", "R010C009", "--full").out
        assert "too few events" in text.lower()
        assert "Sheltered:" not in text


def test_what_governs_round_the_coast(places):
    governing = places.governing.set_axis(list(PLACES))
    assert governing["sector"][["Dawlish", "Chesil", "Portsmouth", "Portland Harbour"]].tolist() == [
        "S",
        "ALL",
        "S",
        "SE",
    ]
    assert set(governing.index[governing["exposure"] == "sheltered"]) == {"Hull", "Kirkwall"}


@given(
    st.lists(st.none() | st.integers(1, 9), min_size=6, max_size=6),
    st.lists(st.sampled_from(["open", "partly open", "sheltered"]), min_size=6, max_size=6),
    st.integers(0, 5),
)
def test_the_highest_sea_that_reaches_governs(heights, states, of_all):
    levels = pd.DataFrame({"design_height": [*heights, 9], "design_wave_direction": 60.0 * of_all})
    table = with_governing(
        levels.assign(design_status="ok", return_period=100), np.array([states], dtype=object)
    )
    (row,) = np.flatnonzero(table["governs"])
    reaching = [
        height for height, state in zip(heights, states, strict=True) if height and state != "sheltered"
    ]
    if states[of_all] != "sheltered" or not reaching:
        assert (row, table["exposure"][row]) == (len(SECTORS), states[of_all])
    else:
        assert (heights[row], states[row] != "sheltered") == (max(reaching), True)


def test_a_higher_upper_bound_from_another_sea_that_reaches_is_said(places):
    summary = site_summary(places, list(PLACES).index("Dawlish"), ())
    assert not any("upper bound is higher" in caution for caution in cautions(summary))  # SW's is sheltered
    levels = summary.levels.assign(
        design_upper=summary.levels["design_upper"].mask(summary.levels["sector"] == "SE", 7)
    )
    assert "higher from SE (7.00 m), which" in " ".join(cautions(replace(summary, levels=levels)))


def test_a_flag_is_shown_with_its_own_sector_and_only_then(national, run, as_csv):
    fits = pd.read_csv(national / "fits.csv", keep_default_na=False)
    flagged = fits[fits["flags"].str.contains("light_tail|heavy_tail")].drop_duplicates("node_id", keep=False)
    node, sector, flags = flagged[flagged["sector"] != "ALL"].iloc[0][["node_id", "sector", "flags"]]
    assert f"{sector}: The highest storms " in run("query", national, "--node", node).out
    assert f"_tail ({sector}):" in run("query", national, "--node", node, "--full").out
    assert "than the fit expects" not in run("query", national, "--node", node, "--sector", "ALL").out
    assert set(as_csv(national, "--node", node, "--sector", sector)["sector_flags"]) == {flags}


def test_what_every_node_has_is_said_once(norfolk, run, saved):
    sites = saved("name,gridref\nCromer,TG220424\nSheringham,TG158436\n")
    assert run("query", norfolk, "--sites", sites).out.count("period_not_tz") == 1
    assert flat(run("query", norfolk, "--node", "R010C009", "--full").out).lower().count("wide") == 1


def test_cautions_that_do_not_fit_are_counted(national, run):
    years = [word for years in range(10, 110, 10) for word in ("--return-period", years)]
    text = run("query", national, "--lon", -0.333, "--lat", 53.738, *years).out
    assert len(text.splitlines()) <= 40
    summary = site_summary(cfb_swell.query(national, lon=-0.333, lat=53.738), 0, ())
    text = place_text(
        replace(summary, notes=tuple(f"Note {number}." for number in range(30))), {}, full=False
    )
    assert len(text.splitlines()) <= 40
    assert "MORE CAUTIONS" in text


def test_exposure_for_very_many_sites_is_asked_for(national, saved, monkeypatch):
    monkeypatch.setattr(lookup, "MOST_VIEWS", 1)
    sites = saved("lon,lat\n-3.464,50.58\n1.3,52.93\n")
    skipped, asked = (cfb_swell.query(national, sites=sites, exposure=wanted) for wanted in (None, True))
    assert set(skipped.governing["exposure"]) == {"not judged"}
    assert "--exposure" in skipped.notes[0]
    assert asked.governing["sector"][0] == "S"


def test_the_sources_warnings_go_with_every_answer(format_1, run, as_csv, tmp_path):
    manifest = json.loads((format_1 / "manifest.json").read_bytes())
    manifest["notes"] += [modelled_warnings("hindwave")[0], NO_BOUNDARY]
    (format_1 / "manifest.json").write_text(json.dumps(manifest))
    where = format_1, "--gridref", "TG 220 424"
    assert cfb_swell.query(format_1, node="R010C009").warnings == (
        modelled_warnings("hindwave")[0],
        NO_BOUNDARY,
    )
    assert set(as_csv(*where)["source"]) == {"NORA3 (WARNING: MODELLED; Atlantic swell is MISSING)"}
    assert NO_BOUNDARY in json.loads(run("query", *where, "--format", "json").out)[0]["warnings"]

    text = run("query", *where, "--out", tmp_path / "a.xlsx", "--report", tmp_path / "a.html").out
    assert NO_BOUNDARY in flat(text)
    assert "A rebuild (`cfb-swell build`) would add the design values" in flat(text)
    assert "Atlantic swell is MISSING: " in (tmp_path / "a.html").read_text(encoding="utf-8")
    for sheet in pd.read_excel(tmp_path / "a.xlsx", sheet_name=None).values():
        assert "Atlantic swell is MISSING" in sheet.to_csv()
