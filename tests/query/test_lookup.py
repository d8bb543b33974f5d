import io
import json

import numpy as np
import pandas as pd
import pytest
from pyproj import Geod

import cfb_swell
from cfb_swell import DatasetError, GeographyError, RecordError

CROMER = {"lon": 1.302, "lat": 52.933}


def test_every_way_of_giving_a_site_finds_one_node(national):
    ways = [CROMER, {"easting": 622000, "northing": 342400}, {"gridref": "TG 220 424"}]
    sites = pd.concat(cfb_swell.query(national, **way).sites for way in ways)
    assert sites["node_id"].nunique() == 1
    assert np.ptp(sites["distance_km"]) < 0.3
    assert cfb_swell.query(national, gridref="HU 475 413").sites["chain"][0] == "Shetland"


def test_the_answer_is_the_datasets_own_numbers(national, run):
    (site,) = json.loads(run("query", national, "--lon", 1.302, "--lat", 52.933, "--format", "json").out)
    metres = Geod(ellps="WGS84").inv(1.302, 52.933, site["lon"], site["lat"])[2]
    assert site["distance_km"] == pytest.approx(metres / 1000, abs=0.06)
    stored = pd.read_csv(national / "return_levels.csv").query(f"node_id == '{site['node_id']}'")
    np.testing.assert_array_equal(pd.DataFrame(site["levels"])["height"].astype(float), stored["height"])
    assert len(site["runners_up"]) == 4

    level = site["levels"][-7]
    periods = pd.read_csv(national / f"results/{site['node_id']}_periods.csv").filter(like="Tz")
    assert level["likely_period"] == periods.iloc[int(level["height"])].idxmax()
    text = run("query", national, "--gridref", "TG 220 424", "--full").out
    for expected in (
        site["node_id"],
        f"{level['height']:.2f}±{level['half_width']:.2f}",
        "one decimal place",
        "Runner-up",
    ):
        assert expected in text


@pytest.mark.parametrize(
    "site", [(-3.59, 54.55), (-3.39, 54.87), (-3.27, 54.1), (-3.75, 54.86), (-3.1, 54.95)]
)
def test_cumbria_and_the_solway_get_no_node_behind_the_isle_of_man(national, site):
    answer = cfb_swell.query(national, lon=site[0], lat=site[1]).sites.iloc[0]
    assert (answer["chain"], answer["lon"] > -4.35) == ("Main", True)


def test_a_nearer_node_across_land_is_passed_over_and_named(national):
    # Loch Seaforth opens to the Minch, and Loch Roag to the Atlantic; Lewis lies between.
    assert cfb_swell.query(national, lon=-6.7, lat=57.93).sites["chain"][0] == "Hebrides"
    assert cfb_swell.query(national, lon=-6.85, lat=58.22).sites["chain"][0] == "Main"
    peel, laxey = (cfb_swell.query(national, lon=lon, lat=54.225) for lon in (-4.7, -4.39))
    assert (peel.sites["chain"][0], laxey.sites["chain"][0]) == ("Isle of Man", "Main")

    luce_bay = cfb_swell.query(national, lon=-4.83, lat=54.87)  # behind the Rhins of Galloway
    site, passed_over = luce_bay.sites.iloc[0], luce_bay.runners_up.iloc[0]
    assert site["lon"] > -4.95
    assert passed_over["distance_km"] < site["distance_km"]
    assert passed_over["across_land"]
    assert any(passed_over["node_id"] in note for note in site["notes"])


def test_at_sea_in_the_open_the_nearest_node_wins(national, tmp_path):
    nodes = pd.read_csv(national / "nodes.csv")
    rng = np.random.default_rng(1)
    sites = pd.DataFrame({"lon": rng.uniform(-1, 0, 200), "lat": rng.uniform(55, 56, 200)})
    sites.to_csv(tmp_path / "sites.csv", index=False)
    pairs = np.broadcast_arrays(sites[["lon"]], sites[["lat"]], nodes["lon"], nodes["lat"])
    nearest = nodes["node_id"][Geod(ellps="WGS84").inv(*pairs)[2].argmin(axis=1)]
    assert (
        cfb_swell.query(national, sites=tmp_path / "sites.csv").sites["node_id"].tolist() == nearest.tolist()
    )


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ({"lon": 52.933, "lat": 1.302}, "swapped"),
        ({"lon": 5.5, "lat": 50.1}, "West is negative"),
        ({"lon": -40, "lat": 30}, "from the nearest node"),
        ({"easting": 1141300, "northing": 447500}, "swapped"),
        ({"lon": 622000, "lat": 342400}, "degrees"),
        ({"lon": float("nan"), "lat": 52}, "no complete position"),
        ({"lon": 1.3}, "one position"),
        (CROMER | {"gridref": "TG 220 424"}, "one position"),
    ],
)
def test_a_wrong_position_gets_a_message(national, where, message):
    with pytest.raises(GeographyError, match=message):
        cfb_swell.query(national, **where)


