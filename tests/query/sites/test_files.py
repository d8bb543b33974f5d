"""Tables and layers in; tables and layers out."""

import json
import os
import shutil
import sqlite3
import sys
import zipfile

import geopandas
import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import pytest
import shapely

import cfb_swell
from cfb_swell import RecordError

CROMER, BUDE = shapely.Point(1.302, 52.933), shapely.Point(-4.555, 50.83)
NORFOLK = shapely.LineString([(0.95, 52.965), (1.3, 52.933), (1.55, 52.82), (1.7, 52.72)])
AWKWARD = (
    "Asset ID,NGR,Owner,Height,Crest\n007,TG220424,=1+1,4,-0.50\n"
    'A-2,TBC,#N/A,,1e5\nA-3,TG158436,"<b>Budé</b>\x07",5,\n'
)


def layer(path, shapes, crs=4326, name=None, **columns):
    table = geopandas.GeoDataFrame(columns, geometry=shapes, crs=4326).to_crs(crs)
    pyogrio.write_dataframe(table, path, name, driver="KML" if path.suffix == ".kml" else None)
    return path


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("name,lon,lat\nTotal,1.3,53.0\nCromer,1.3,52.95\n", ["Total", "Cromer"]),
        ("name,lon,lat\nA,1.3,53.0\nB,1.3,52.95\nTotal,1.2,52.96\nTotal,2 sites,\n", ["A", "B", "Total"]),
        ("name,x,y\nA,622000,342400\nB,615800,343600\nTotal,1237800,686000\n", ["A", "B"]),
        ('name,lon,lat\n"Sea\nwall",1.3,53\n"Old\tpier",1.3,53\n', ["Sea wall", "Old pier"]),
        ("Asset ID,Name,NGR\nA-1,,TG220424\nA-2,Pier,TG220424\n", ["A-1", "Pier"]),
        ("name,lon,lat,x,y\nA,1.3,53,1.3,53\n", ["A"]),
        ("name,x,y,faces\nA,622000,342400,NE\n", ["A"]),
    ],
)
def test_each_site_keeps_its_name(norfolk, saved, text, names):
    assert cfb_swell.query(norfolk, sites=saved(text)).sites["site"].tolist() == names


def test_positions_that_disagree_are_warned_of(national, saved, run):
    path = saved(
        "name,lon,lat,easting,northing,gridref\nVentnor,1.206,50.5925,456300,77300,\n"
        "Swapped,50.5925,-1.206,456300,77300,\nOutvoted,-1.6,50.7,456300,77300,SZ563773\n"
        "Unexplained,-1.206,50.5925,622000,342400,\nAgreed,-1.206,50.5925,456300,77300,SZ57\n"
    )
    sites = cfb_swell.query(national, sites=path).sites
    assert set(sites["node_id"]) == {"R020C064"}
    assert ["disagree" in " ".join(notes) for notes in sites["notes"]] == [True] * 4 + [False]
    assert "171 km apart" in sites["notes"][0][0]
    assert "line 2 (Ventnor): Its positions disagree" in run("query", national, "--sites", path).err


def test_own_columns_and_a_row_without_a_position_come_through(norfolk, saved, run, as_csv):
    asked = norfolk, "--sites", saved(AWKWARD), "--return-period", 100, "--sector", "ALL"
    rows = as_csv(*asked, dtype=str, keep_default_na=False)
    assert rows["site"].tolist() == rows["Asset ID"].tolist() == ["007", "A-2", "A-3"]
    assert rows.iloc[0, -3:].to_dict() == {"Owner": "'=1+1", "own_Height": "4", "Crest": "-0.50"}
    assert rows.loc[1, ["node_id", "design_height", "NGR"]].tolist() == ["N/A", "N/A", "TBC"]
    assert "no complete position" in rows["notes"][1]
    assert rows.loc[0, ["node_lon", "node_lat", "depth_m"]].tolist() == ["1.58333", "53.16667", "25.4"]

    printed = run("query", *asked, "--format", "json")
    first, second, _ = json.loads(printed.out)
    assert (first["Owner"], first["governing"][0]["sector"]) == ("=1+1", "ALL")
    assert (second["node_id"], second["levels"], second["own_Height"]) == (None, [], "")
    assert "line 3 (A-2): It has no complete position" in printed.err


