"""Results as a notebook shows them, and files written with no command line."""

import io
import json
import subprocess
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest

import cfb_swell
from gis_out.views import MOST_ROWS, Table, View
from tests.support import ROOT, nora3

HOSTILE = "<img src=x> $\\frac$"


@pytest.fixture(scope="module")
def record():
    return nora3()[::3].assign(lon=1.34, lat=53.32)


def shown(result):
    """The text, once it is known that the HTML has the same cells and that a notebook can draw the plot."""
    text, html = repr(result), result._repr_html_()
    for table in result.view().shortened().tables:
        assert all(f">{cell}</td>" in html for cell in table.rows[0][1:])
    assert len(text.splitlines()) < 60
    assert result.plot()._repr_png_().startswith(b"\x89PNG")
    return " ".join(text.split())


def line(figure, label, panel=0):
    return next(one for one in figure.axes[panel].lines if one.get_label() == label).get_xydata()


@pytest.mark.slow
def test_one_site_prints_the_terminals_headline_and_draws_its_design_values(norfolk, run):
    answers = cfb_swell.query(norfolk, place="Cromer")
    terminal = run("query", norfolk, "--place", "Cromer").out
    assert shown(answers).startswith(" ".join(terminal.split("\n\n")[0].split()))
    figure, label = answers.plot(), "Swell from any direction"
    levels = answers.levels.query("sector == 'ALL'")
    np.testing.assert_array_equal(line(figure, label), levels[["return_period", "design_height"]])
    seas = answers.governing_sea_states.query("component == 'total'")
    np.testing.assert_array_equal(line(figure, "Total sea from any direction", 1), seas[["period", "height"]])


def test_many_sites_print_a_short_escaped_table_that_says_why_a_value_is_missing(norfolk, tmp_path):
    sites = pd.DataFrame(
        {"name": [HOSTILE, "Far", "No data"], "lon": [1.3, -5, 1.74], "lat": [52.93, 50, 52.6]}
    )
    pd.concat([sites, *[sites[:1].assign(name="Cromer")] * 50]).to_csv(tmp_path / "sites.csv", index=False)
    answers = cfb_swell.query(norfolk, sites=tmp_path / "sites.csv", allowance="10%", exposure=False)
    text, height = shown(answers), answers.governing["design_height"][0]
    assert f"{HOSTILE} R010C009 ALL not judged {height:.2f}" in text
    assert f"{53 - MOST_ROWS} more rows" in text
    assert "no hindcast point with data" in text
    assert "<img" not in answers._repr_html_()
    assert line(answers.plot(), "Swell")[0, 0] == height
    sites.to_csv(tmp_path / "sites.csv", index=False)
    named = cfb_swell.query(norfolk, sites=tmp_path / "sites.csv")
    shown(named)
    assert named.plot().axes[0].get_yticklabels()[0].get_text() == HOSTILE


def test_a_site_without_values_says_why_and_has_no_plot(norfolk):
    answers = cfb_swell.query(norfolk, lon=1.74, lat=52.6)
    assert "no hindcast point with data" in " ".join(repr(answers).split())
    with pytest.raises(cfb_swell.AnalysisError, match="no values to plot"):
        answers.plot()


def test_older_datasets_print_and_never_call_the_2011_values_design(format_1, format_2):
    oldest = cfb_swell.query(format_1, place="Cromer")
    assert "by the 2011 method" in shown(oldest)
    assert "2011 direction" in repr(oldest)
    assert "by the 2011 method" in oldest.plot().get_suptitle()
    assert "A rebuild" in shown(cfb_swell.query(format_2, place="Cromer"))
    assert "2011 method's 100-year height" in shown(cfb_swell.compare(format_1, format_2))


@pytest.mark.slow
def test_a_warning_about_the_hindcast_heads_the_text_and_the_html_and_is_on_the_plot(island):
    folder = island.parent / "out"
    for result in (cfb_swell.query(folder, chainage=0), cfb_swell.compare(folder, folder)):
        assert shown(result).startswith("DEMONSTRATION")
        assert "Never design with them" in result._repr_html_().partition("<table")[0]
        assert "DEMONSTRATION" in result.plot().get_suptitle()


def test_a_comparison_draws_the_change_in_design_height(norfolk, format_2):
    comparison = cfb_swell.compare(format_2, norfolk)
    assert "Change in the 100-year design height" in shown(comparison)
    rows = comparison.changes.query("sector == 'ALL' and return_period == 10").sort_values("chain_km")
    drawn = comparison.plot(return_period=11).axes[0].lines[-1].get_ydata()
    np.testing.assert_array_equal(drawn, rows["design_change"])


@pytest.mark.slow
def test_site_and_trend_take_a_component(record, tmp_path):
    swell = {"analysis.component": "swell"}
    sheet = tmp_path / "sheet.html"
    result = cfb_swell.site(record, component="total", settings=swell, report=sheet, full=True)
    assert result.levels.equals(cfb_swell.site(record, settings={"analysis.component": "total"}).levels)
    assert shown(result).startswith("The 100-year design total sea is")
    assert "evidence for the design waves" in sheet.read_text(encoding="utf-8")
    trend = cfb_swell.trend(record, component="total", settings={"trend.design_life": "2030-2080"})
    assert trend.threshold > cfb_swell.trend(record).threshold + 1
    assert "2030 2080 100" in shown(trend)
    np.testing.assert_array_equal(
        line(trend.plot(), "Return level", 1)[:, 1], trend.levels.query("first_year == 2030")["height"]
    )
    with pytest.raises(cfb_swell.ConfigError, match="wind-sea"):
        cfb_swell.site(record, component="everything")