def test_an_inland_site_is_answered_with_a_warning(national):
    assert "inland" in cfb_swell.query(national, lon=-1.08, lat=53.96).sites["notes"][0][0]  # York


@pytest.mark.parametrize(
    "content",
    [
        "name,lon,lat\nCromer,1.302,52.933\nBudé,-4.55,50.83\n".encode(),
        "Sites\n\nSite Name;LATITUDE (°N);Longitude\nCromer;52,933;1,302\n;;\nBudé;50,83;−4,55\r\n".encode(
            "utf-16"
        ),
        "Site\tLat\tLong\nCromer\t52°55'59\"N\t1°18'07\"E\nBudé\t50° 49.8' N\t4.55 W\n".encode("cp1252"),
        "name,lon,lat\n-,deg,deg\nCromer,1.302,52.933\nBudé,-4.55,50.83\nTotal,-3.2,103.8\n".encode(),
        'id,name,Easting (m),Northing (m),NGR\n1,Cromer,"622,000.0",342 400,\n2,Budé,,,SS 205 064\n'.encode(
            "utf-8-sig"
        ),
    ],
)
def test_sites_files_as_people_save_them(national, tmp_path, content):
    (tmp_path / "sites.csv").write_bytes(content)
    sites = cfb_swell.query(national, sites=tmp_path / "sites.csv").sites
    assert sites["site"].tolist() == ["Cromer", "Budé"]
    np.testing.assert_allclose(sites[["site_lon", "site_lat"]], [[1.302, 52.933], [-4.55, 50.83]], atol=0.003)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('easting,northing\n"622,000","342,400"\n', 'decimal="point"'),
        ("name,lon,lat\nA,1.3,52.9\nB,west,52.9\n", "line 3"),
        ("name,lon,lat\nA,1.3,\n", r"line 2 \(A\)"),
        ("name,gridref\nA,TG 12\nB,TG 123\n", "line 3"),
        ("A,1.3,52.9\n", "lon and lat"),
        ("lon,lat\n", "no sites"),
        ("Lat deg,Lat min,Lon deg,Lon min\n54,33,-3,35\n", "part of a position"),
        ("lat,lon,E/W\n50.7,0.8,W\n", "part of a position"),
        ("Square,Easting,Northing\nNX,97000,18000\n", "grid squares"),
        ("Easting,Northing\n1.3,52.9\n", "degrees or km"),
    ],
)
def test_a_bad_sites_file_is_named_with_its_line(national, tmp_path, content, message):
    (tmp_path / "sites.csv").write_text(content)
    with pytest.raises((RecordError, GeographyError), match=message):
        cfb_swell.query(national, sites=tmp_path / "sites.csv")


def test_site_names_never_become_formulas(national, tmp_path, run):
    (tmp_path / "sites.csv").write_text('name,lon,lat\n=1+1,-4.55,50.83\n"@x, ""y""",1.3,52.9\n')
    arguments = (
        "query",
        national,
        "--sites",
        tmp_path / "sites.csv",
        "--sector",
        "all",
        "--return-period",
        100,
    )
    table = pd.read_csv(io.StringIO(run(*arguments, "--format", "csv").out))
    assert table["site"].tolist() == ["'=1+1", '\'@x, "y"']
    assert f"{table['height'][1]:.2f}±" in run(*arguments, "--full").out
    assert [site["site"] for site in json.loads(run(*arguments, "--format", "json").out)] == [
        "=1+1",
        '@x, "y"',
    ]


def test_an_edited_table_is_never_passed_on(island):
    path = island.parent / "out/return_levels.csv"
    path.write_text(path.read_text().replace(",100,", ",100,1", 1))
    with pytest.raises(DatasetError, match="has changed"):
        cfb_swell.query(path.parent, lon=-30, lat=0.3)