@pytest.mark.slow
def test_files_hold_the_csvs_numbers_and_users_text_as_text(norfolk, saved, run, as_csv, tmp_path):
    asked = norfolk, "--sites", saved(AWKWARD), "--return-period", 100
    rows = as_csv(*asked)
    for _ in range(2):  # the second time, over the first
        for kind in ("csv", "xlsx", "gpkg"):
            run("query", *asked, "--out", tmp_path / f"new/out.{kind}")
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "new/out.csv"), rows)
    for sectors in (
        pd.read_excel(tmp_path / "new/out.xlsx", "sectors"),
        pyogrio.read_dataframe(tmp_path / "new/out.gpkg", "sectors"),
    ):
        np.testing.assert_allclose(sectors["design_height"], rows["design_height"])

    sheet = openpyxl.load_workbook(tmp_path / "new/out.xlsx")["sites"]
    cells = {column[0].value: column[1:] for column in sheet.iter_cols()}
    assert [cell.value for cell in cells["Owner"]] == ["=1+1", "#N/A", "<b>Budé</b> "]
    assert {cell.data_type for cell in (*cells["Owner"], *cells["Asset ID"])} == {"s"}
    assert cells["design_height"][1].value == "N/A"
    points = pyogrio.read_dataframe(tmp_path / "new/out.gpkg", "sites")
    assert points["Asset ID"].tolist() == ["007", "A-2", "A-3"]
    assert points.geometry[0].distance(shapely.Point(622050, 342450)) < 2
    assert points.geometry[1] is None
    assert len(list((tmp_path / "new").iterdir())) == 3


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux allows a name that is not Unicode")
def test_saved_answers_name_their_files_legibly_and_without_folders(format_1, saved, run, tmp_path):
    name = os.fsdecode("données".encode("latin-1"))
    dataset, sites = format_1.rename(tmp_path / name), saved(AWKWARD).rename(tmp_path / f"{name}.csv")
    run("query", dataset, "--sites", sites, "--out", tmp_path / "a.xlsx", "--report", tmp_path / "a.html")
    about = pd.read_excel(tmp_path / "a.xlsx", "about").to_csv()
    assert "données.csv, line 3 (A-2)" in about
    for text in (about, (tmp_path / "a.html").read_text(encoding="utf-8")):
        assert "données, format 1" in text
        assert tmp_path.name not in text
    assert "rename the file or folder" in run("check", dataset, expect=2).err


def test_out_never_takes_the_place_of_something_else(format_1, saved, run, tmp_path):
    sites, assets = saved(AWKWARD), layer(tmp_path / "assets.gpkg", [CROMER], name="sites")
    for path, message in (
        (sites, "is the file of sites"),
        (format_1 / "nodes.csv", "is part of the dataset"),
        (assets, "would be lost"),
    ):
        before = path.read_bytes()
        assert message in run("query", format_1, "--sites", sites, "--out", path, expect=2).err
        assert path.read_bytes() == before
    for path, message in ((tmp_path / "a.xls", ".csv or .xlsx"), (sites / "a.csv", "cannot be written")):
        assert message in run("query", format_1, "--sites", sites, "--out", path, expect=2).err


@pytest.mark.parametrize(
    ("name", "crs"),
    [("a.shp", 27700), ("a.gpkg", 32630), ("a.geojson", 3857), ("a.kml", 4326), ("a.gpkg", 4258)],
)
def test_points_in_any_format_and_system(norfolk, tmp_path, name, crs):
    path = layer(
        tmp_path / name, [CROMER, shapely.Point(1.21, 52.945, 4)], crs, Name=["Cromer", "Budé"], n=[1, 2]
    )
    sites = cfb_swell.query(norfolk, sites=path).sites
    assert sites["site"].tolist() == ["Cromer", "Budé"]
    assert sites["n"].astype(int).tolist() == [1, 2]
    np.testing.assert_allclose(sites[["site_lon", "site_lat"]], [[1.302, 52.933], [1.21, 52.945]], atol=1e-4)


def test_a_layer_that_cannot_be_placed_or_chosen_is_refused(norfolk, tmp_path):
    def refused(path, message, **choice):
        with pytest.raises(RecordError, match=message):
            cfb_swell.query(norfolk, sites=path, **choice)

    shapefile = layer(tmp_path / "a.shp", [CROMER], 27700)
    with zipfile.ZipFile(tmp_path / "packed.zip", "w") as archive:
        for part in tmp_path.glob("a.*"):
            archive.write(part, part.name)
    assert cfb_swell.query(norfolk, sites=tmp_path / "packed.zip").sites["site"].tolist() == ["feature 1"]
    shapefile.with_suffix(".prj").unlink()
    refused(shapefile, "no coordinate system")
    shapefile.with_suffix(".shx").unlink()
    refused(shapefile, "keep its .shx")
    (tmp_path / "metres.geojson").write_text('{"type": "Point", "coordinates": [622000, 342400]}')
    refused(tmp_path / "metres.geojson", "do not fit its coordinate system")
    for name, shape in (("walls", BUDE), ("piers", shapely.MultiPoint([CROMER, CROMER]))):
        package = layer(tmp_path / "two.gpkg", [shape], name=name)
    refused(package, "walls, piers; choose one with `layer`")
    refused(package, "no layer 'groynes'", layer="groynes")
    assert len(cfb_swell.query(norfolk, sites=package, layer="piers").sites) == 2


