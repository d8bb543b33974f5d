import inspect
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import cfb_swell
from tests.support import ERA5_SWELL, ROOT, as_grid, swell_table

TABLE = swell_table()


@pytest.fixture(scope="module")
def from_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("api") / "swell.csv"
    TABLE.to_csv(path, index=False)
    return path, cfb_swell.site(path).levels


FORMS = {
    "columns": lambda: TABLE,
    "time as the index": lambda: TABLE.set_index("time").rename_axis(None),
    "local times": lambda: TABLE.set_index("time").tz_localize("UTC").tz_convert("Europe/London"),
    "shuffled": lambda: TABLE.sample(frac=1, random_state=0),
    "two frames": lambda: (part for part in (TABLE[:999], TABLE[999:])),
    "periods as spans": lambda: TABLE.assign(swell_period=pd.to_timedelta(TABLE["swell_period"], "s")),
    "xarray series": lambda: TABLE.set_index("time").to_xarray(),
    "odd attributes": lambda: TABLE.set_index("time").to_xarray().assign_attrs(a=None, b=True, c={"d": 1}),
    "xarray grid": lambda: as_grid(TABLE, ERA5_SWELL, [1.0, 1.5], [53.0, 53.5]),
}


@pytest.mark.parametrize("form", FORMS)
def test_data_in_memory_gives_what_its_file_gives(from_file, form):
    result = cfb_swell.site(FORMS[form](), near=np.array([1.0, 53.0]))
    np.testing.assert_allclose(result.levels["height"], from_file[1]["height"], atol=1e-3)
    assert result.source.startswith("Data")


def test_a_frame_meets_the_checks_of_a_file_and_is_left_as_it_was(from_file):
    faulty = TABLE.assign(swell_height=TABLE["swell_height"].where(TABLE.index != 7, 99.0))
    before = faulty.copy()
    assert "Left out: 1 " in " ".join(cfb_swell.site(faulty).notes)
    pd.testing.assert_frame_equal(faulty, before)
    typed = TABLE.astype({"swell_height": object})
    typed.loc[7, "swell_height"] = "high"
    with pytest.raises(cfb_swell.RecordError, match=r"^DataFrame, row 7, column 'swell_height'"):
        cfb_swell.site(typed)


def test_the_packing_of_an_earlier_file_does_not_clip_a_dataset(from_file):
    grid = as_grid(TABLE, ERA5_SWELL, [1.0], [53.0])
    grid["shts"].encoding = {"dtype": "int8", "scale_factor": 0.01, "_FillValue": -128}
    np.testing.assert_allclose(cfb_swell.site(grid).levels["height"], from_file[1]["height"], atol=1e-3)
    assert grid["shts"].encoding["dtype"] == "int8"


def test_any_iterable_of_paths_and_arrays_for_lists(from_file):
    path, levels = from_file
    for files in (path.parent.glob("*.csv"), {path}, np.array([str(path)]), pd.Index([str(path)])):
        found = cfb_swell.site(files, settings={"analysis.return_periods": np.array([1, 100])}).levels
        np.testing.assert_array_equal(found["height"], levels.query("return_period in (1, 100)")["height"])


@pytest.mark.parametrize(
    ("files", "message"), [([], "at least one"), (7, "int cannot be read"), ({"time": []}, "dict cannot")]
)
def test_what_is_no_record_is_named(files, message):
    with pytest.raises(cfb_swell.RecordError, match=message):
        cfb_swell.site(files)


def test_every_public_function_explains_each_argument_and_has_an_example():
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    for name in cfb_swell.__all__:
        assert name in manual
        if inspect.isfunction(function := getattr(cfb_swell, name)):
            arguments, _, example = function.__doc__.partition("Args:")[2].partition(">>>")
            assert example, name
            assert "Returns:" in arguments, name
            assert all(argument in arguments for argument in inspect.signature(function).parameters), name


def python(script, folder):
    code = f"import sys; sys.path = ['', *sys.path, {str(ROOT)!r}]; {script}"
    return subprocess.run([sys.executable, "-c", code], cwd=folder, capture_output=True, text=True)


def test_importing_loads_nothing_heavy(tmp_path):
    script = "import cfb_swell; print({'numpy', 'pandas', 'pydantic', 'typer'} & set(sys.modules))"
    assert python(script, tmp_path).stdout.strip() == "set()"


@pytest.mark.parametrize("theirs", ["pipeline.py", "chainage/__init__.py"])
def test_a_users_module_that_hides_ours_is_named(tmp_path, theirs):
    (tmp_path / theirs).parent.mkdir(exist_ok=True)
    (tmp_path / theirs).touch()
    last = python("import cfb_swell", tmp_path).stderr.splitlines()[-1]
    assert "hides cfb-swell's own package" in last
    assert str(tmp_path / theirs) in last


def test_arrays_of_positions_are_pointed_to_a_file_of_sites(format_1):
    with pytest.raises(cfb_swell.GeographyError, match="`sites`"):
        cfb_swell.query(format_1, lon=np.array([1.3, 1.4]), lat=[53, 53])