@pytest.mark.slow
def test_the_other_studies_print_and_draw(record):
    joint = cfb_swell.joint(record[:9000])
    assert f"{joint.correlations['rho'][0]:.3f}" in shown(joint)
    model = record[["time", "total_height", "lon", "lat"]]
    buoys = [
        model.assign(total_height=model["total_height"] * n / 10, lon=0.7 + n / 20) for n in (11, 12, 13)
    ]
    validation = cfb_swell.validate(model, buoys[:1])
    assert f"{-0.1 * model['total_height'].mean():.2f}" in shown(validation)
    measured, modelled = validation.plot().axes[0].lines[0].get_data()
    assert np.median(measured / modelled) == pytest.approx(1.1, abs=0.01)
    calibration = cfb_swell.calibrate(model, buoys, near=(1.34, 53.32))
    assert "multiplicative 3 0.200 0.100" in shown(calibration)
    raw, corrected = (line(calibration.plot(), label, 3)[:, 1] for label in ("Hindcast", "Corrected"))
    assert corrected == pytest.approx(1.2 * raw, rel=0.01)


def test_modelled_waves_print_their_greatest_and_are_not_drawn_across_a_gap(tmp_path):
    times = pd.date_range("2020-01-01", periods=300, freq="h")
    wind = pd.DataFrame({"time": times, "wind_speed": np.linspace(5, 20, 300), "wind_direction": 45})
    wind.drop(range(100, 150)).to_csv(tmp_path / "wind.csv", index=False)
    result = cfb_swell.hindcast(tmp_path / "wind.csv", model="hindwave", site=(1.4, 53.1))
    text = shown(result)
    assert text.startswith("MODELLED")
    assert f"{result.record['total_height'].max():.2f}" in text
    assert np.isnan(line(result.plot(), "Total sea")[:, 1]).sum() == 1


@pytest.mark.slow
def test_query_writes_the_sheet_and_the_workbook_that_the_command_does(norfolk, run, tmp_path):
    ours, theirs = tmp_path / "python", tmp_path / "command"
    cfb_swell.query(
        norfolk, place="Cromer", report=f"{ours}.html", out=f"{ours}.xlsx", full=True, sectors="n"
    )
    options = "--report", f"{theirs}.html", "--out", f"{theirs}.xlsx", "--full", "--sector", "N"
    run("query", norfolk, "--place", "Cromer", *options)
    assert ours.with_suffix(".html").read_bytes() == theirs.with_suffix(".html").read_bytes()
    assert pd.read_excel(f"{ours}.xlsx", "sectors")["sector"].tolist() == ["N"]
    with pytest.raises(cfb_swell.DatasetError, match="part of the dataset"):
        cfb_swell.query(norfolk, place="Cromer", out=norfolk / "nodes.csv")


def test_the_2011_period_and_direction_stand_under_a_heading_that_says_so(norfolk, run, tmp_path):
    text = run("query", norfolk, "--place", "Cromer", "--full", "--out", tmp_path / "a.xlsx").out
    (section,) = (section for section in text.split("\n\n") if "design_period" in section)
    assert section.startswith("2011 values")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    headed = {
        name: {cell.value for cell in book[name][1] if "2011" in cell.number_format}
        for name in book.sheetnames
    }
    assert {"height", "design_period", "design_direction"} <= headed["sites"] == headed["sectors"]
    assert not headed["sea_states"]
    assert "design_height" not in headed["sites"]
    assert dict(book["about"].values)["Column design_direction"].startswith("2011 method")


def test_warnings_are_never_cut_and_control_characters_never_printed():
    view = View("x\x1b[2J", [Table("", ["n"], [["1"]])], [f"note {n}" for n in range(99)], ["Low."] * 20)
    text = view.shortened().text()
    assert (text.count("Low."), "\x1b" in text, text.count("- note")) == (20, False, 12)


@pytest.mark.slow
def test_printing_loads_no_plotting_library(norfolk):
    code = (
        "import cfb_swell, json, sys; repr(cfb_swell.query(sys.argv[1], place='Cromer')); "
        "json.dump(list(sys.modules), sys.stdout)"
    )
    loaded = subprocess.run([sys.executable, "-c", code, norfolk], cwd=ROOT, capture_output=True, check=True)
    assert "matplotlib" not in json.load(io.BytesIO(loaded.stdout))


@pytest.mark.parametrize("name", ["nearshore", "nearshore_sites"])
def test_nearshore_says_that_it_takes_a_querys_answers(name):
    with pytest.raises(cfb_swell.ConfigError, match=r"takes what `query` returned.*transform_profile"):
        getattr(cfb_swell, name)(pd.DataFrame(), depth=3)