@pytest.mark.slow
def test_a_frontage_is_cut_where_its_node_changes(national, saved, run, tmp_path):
    path = layer(tmp_path / "front.gpkg", [NORFOLK, BUDE], 27700, label=["North Norfolk", "Bude"])
    answers = cfb_swell.query(national, sites=path)
    stretches = answers.sites[answers.sites["site"] == "North Norfolk"]
    on_grid = geopandas.GeoSeries([NORFOLK], crs=4326).to_crs(27700)[0]
    assert len(stretches) > 2
    assert stretches["from_km"].tolist() == [0, *stretches["to_km"][:-1]]
    assert stretches["to_km"].iloc[-1] == pytest.approx(on_grid.length / 1000, rel=0.002)

    ends = np.ravel([stretches["from_km"] + 0.3, stretches["to_km"] - 0.3], "F")
    points = shapely.get_coordinates(shapely.line_interpolate_point(on_grid, 1000 * ends))
    alone = cfb_swell.query(
        national, sites=saved(pd.DataFrame(points, columns=["x", "y"]).to_csv(index=False))
    )
    assert alone.sites["node_id"].tolist() == stretches["node_id"].repeat(2).tolist()

    governing = answers.governing[:-1]
    assert np.flatnonzero(governing["governs_frontage"]).tolist() == [governing["design_height"].argmax()]
    text = run("query", national, "--sites", path, "--out", tmp_path / "out.gpkg").out
    assert text.count("governs the frontage") == 1
    lines = pyogrio.read_dataframe(tmp_path / "out.gpkg", "stretches")
    np.testing.assert_allclose(lines.length / 1000, lines["to_km"] - lines["from_km"], rtol=0.01)


def test_a_frontage_may_run_beyond_the_hindcast(norfolk, run, tmp_path):
    text = run("query", norfolk, "--sites", layer(tmp_path / "front.geojson", [NORFOLK])).out
    assert text.startswith("feature 1, governed at km 0.0-")
    for expected in ("with Tp", "no_data", "Part of a frontage has no value"):
        assert expected in text


def test_a_polygons_landward_side_is_no_frontage(national, tmp_path):
    district = shapely.Polygon(
        [(-4.56, 50.80), (-4.56, 50.85), (-3.9, 50.7), (-3.9, 50.6)]
    )  # Bude to Dartmoor
    answers = cfb_swell.query(national, sites=layer(tmp_path / "district.geojson", [district]))
    sites, (note,) = answers.sites, answers.notes
    assert (sites["lat"] > 50.7).all()  # and none in the Channel
    kept_km = (sites["to_km"] - sites["from_km"]).sum()
    assert kept_km < 20
    outline_km = geopandas.GeoSeries([district], crs=4326).to_crs(27700)[0].length / 1000
    left_km = float(note.removeprefix("feature 1: ").partition(" km of its outline is inland")[0])
    assert kept_km + left_km == pytest.approx(outline_km, rel=0.003)


def test_a_position_of_two_zeros_is_no_position(norfolk, saved, tmp_path):
    points = geopandas.GeoDataFrame(geometry=shapely.points([[622000, 342400], [0, 0]]), crs=27700)
    pyogrio.write_dataframe(points, tmp_path / "assets.shp")
    table = saved("lon,lat,easting,northing\n0,0,622000,342400\n0.0,0.0,0,0\n")
    for path in (table, tmp_path / "assets.shp"):
        sites = cfb_swell.query(norfolk, sites=path).sites
        assert sites["node_id"].fillna("N/A").tolist() == ["R010C009", "N/A"]
        assert [len(notes) for notes in sites["notes"]] == [0, 1]


def test_a_geopackage_with_edits_still_in_its_log_is_not_replaced(norfolk, run, tmp_path):
    asked, left = ("query", norfolk, "--node", "R010C009", "--out"), tmp_path / "left.gpkg"
    run(*asked, tmp_path / "open.gpkg")
    gis = sqlite3.connect(tmp_path / "open.gpkg")
    gis.executescript("PRAGMA journal_mode = WAL; UPDATE about SET text = 'mine';")
    for ending in ("", "-wal"):  # as a GIS that crashed leaves them
        shutil.copy(f"{tmp_path / 'open.gpkg'}{ending}", f"{left}{ending}")
    gis.close()
    assert "holds edits" in run(*asked, left, expect=2).err
    assert set(pyogrio.read_dataframe(left, "about")["text"]) == {"mine"}
