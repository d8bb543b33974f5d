"""The design values of the NORA3 swell, in each file and command."""

import io
import shutil
import subprocess
import sys

import geopandas
import numpy as np
import pandas as pd
import pytest

import cfb_swell
from gis_out.errors import DatasetError
from gis_out.reading import open_dataset
from pipeline.buoys.design_correction import corrected_design
from pipeline.config.loading import load_config
from pipeline.errors import ConfigError
from pipeline.query.levels import design_levels
from tests.support import ROOT

NODE, CROMER = "R010C009", ("--gridref", "TG 220 424")


@pytest.fixture(scope="module")
def levels(norfolk):
    return pd.read_csv(norfolk / "return_levels.csv").query("node_id == @NODE").reset_index(drop=True)


def test_every_sector_has_a_usable_value(levels):
    assert set(levels["design_status"]) == {"ok"}
    hundred = levels.query("return_period == 100")
    assert (hundred["design_upper"] < 2 * hundred["design_height"]).all()
    assert (hundred["design_height"] > hundred["greatest_recorded"]).all()
    assert (hundred["design_precautionary_period"] > hundred["design_typical_period"]).all()
    assert ((hundred["design_wave_direction"][:6] + 30) % 360 // 60).tolist() == list(range(6))


def test_the_layers_and_the_nodes_file_hold_them(norfolk, levels):
    expected = levels.query("sector == 'SW' and return_period == 100")[["design_height", "design_upper"]]
    published = geopandas.read_file(norfolk / "CFB_Swell_Waves.shp")
    for name, layer in (("CFB_Swell_Design.shp", None), ("CFB_Swell_Waves.gpkg", "design")):
        nodes = geopandas.read_file(norfolk / name, layer=layer)
        assert nodes["NODE_ID"].tolist() == published["NODE_ID"].tolist()
        np.testing.assert_allclose(
            nodes.query("NODE_ID == @NODE")[["H100_SW", "U100_SW"]], expected, atol=0.005
        )
    own = pd.read_csv(norfolk / f"results/{NODE}_design.csv")
    np.testing.assert_allclose(own["design_lower"], levels["design_lower"], atol=0.00501)


def test_every_tidy_table_and_answer_says_what_made_it(norfolk, run):
    answer = pd.read_csv(io.StringIO(run("query", norfolk, *CROMER, "--format", "csv").out))
    assert answer.loc[0, ["method", "distribution", "design_method"]].tolist() == [
        "cfb2011",
        "gpd",
        "bayesian-gpd",
    ]
    for path in norfolk.glob("*.csv"):
        assert pd.read_csv(path)[["method", "distribution"]].notna().all(axis=None), path.name


def test_the_stored_peaks_give_the_stored_values_and_any_others(norfolk):
    dataset = open_dataset(norfolk)
    stored = dataset.levels()
    again = design_levels(dataset, stored["node_id"].unique(), stored["return_period"].unique())
    pd.testing.assert_frame_equal(again, stored[again.columns], check_dtype=False, atol=1e-9, rtol=0)
    heights = design_levels(dataset, [NODE], [25, 30, 50, 1000, 10_000])["design_height"].to_numpy()
    assert (np.diff(heights.reshape(7, -1)) > 0).all()
    with pytest.raises(DatasetError, match="from 1 to 10,000"):
        design_levels(dataset, [NODE], [0.5])


def test_evaluating_them_needs_no_slow_import():
    program = "import sys, pipeline.query.levels; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=False).returncode == 0


def test_check_finds_a_design_value_that_differs(norfolk, tmp_path):
    folder = shutil.copytree(norfolk, tmp_path / "edited")
    nodes = geopandas.read_file(folder / "CFB_Swell_Design.shp")
    nodes.loc[0, "U100_SW"] += 0.1
    nodes.to_file(folder / "CFB_Swell_Design.shp")
    path = folder / f"results/{NODE}_design.csv"
    path.write_text(path.read_text().replace(",ok,", ",tied,", 1))
    problems = "\n".join(cfb_swell.check(folder))
    assert "CFB_Swell_Design.shp: U100_SW of" in problems
    assert "_design.csv: design_status of row 1" in problems


@pytest.mark.slow
def test_a_heavier_prior_raises_the_design_values_alone(norfolk, tmp_path):
    heavier = cfb_swell.build(
        cfb_swell.example("norfolk"), out=tmp_path / "b", settings={"design.shape_mean": 0.15}
    )
    changes = cfb_swell.compare(norfolk, heavier).changes.query("node_id == @NODE and return_period == 100")
    assert (changes["design_change"] > 0.1).all()
    assert changes["change"].abs().max() == 0


def test_a_prior_out_of_range_is_refused():
    with pytest.raises(ConfigError, match=r"shape_sd must be from 0\.05 to 0\.3"):
        load_config(None, {"design.shape_sd": 0})


def test_a_format_1_dataset_says_that_a_rebuild_would_add_them(format_1, norfolk, run):
    assert set(cfb_swell.query(format_1, gridref=CROMER[1]).levels["design_status"]) == {"needs_rebuild"}
    for command in (("query", format_1, *CROMER), ("compare", format_1, norfolk)):
        assert "rebuild" in "".join(vars(run(*command)).values())
    with pytest.raises(DatasetError, match="rebuild"):
        design_levels(open_dataset(format_1), [NODE], [30])


def test_the_buoy_correction_adds_the_regions_error_to_the_fits():
    values = {"height": 10, "lower": 9, "upper": 13, "buoys": 5, "mean": 0.2, "spread": 0.1}
    table = pd.DataFrame([values]).add_prefix("design_")
    found = corrected_design(table, load_config(None, {"buoys.bound": "normal"}).buoys)
    expected = [12, 12 - np.hypot(1.96, 1.2), 12 + np.hypot(1.96, 3.6)]
    np.testing.assert_allclose(np.ravel(list(found.values())), expected, atol=1e-4)
