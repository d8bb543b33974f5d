"""What a table of sites says of its positions: their columns, their system, and those that it lacks."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Transformer

import cfb_swell
from cfb_swell import GeographyError, RecordError
from chainage.geodesy import distance_km
from chainage.projection import NATIONAL_GRID_OPERATION
from chainage.systems import parse_system
from pipeline.query.sites.tables import read_site_table
from pipeline.records.naming.options import ReadOptions
from tests.support import external

BUDE, GLENARM = (-4.555, 50.83), (-5.955, 54.970)
IRISH = "331000,415500"


def in_system(code, position=GLENARM):
    x, y = Transformer.from_crs(4326, code, always_xy=True).transform(*position)
    return f"{x:.6f},{y:.6f}"


def read(path, crs=None):
    return read_site_table(path, NATIONAL_GRID_OPERATION, ReadOptions(), crs and parse_system(crs))


def metres_from(sites, position):
    return 1000 * distance_km(sites.lon, sites.lat, *position).max()


@pytest.mark.parametrize(
    "text",
    [
        "Name,Longitude_ETRS89,Latitude_ETRS89\nBude,-4.555,50.83\n",
        "OBJECTID,POINT_X,POINT_Y\n1,220200,106500\n",
        "Site Name,Outlet Discharge NGR\nBude,SS2020006500\n",
        "X,Y,name\n-4.555,50.83,Bude\n",
    ],
)
def test_usual_exports_find_bude(national, saved, as_csv, text):
    (row,) = as_csv(national, "--sites", saved(text), "--sector", "ALL", "--return-period", 100).itertuples()
    typed = cfb_swell.query(national, lon=BUDE[0], lat=BUDE[1]).levels
    assert row.node_id == "R027C042"
    assert (
        row.design_height == typed.query("sector == 'ALL' and return_period == 100")["design_height"].item()
    )


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"{header}\n220200,106500\n"
            for header in (
                "XCOORD,YCOORD",
                "X_Coordinate,Y_Coordinate",
                "CentroidX,CentroidY",
                "ncsx,ncsy",
                "OS_E,OS_N",
                "BNG Easting,BNG Northing",
                "SiteEasting,SiteNorthing",
                "Easting (OSGB36),Northing (OSGB36)",
                "Easting (National Grid),Northing (National Grid)",
                "x_27700,y_27700",
                "Easting_2019,Northing_2019",
            )
        ),
        *(
            f"{header}\n-4.555,50.83\n"
            for header in (
                "decimalLongitude,decimalLatitude",
                "LONGDD,LATDD",
                "site_lon,site_lat",
                "POINT_X,POINT_Y",
            )
        ),
        "id,OS_GRID_REF\n1,SS2020006500\n",
        "Outfalls by NGR,\nid,Outlet NGR\n1,SS2020006500\n",
        "Easting,Northing,End Easting,End Northing,Outlet NGR\n220200,106500,1,2,see plan\n",
        "x,y,Depth below LAT,Datum,Climate projection\n220200,106500,4,ODN,UKCP18\n",
        "Surveyed by GPS; coordinates from ETRS89 by OSTN15\nx,y\n220200,106500\n",
        "Coordinates: OSGB36\nlon,lat,x,y\n-4.555,50.83,220200,106500\n",
        "lon,lat,X (site grid),Y (site grid)\n-4.555,50.83,5000,7000\n",
        "name,X,Y\nA,-4.555,50.83\nB,-4.555,50.83\nTotal,-9.11,101.66\n",
        "name,x,y\nA,220199,106500\nB,220200,106501\nMaximum,220200,106501\n",
        "x,y\n2.202e5,1.065e5\n",
    ],
)
def test_usual_headers_are_known(saved, text):
    sites = read(saved(text))
    assert metres_from(sites, BUDE) < 40
    assert not sites.remarks


def test_the_bathing_waters_match_pandas(national):
    (path,) = external("site_lists/*.csv")
    theirs, ours = pd.read_csv(path), cfb_swell.query(national, sites=path).sites
    assert ours["site"].tolist() == theirs["description_english"].tolist()
    np.testing.assert_allclose(
        ours[["site_lon", "site_lat"]], theirs[["Longitude_ETRS89", "Latitude_ETRS89"]], atol=1e-5, rtol=0
    )
    assert ours["ZoI_Geometry"].tolist() == theirs["ZoI_Geometry"].tolist()
    assert not any(ours["notes"])


def test_a_stated_irish_grid_finds_glenarm_and_says_so(national, saved):
    path = saved(f"Name,Easting (Irish Grid),Northing (Irish Grid)\nGlenarm harbour,{IRISH}\n")
    answers = cfb_swell.query(national, sites=path)
    site = answers.sites.iloc[0]
    assert (site["node_id"], site["site_lon"], site["site_lat"]) == pytest.approx(
        ("R064C037", *GLENARM), abs=1e-3
    )
    assert "outside Great Britain" in " ".join(site["notes"])
    assert "read in TM75 / Irish Grid (EPSG:29903), as the header states" in answers.notes[0]


@pytest.mark.parametrize(
    ("text", "crs"),
    [
        (f"IG_E,IG_N\n{IRISH}\n", None),
        (f"Easting (TM65),Northing\n{IRISH}\n", None),
        (f"Easting (Irish National Grid),Northing\n{IRISH}\n", None),
        (f"X_ITM,Y_ITM\n{in_system(2157)}\n", None),
        (f"EastingUTM30N,NorthingUTM30N\n{in_system(32630)}\n", None),
        (f"Easting (ED50 UTM zone 29),Northing\n{in_system(23029)}\n", None),
        (f"x [EPSG:3857],y [EPSG:3857]\n{in_system(3857)}\n", None),
        (f"Longitude (ED50),Latitude (ED50)\n{in_system(4230)}\n", None),
        (f"lon,lat,Datum\n{in_system(4277)},OSGB36\n", None),
        (f"Coordinates are in the Irish Grid\nx,y\n{IRISH}\n", None),
        (f"x,y,CRS\n{IRISH},EPSG:29902\n{in_system(2157)},ITM\n{in_system(4326)},4326\n", None),
        (f"x,y,Datum,Grid\n{IRISH},WGS84,Irish Grid\n", None),
        (f"UTM easting,UTM northing,Zone\n{in_system(32629)},29U\n{in_system(32630)},30\n", None),
        (f"x,y,EPSG\n{in_system(2157)},2157\n{IRISH},\n", "29903"),
        (f"x,y\n{IRISH}\n# Coordinates: Irish Grid\n", None),
        (f"x,y\n{IRISH}\n", "Irish Grid"),
        (f"Easting (UTM),Northing (UTM)\n{in_system(32630)}\n", "WGS 84 / UTM zone 30N"),
        (f"Converted from ITM coordinates\nx,y\n{IRISH}\n", "EPSG:29903"),
        ("name,Irish Grid Ref\nA,D 31000 15500\n", None),
        (f"IG_E,IG_N,gridref\n{IRISH},D310155\n", None),
    ],
)
def test_a_stated_system_is_used(saved, text, crs):
    sites = read(saved(text), crs)
    assert metres_from(sites, GLENARM) < 25
    assert not sites.remarks
    assert crs or sites.notes


def test_a_row_that_states_a_system_may_still_lack_a_position(saved):
    assert list(read(saved(f"x,y,CRS\nn/a,50.8,4326\n{IRISH},29903\n")).remarks) == [0]


def test_a_line_at_the_foot_states_a_system_too(saved):
    sites = read(saved(f"name,x,y\nA,{IRISH}\nAll coordinates are Irish Grid,,\n"))
    assert (sites.lon[0], sites.lat[0]) == pytest.approx(GLENARM, abs=1e-3)


@pytest.mark.parametrize(
    ("text", "crs", "message"),
    [
        (f"Easting (UTM),Northing (UTM)\n{IRISH}\n", None, "not clear.*--crs"),
        (f"Easting (Irish),Northing (Irish)\n{IRISH}\n", None, "not clear"),
        (f"Easting (OSNI national grid),Northing\n{IRISH}\n", None, "not clear"),
        (f"Easting (ETRS89),Northing (ETRS89)\n{IRISH}\n", None, "not clear"),
        (f"x,y\nft,ft\n{IRISH}\n", None, "not clear"),
        (f"x,y,Datum\n{IRISH},ED50\n", None, "not clear"),
        (f"Positions are on the local grid\nx,y\n{IRISH}\n", None, "not clear"),
        (f"Converted from ITM coordinates\nx,y\n{IRISH}\n", None, "no longer"),
        (f"Easting (ITM),Northing (BNG)\n{IRISH}\n", None, "header names"),
        (f"Easting (ITM),Northing\n{IRISH}\n", "27700", "but --crs says"),
        (f"Easting (ITM),Northing,EPSG\n{IRISH},29903\n", None, "but its header says"),
        (f"x,y,EPSG\n{IRISH},29903\n{IRISH},\n", None, "line 3: the column 'EPSG' is blank"),
        (f"x,y,CRS\n{IRISH},foo\n", None, "line 2, column 'CRS'"),
        ("lon,lat\n1,52\n", "27700", "leave it out"),
        ("id,Inlet NGR,Outlet NGR\n1,SS202065,SS202066\n", None, "both 'Inlet NGR' and 'Outlet NGR'"),
        ("id,gridref\n1,D310155\n", None, "add --crs EPSG:29903"),
        ("id,gridref\n1,TR19 7AA\n", None, "postcode"),
        ("Name,Whereabouts\nBude,here\n", None, "line 1 has 'Name,Whereabouts'"),
    ],
)
def test_a_doubtful_position_is_asked_about(saved, text, crs, message):
    with pytest.raises(RecordError, match=message):
        read(saved(text), crs)


@given(
    st.sampled_from([("Irish Grid", 29903), ("ITM", 2157), ("UTM 30N", 32630), ("EPSG:25829", 25829)]),
    st.sampled_from(["header", "column", "title", "option"]),
    st.tuples(st.floats(-8, -5.5), st.floats(52, 55)),
    st.permutations(range(4)),
)
def test_a_site_is_where_it_is_however_its_system_is_stated(tmp_path_factory, system, how, position, order):
    name, code = system
    header = ["name", *(f"{axis} ({name})" if how == "header" else axis for axis in "XY"), "CRS"]
    row = ["A", *in_system(code, position).split(","), name if how == "column" else ""]
    lines = [",".join(cells[n] for n in order) for cells in (header, row)]
    path = tmp_path_factory.getbasetemp() / "stated.csv"
    path.write_text("\n".join([f"Coordinates: {name}" if how == "title" else "Sites", *lines, ""]))
    assert metres_from(read(path, name if how == "option" else None), position) < 3


def test_a_typed_position_takes_a_system_too(national, run):
    for where in ({"easting": 331000, "northing": 415500}, {"gridref": "D 310 155"}):
        assert cfb_swell.query(national, **where, crs="EPSG:29903").sites["node_id"][0] == "R064C037"
    for arguments, message in (
        (("--lon", 1, "--lat", 53, "--crs", 29903), "--easting and --northing"),
        (("--gridref", "TG220424", "--crs", 2157), "has no grid references"),
        (("--node", "R064C037", "--crs", 2157), "leave it out"),
        (("--easting", 331000, "--northing", 415500, "--crs", "foo"), "give its EPSG code"),
        (("--easting", 331000, "--northing", 415500, "--crs", 5701), "horizontal"),
    ):
        assert message in run("query", national, *arguments, expect=2).err


@pytest.mark.parametrize(
    "row",
    [
        *(
            f"{pair},,,"
            for pair in (
                "99999,99999",
                "999999,9999999",
                "-9999,106500",
                "1,1",
                "111111,111111",
                "-3.4e38,-3.4e38",
            )
        ),
        *(f",,{pair}," for pair in ("0,0", "-999,-999", "99.99,99.99", "-7.55716,49.76681")),
        ",,,,SS 00000 00000",
        ",,,,SV9999999999",
    ],
)
def test_a_placeholder_is_no_position(saved, row):
    sites = read(saved(f"easting,northing,lon,lat,ngr\n220200,106500,,,\n{row}\n"))
    assert np.isnan(sites.lon).tolist() == [False, True]
    assert list(sites.remarks) == [1]
    assert "placeholder" in sites.remarks[1]


def test_a_placeholder_gets_no_height_and_what_may_be_one_gets_a_warning(national, saved, as_csv):
    path = saved("name,easting,northing\nBude,220200,106500\nNot surveyed,99999,99999\nHalf,440000,99999\n")
    rows = as_csv(national, "--sites", path, "--sector", "ALL", "--return-period", 100)
    assert rows["design_height"].notna().tolist() == [True, False, True]
    assert rows["notes"].fillna("").str.contains("placeholder").tolist() == [False, True, True]
    assert "placeholder" in cfb_swell.query(national, easting=99999, northing=99999).sites["notes"][0][0]


def test_a_site_out_of_range_does_not_stop_the_rest(national, saved, run, tmp_path):
    path = saved(
        "name,lon,lat\nSwapped,50.83,-4.555\nBude,-4.555,50.83\nPerth,115.9,-32\nMetres,220200,106500\n"
    )
    sites = cfb_swell.query(national, sites=path).sites
    assert sites["node_id"].fillna("N/A").tolist() == ["N/A", "R027C042", "N/A", "N/A"]
    for notes, word in zip(sites["notes"].drop(1), ("swapped", "--max-km", "not on the earth"), strict=True):
        assert word in notes[0]
    for more in (
        ("--out", tmp_path / "a.gpkg", "--report", tmp_path / "a.html"),
        ("--out", tmp_path / "a.xlsx", "--full"),
        ("--format", "json"),
    ):
        assert "line 4 (Perth): It is 1" in run("query", national, "--sites", path, *more).err
    with pytest.raises(GeographyError, match=r"line 2.*Every other site is too far away"):
        cfb_swell.query(national, sites=saved("lon,lat\n115.9,-32\n116,-32\n"))


def test_a_row_of_means_is_left_out_and_a_site_owned_by_total_is_not(saved):
    sites = read(
        saved("name,lon,lat,owner\nA,1.2,53,Total\nB,1.4,52.9,\nC,1.3,52.95,Total\nAverage,1.3,52.95,\n")
    )
    assert sites.names == ["A", "B", "C"]
    assert "line 5: is a row of totals" in sites.notes[0]


def test_warnings_that_are_not_listed_are_counted(saved):
    warnings = read(saved("name,lon,lat\nA,1.3,53\n" + "B,0,0\n" * 25)).warnings()
    assert (len(warnings), warnings[-1][:12]) == (21, "5 more sites")


def test_a_grid_reference_to_10_km_may_be_a_postcode(national, saved, run):
    sites = read(saved("name,gridref,lon,lat\nA,TR19,,\nB,TR1090,,\nC,TG24,1.3,52.93\n"))
    assert list(sites.remarks) == [0]
    assert "postcode" in sites.remarks[0]
    assert "square of 10 km" in " ".join(run("query", national, "--gridref", "TG24").out.split())


def test_a_system_that_only_a_remark_names_is_asked_about(national, saved):
    path = saved(f"Name,Easting,Northing,Notes\nGlenarm,{IRISH},Taken from an Irish Grid map\n")
    with pytest.raises(cfb_swell.RecordError, match=r"'Notes' mentions 'Irish Grid'.*`crs`"):
        cfb_swell.query(national, sites=path)
    assert cfb_swell.query(national, sites=path, crs="EPSG:29903").sites["node_id"][0] == "R064C037"
    usual = saved("Name,Easting,Northing,Notes\nCromer,622000,342400,Checked in EPSG:27700\n")
    assert cfb_swell.query(national, sites=usual).sites["site_lon"][0] == pytest.approx(1.3, abs=0.01)
