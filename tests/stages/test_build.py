import json
import shutil

import geopandas
import numpy as np
import pandas as pd
import pytest

import cfb_swell
from gis_out.manifest import checksums
from pipeline import data
from tests.support import ERA5_SWELL, EXTERNAL, as_grid, assert_matches, external, reference, swell_table

SECTORS = ["N", "NE", "SE", "S", "SW", "NW", "ALL"]


@pytest.mark.slow
def test_the_node_nearest_the_nora3_record_matches_r(tmp_path, run):
    gebco = external("bathymetry/gebco2024_3min.tif")[0]
    (whole_record,) = EXTERNAL.parent.glob("redistributable/NORA3_*.csv.gz")
    result = run("build", "--bathymetry", gebco, "--hindcast", whole_record, "--out", tmp_path)
    assert "nodes have no hindcast point" in result.err
    nodes = geopandas.read_file(tmp_path / "CFB_Swell_Waves.shp")
    node = nodes.query("SRC_KM >= 0").sort_values("SRC_KM").iloc[0]
    levels = pd.read_csv(tmp_path / "return_levels.csv")
    assert list(levels.columns[:16]) == [
        "node_id",
        "sector",
        "return_period",
        "height",
        "half_width",
        "storm_lower",
        "storm_upper",
        "threshold",
        "n_events",
        "scale",
        "shape",
        "status",
        "design_height",
        "design_lower",
        "design_upper",
        "design_status",
    ]
    assert_matches(levels[levels["node_id"] == node["NODE_ID"]], reference("nora3_swell_cfb2011"))
    assert (node["H100_N"], node["C100_N"], node["H100_SW"], node["YEARS"]) == (3.68, 0.17, -9999, 11)
    assert (tmp_path / node["HS_FILE"]).read_text().splitlines()[8] == "100,3.68,2.54,2.94,2.18,N/A,2.14,3.74"
    far = nodes[nodes["SRC_KM"] == -9999]
    assert len(far) > 300
    assert far["FLAGS"].str.contains("no_data").all()
    assert (far.filter(regex=r"^[HC]\d") == -9999).all(axis=None)


def test_the_shapefile_and_its_linked_files_agree_after_a_move(national, tmp_path):
    folder = shutil.copytree(national, tmp_path / "déplacé ici")
    nodes = geopandas.read_file(folder / "CFB_Swell_Waves.shp")
    assert nodes.crs.to_epsg() == 27700
    np.testing.assert_allclose(nodes.to_crs(4326).geometry.x, nodes["LON"], atol=0.003)
    for _, node in nodes.iloc[::9].iterrows():
        for letter, link in (("H", "HS_FILE"), ("C", "CI_FILE")):
            table = pd.read_csv(folder / node[link], index_col="return_period")[SECTORS].fillna(-9999).stack()
            assert table.tolist() == [node[f"{letter}{period}_{sector}"] for period, sector in table.index]
        chances = pd.read_csv(folder / node["TZ_FILE"]).filter(like="Tz")
        np.testing.assert_allclose(chances.sum(axis=1), 1, atol=1e-3)
    assert geopandas.read_file(folder / "CFB_Swell_Chainages.shp")["NODES"].sum() == len(nodes)


def test_generated_data_says_so_everywhere(national, run):
    assert set(geopandas.read_file(national / "CFB_Swell_Waves.shp")["SOURCE"]) == {"DEMONSTRATION"}
    assert json.loads((national / "manifest.json").read_text(encoding="utf-8"))["source"] == "DEMONSTRATION"
    for path in national.rglob("*.csv"):
        assert all("DEMONSTRATION" in line for line in path.read_text().splitlines()[1:]), path
    for output in ("table", "csv", "json"):
        assert "DEMONSTRATION" in run("query", national, "--lon", -5.5, "--lat", 50.1, "--format", output).out


def test_generated_waves_feel_the_coastline(national):
    def heights(lon, lat):
        return (
            cfb_swell.query(national, lon=lon, lat=lat)
            .levels.query("return_period == 1")
            .set_index("sector")["height"]
        )

    atlantic, irish_sea, north_sea = heights(-7.9, 57.5), heights(-3.5, 53.7), heights(-1.3, 55.3)
    assert atlantic["ALL"] > 1.5 * irish_sea["ALL"]
    assert atlantic["NW"] > 5
    assert not north_sea["SW"] > north_sea["NE"]


def test_the_same_inputs_give_the_same_bytes(island, run):
    assert "DEMONSTRATION" in run("build", island, "--out", island.parent / "again").err
    first, second = (checksums(island.parent / name) for name in ("out", "again"))
    assert {name for name in first | second if first.get(name) != second.get(name)} <= {"manifest.json"}
    manifest = json.loads((island.parent / "again/manifest.json").read_text(encoding="utf-8"))
    del second["manifest.json"]
    assert manifest["outputs"] == second
    assert set(geopandas.read_file(island.parent / "out/CFB_Swell_Waves.shp")["CHAIN"]) == {"Île"}


