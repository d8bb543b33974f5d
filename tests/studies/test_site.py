import io
import json
import subprocess
import sys

import pandas as pd
import pytest

from gis_out.glossary import DESIGN_STATUSES
from pipeline import data
from pipeline.records.modelled import modelled_warnings
from tests.figures import watching_figures
from tests.support import assert_matches, external, nora3, reference, swell_table


def test_site_as_csv_has_the_columns_of_the_dataset(run):
    table = pd.read_csv(io.StringIO(run("site", data.NORA3, "--component", "total", "--format", "csv").out))
    assert list(table.columns[:15]) == [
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
    assert_matches(table, reference("nora3_total_cfb2011"))


@pytest.mark.slow
def test_site_as_text_and_json(run):
    text = run("site", data.NORA3, "--full").out
    for expected in ("3.68±0.17", "SW: too few events", "Design with the design height", "Tp 14-16 s"):
        assert expected in text
    result = json.loads(run("site", data.NORA3, "--threshold", "2", "--format", "json").out)
    assert {level["threshold"] for level in result["levels"]} == {2}


def test_site_opens_with_the_answer_at_any_return_period(run):
    asked = "--return-period", 30, "--allowance", "10%"
    text = run("site", data.NORA3, *asked).out
    table = pd.read_csv(
        io.StringIO(run("site", data.NORA3, *asked, "--sector", "all", "--format", "csv").out)
    )
    (row,) = table.itertuples()
    assert 3.65 < row.design_height < 3.84  # those of 25 and 50 years
    assert row.raised_height == pytest.approx(1.1 * row.design_height, abs=1e-4)
    assert text.startswith(f"The 30-year design swell is {row.design_height:.1f} m")
    assert len(text.splitlines()) <= 40
    (marked,) = (line for line in text.splitlines() if "<- governs" in line)
    assert marked.split()[:4] == ["ALL", "any", f"{row.design_height:.2f}", f"{row.design_upper:.2f}"]
    assert "±" not in text


@pytest.mark.parametrize("output", ["table", "csv", "json"])
def test_a_modelled_record_says_so_with_its_numbers(tmp_path, run, output):
    path = tmp_path / "bay.csv"
    path.write_text(f"# {modelled_warnings('hindwave')[0]}\n{swell_table().to_csv(index=False)}")
    out = run("site", path, "--format", output).out
    assert all("MODELLED" in line for line in out.splitlines()[1:]) if output == "csv" else "MODELLED" in out


def test_inspect_in_each_format(run):
    summary = json.loads(run("inspect", data.NORA3, "--format", "json").out)
    assert (summary["records"], summary["step_hours"], summary["points"]) == (96432, 1, 1)
    assert (summary["start"], summary["end"]) == ("2000-01-01T00:00:00Z", "2010-12-31T23:00:00Z")
    assert summary["years"] == pytest.approx(96432 / 8766, abs=1e-4)
    swell = summary["components"]["swell"]
    assert (swell["max_height"], swell["period_kind"], swell["rejected"]) == (3.37, "Tp", {})


@pytest.mark.parametrize("output", ["table", "csv", "json"])
def test_a_record_of_blanks_or_of_a_week_is_reported_not_fitted(tmp_path, run, output):
    swell_table(0.02).to_csv(tmp_path / "week.csv", index=False)
    swell_table(0.02).assign(swell_height=None).to_csv(tmp_path / "blank.csv", index=False)
    for name, status in (("week.csv", "short_record"), ("blank.csv", "no_data")):
        text = " ".join(run("site", tmp_path / name, "--format", output).out.split())
        assert (DESIGN_STATUSES[status] if output == "table" else status) in text
        assert output != "table" or text.startswith(
            f"The 100-year design swell is N/A, because {DESIGN_STATUSES[status]}"
        )
        assert "swell" in run("inspect", tmp_path / name, "--format", output).out


def test_a_mistake_exits_2_with_one_message_and_no_traceback(tmp_path):
    result = subprocess.run(
        [sys.executable, "-m", "cfb_swell", "site", "none.csv"], cwd=tmp_path, capture_output=True, text=True
    )
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr == f"Error: {tmp_path / 'none.csv'}: no such file\n"


def test_site_leads_with_the_return_period_nearest_the_maps(tmp_path, run):
    swell_table().to_csv(tmp_path / "a.csv", index=False)
    text = run("site", tmp_path / "a.csv", "--set", "analysis.return_periods=[10, 50]").out
    assert text.startswith("The 50-year design swell")


@pytest.mark.slow
def test_the_report_has_each_figure_with_its_data_and_replaces_only_a_report(island, run):
    table = nora3()[: 4 * 8766 : 3]
    table.to_csv(island.parent / "a&b.csv", index=False)
    folder = island.parent / "report"
    asked = "--return-period", 175, "--allowance", "10%"
    with watching_figures() as faults:
        text = run("site", island.parent / "a&b.csv", *asked, "--compare", "--report", folder).out
    assert "storm-peaks weibull" in text
    page = (folder / "index.html").read_text(encoding="utf-8")
    assert "Record: <strong>a&amp;b.csv" in page
    assert "Design heights at every return period" in page
    assert page.split("<h2>")[1].startswith("175-year design sea states")
    assert page.split("<h2>")[3].startswith("175-year design values")
    of_all = pd.read_csv(folder / "design.csv").iloc[-1]
    assert f"{of_all.raised_height:.2f} ({of_all.raised_upper:.2f})" in page
    assert f"{1.1 * of_all.design_height:.2f} (" in text
    figures = (
        "return_levels qq pp comparison thresholds stability period_given_height group_qq group_pp roses"
    )
    figures += " design_fit"
    assert faults == {name: [] for name in figures.split()}
    for name in figures.split():
        assert f'src="{name}.png"' in page
        assert (folder / f"{name}.png").stat().st_size > 10_000
    assert pd.read_csv(folder / "qq.csv")["observed"].max() == table["swell_height"].max()
    thresholds = pd.read_csv(folder / "thresholds.csv").query("sector == 'ALL'")["n_events"].unique()
    assert thresholds / len(table) == pytest.approx([0.1, 0.05, 0.01], rel=0.06)
    roses = pd.read_csv(folder / "roses.csv").groupby("component")["percent"].sum()
    assert roses.to_dict() == pytest.approx(
        dict.fromkeys(["swell", "total", "wind", "wind-sea"], 100), abs=0.1
    )

    swell_table(0.1).to_csv(island.parent / "short.csv", index=False)
    assert (
        "holds a dataset"
        in run("site", island.parent / "short.csv", "--report", island.parent / "out", expect=2).err
    )


@pytest.mark.slow
def test_the_sheet_keeps_the_doubts_about_a_sector_that_does_not_lead(run, tmp_path):
    sheet = tmp_path / "buoy.html"
    run("site", *external("buoys/cco_bideford/*.gz"), "--component", "total", "--report", sheet)
    text = sheet.read_text(encoding="utf-8")
    assert "<li>SW: " in text
    assert "Some high waves have no direction" in text