def test_each_node_gets_its_own_cell_of_a_grid(island):
    lon, lat = np.arange(-31.2, -28.7, 0.4), np.arange(1.2, -1.3, -0.4)
    grid = as_grid(swell_table(), ERA5_SWELL, lon, lat)
    factor = (0.4 + np.arange(49).reshape(7, 7) / 100).astype("float32")
    factor[:, :2] = np.nan  # no data west of -30.4
    grid["shts"] *= factor
    grid.to_netcdf(island.parent / "waves.nc")
    settings = {"analysis.swell_filter.max_steepness": None}
    folder = cfb_swell.build(island, settings=settings | {"hindcast.files": island.parent / "waves.nc"})
    nodes = pd.read_csv(folder / "nodes.csv").merge(
        pd.read_csv(folder / "fits.csv").query("sector == 'ALL'"), on="node_id"
    )
    assert nodes["flags_x"].str.contains("no_data").tolist() == nodes["src_km"].isna().tolist()
    assert 0 < nodes["src_km"].isna().sum() < len(nodes) / 2
    for node in nodes.dropna(subset="src_km").itertuples():
        apart = np.where(
            np.isnan(factor), np.inf, np.hypot(lon - node.lon, (lat[:, None] - node.lat) * 0.9933)
        )
        expected = factor[apart < apart.min() + 1e-4] * swell_table()["swell_height"].quantile(0.9)
        assert np.abs(expected - node.threshold).min() < 0.002
    assert set(nodes["source"]) == {"waves"}


def test_a_set_of_point_files_through_a_shell_pattern(island, run):
    for name, lon, factor in (("west", -30.85, 1), ("east", -29.15, 0.5)):
        table = swell_table().assign(lon=lon, lat=0)
        table.assign(swell_height=table["swell_height"] * factor).to_csv(
            island.parent / f"point_{name}.csv", index=False
        )
    run("build", island, "--hindcast", *sorted(island.parent.glob("point_*.csv")))
    west, east = (
        cfb_swell.query(island.parent / "out", lon=lon, lat=0).levels["height"].iloc[-14]
        for lon in (-30.3, -29.7)
    )
    assert west == pytest.approx(2 * east, rel=0.05)


def test_a_lone_maximum_is_reported_with_its_nodes_and_its_point(island, run):
    for name, lon in (("west", -30.85), ("east", -29.15)):
        table = swell_table().assign(lon=lon, lat=0)
        if name == "east":
            top = table["swell_height"].idxmax()
            table.loc[top, "swell_height"] += 0.5
            table.loc[[top - 1, top + 1], "swell_height"] = table["swell_height"][top] / 1.6
        table.to_csv(island.parent / f"point_{name}.csv", index=False)
    said = run("build", island, "--hindcast", island.parent / "point_*.csv").err
    node = cfb_swell.query(island.parent / "out", lon=-29.2, lat=0).sites["node_id"][0]
    (note,) = (line for line in said.splitlines() if "may be a fault" in line)
    assert node in note
    assert note.endswith("--lon -29.1500 --lat 0.0000.")


@pytest.mark.parametrize(("pattern", "component"), [("ERA5_*.nc", "total"), ("CMEMS_*.nc", "swell")])
@pytest.mark.slow
def test_real_samples_are_too_short_to_fit(tmp_path, run, pattern, component):
    result = run(
        "build", "--hindcast", *external(f"gridded/{pattern}"), "--component", component, "--out", tmp_path
    )
    assert "too short to fit" in result.err
    assert set(pd.read_csv(tmp_path / "return_levels.csv")["status"]) == {"short_record", "no_data"}


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        (f"analysis.return_periods={list(range(1, 19))}", "255 fields"),
        ("analysis.return_periods=[100000]", "10 characters"),
        (f"chainages.0.name={'x' * 300}", "254 bytes"),
        ("output.crs=EPSG:27700", "output.crs"),
        (f"hindcast.files={data.NORA3}", "no point with swell data is within 40 km"),
    ],
)
def test_a_build_that_cannot_work_says_why_and_changes_nothing(island, run, setting, message):
    before = checksums(island.parent / "out")
    assert message in run("build", island, "--set", setting, expect=2).err
    assert checksums(island.parent / "out") == before


def test_the_bundled_data_is_under_4_mb_and_the_mesh_under_1_5():
    sizes = {path.name: path.stat().st_size for path in data.FOLDER.iterdir() if path.is_file()}
    assert sizes.pop("resourcecode_mesh.csv.gz") < 1_500_000
    assert sum(sizes.values()) < 4_000_000
