"""The design sea states at one toe, and at each toe of a list."""

import io
import json
import re

import numpy as np
import pandas as pd
import pytest

import cfb_swell
from cfb_swell import nearshore_sites
from cfb_swell.api.inputs import configured
from pipeline.waves.nearshore.asset_columns import find_columns
from pipeline.waves.nearshore.profile import plane
from pipeline.waves.nearshore.remarks import of_accuracy
from pipeline.waves.nearshore.toe import Site, Toe

CROMER = ("--gridref", "TG 220 424")
ASSETS = """Name,NGR,Toe level (mOD),Slope,Water level 1,Water level 200,Facing
Cromer,TG 220 424,-0.5,1:50,3.1,4.4,20
No slope,TG 158 436,0.5,,3.1,4.4,
High and dry,TG 315 369,4.5,1 in 60,2.9,4.4,NE
Nowhere,,0.5,1:50,3.1,4.4,
"""


@pytest.fixture(scope="module")
def cromer(norfolk):
    return cfb_swell.query(norfolk, gridref="TG 220 424", return_periods=[1, 200], allowance="10%")


@pytest.fixture(scope="module")
def toe(cromer):
    return cfb_swell.nearshore(cromer, toe_level=-0.5, water_level={1: 3.1, 200: 4.4}, slope=50, facing=20)


def flat(text):
    return " ".join(text.split())


def test_each_raised_sea_state_is_carried_at_its_own_water_level(cromer, toe):
    keys = ["component", "sector", "return_period", "case"]
    seas = toe.sea_states.merge(cromer.sea_states, on=keys, suffixes=("", "_node"))
    assert len(seas) == 2 * 7 * 2 * 3
    for sea in seas.dropna(subset="height").sample(6, random_state=0).itertuples():
        depth = {1: 3.6, 200: 4.9}[sea.return_period]
        alone = cfb_swell.transform_profile(
            [0, (toe.offshore_depth - depth) * 50],
            [toe.offshore_depth, depth],
            height=sea.raised_height,
            tp=sea.raised_period,
            angle=(sea.offshore_direction - 20 + 180) % 360 - 180,
        ).iloc[-1]
        assert (sea.height, sea.setup) == pytest.approx((alone["height"], alone["setup"]), abs=0.002)
        ours = sea.tm10, sea.short_tm10, sea.angle
        assert ours == pytest.approx(alone[["tm10", "short_tm10", "angle"]].tolist(), abs=0.06)


def test_the_highest_and_the_greatest_run_up_govern_but_never_a_sheltered_sea(cromer):
    seas = cfb_swell.nearshore(cromer, depth=12, slope=50, facing=300).sea_states
    for _, rivals in seas.dropna(subset="height").groupby("return_period"):
        reaching = rivals[rivals["exposure"] != "sheltered"]
        assert len(reaching) < len(rivals)
        run_up = reaching["tm10"] * reaching["height"] ** 0.5
        assert rivals["height"][rivals["governs_height"]].tolist() == [reaching["height"].max()]
        assert run_up[reaching["governs_run_up"]].tolist() == pytest.approx([run_up.max()], rel=0.01)


def test_the_levels_follow_the_water_level_and_their_new_columns_come_last(toe):
    assert toe.levels.groupby("return_period")["depth"].first().tolist() == [3.6, 4.9]
    names = list(toe.levels)
    assert names.index("setup") > names.index("governs") > names.index("design_governs")
    assert toe.levels["design_setup"].min() >= -0.1


def test_the_assumptions_follow_the_switches(cromer, toe):
    assert "Wave set-up adds" in " ".join(toe.assumptions)
    assert sum("is rarer than once" in line for line in (*toe.assumptions, *toe.cautions)) == 1
    assert any("infragravity" in line for line in toe.cautions)
    off = {"nearshore.surf.setup": False, "nearshore.surf.long_waves": False}
    bare = cfb_swell.nearshore(cromer, depth=1, slope=50, sectors="N", settings=off)
    assert "reflection, set-up and long waves" in " ".join(bare.assumptions)
    assert "likely to be too low" in " ".join(bare.cautions)


def test_a_toe_above_the_water_has_waves_on_the_set_up_or_none_but_never_a_calm(cromer):
    result = cfb_swell.nearshore(cromer, toe_level=4.5, water_level={1: 2, 200: 4.4}, slope=50, sectors="N")
    dry, wet = (seas for _, seas in result.sea_states.groupby("return_period"))
    assert set(dry["status"]) == {"dry"}
    assert dry["height"].isna().all()
    assert 0 < wet["height"].max() < 1
    assert re.match("The bed rises above.* This applies at 1 year.$", result.cautions[0])


def test_a_toe_level_is_found_on_a_survey_at_every_water_level(cromer, tmp_path):
    (beach := tmp_path / "beach.csv").write_text("Chainage (m),Level (mOD)\n0,6\n100,4\n700,-8\n")
    given = dict(toe_level=3.2, water_level={1: 3.1, 200: 4.4}, sectors="N")
    surveyed, plane = (
        cfb_swell.nearshore(cromer, **given, **bed) for bed in ({"profile": beach}, {"slope": 50})
    )
    np.testing.assert_allclose(surveyed.sea_states["height"], plane.sea_states["height"], atol=0.02)
    with pytest.raises(cfb_swell.ConfigError, match="levels from -8 to"):
        cfb_swell.nearshore(cromer, **given | {"toe_level": -9}, profile=beach)


def test_a_given_sea_is_the_only_one(cromer):
    result = cfb_swell.nearshore(cromer, depth=5, slope=50, sectors="N", return_periods=200, height=3, tp=9)
    assert result.sea_states[["case", "offshore_height", "tp"]].to_numpy().tolist() == [["given", 3, 9]]
    assert set(cfb_swell.nearshore(cromer, depth=15, tp=9).sea_states["tp"]) == {9}


def test_an_older_dataset_is_answered_from_its_levels(format_2, tmp_path):
    answers = cfb_swell.query(format_2, gridref="TG 220 424")
    result = cfb_swell.nearshore(answers, depth=4, slope=50, report=tmp_path / "old.html")
    np.testing.assert_array_equal(result.sea_states["height"], result.levels["design_height"])
    assert answers.dataset.rebuild_note in result.cautions
    assert "precautionary" in (tmp_path / "old.html").read_text(encoding="utf-8")


def test_a_result_shows_itself(toe):
    height = f"{toe.governing['height'].iloc[-1]:.2f}"
    for text in (repr(toe), toe._repr_html_()):
        assert height in text
        assert "is the 2011 value" in flat(text)
    assert all(flat(caution) in flat(repr(toe)) for caution in toe.cautions)


def test_the_command_takes_its_return_periods_from_the_water_levels(run, norfolk, toe):
    command = ["nearshore", norfolk, *CROMER, "--toe-level", -0.5, "--slope", "1:50", "--facing", 20]
    command += ["--water-level", "1=3.1", "--water-level", "200=4.4", "--allowance", "10%"]
    seas = pd.read_csv(io.StringIO(run(*command, "--sea-states", "--format", "csv").out))
    np.testing.assert_allclose(seas["height"], toe.sea_states["height"], atol=0.001)
    text = flat(run(*command, "--sea-states").out)
    assert f"200 years: the greatest waves at the toe have Hm0 {toe.governing['height'].max():.2f} m" in text
    assert "precautionary" not in text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--toe-level 1", "needs --water-level"),
        ("--toe-level 1 --water-level 4 --depth 3", "not both"),
        ("--toe-level 1 --water-level 3 --water-level 4", "give each return period once"),
        ("--toe-level 1 --water-level 100=4 --return-period 200", "add --water-level 200=LEVEL"),
        ("--toe-level 1 --water-level 100:4", "such as 200=4.4"),
        ("--toe-level 1 --water-level 1=3.1 --water-level 4.4", "YEARS=4.4"),
        ("--toe-level 1 --water-level 100=4 --return-period 1", "for 1 year;"),
        ("--toe-level 4 --water-level 4", "Add --slope or --profile"),
    ],
)
def test_a_mistake_has_a_cure(run, norfolk, options, message):
    assert message in run("nearshore", norfolk, *CROMER, *options.split(), expect=2).err


def test_a_list_gives_each_asset_its_own_answer_and_a_fault_stops_no_other(run, norfolk, toe, tmp_path):
    (assets := tmp_path / "assets.csv").write_text(ASSETS)
    command = ["nearshore", norfolk, "--sites", assets, "--allowance", "10%"]
    done = run(*command, "--out", tmp_path / "out.xlsx", "--report", tmp_path / "out.html", "--format", "csv")
    assert "'Water level 200' is the 200-year water level" in flat(done.err)
    for table in (pd.read_csv(io.StringIO(done.out)), pd.read_excel(tmp_path / "out.xlsx")):
        sites = dict(list(table.groupby("site")))
        np.testing.assert_allclose(sites["Cromer"]["height"], toe.governing["height"], atol=0.001)
        assert set(sites["Cromer"]["Toe level (mOD)"].astype(float)) == {-0.5}
        assert "'Slope' is blank" in sites["No slope"]["notes"].item()
        assert sites["High and dry"]["status"].tolist()[:2] == ["dry", "ok"]
        assert sites["Nowhere"]["height"].isna().all()
    page = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert page.count("<section") == 4
    assert f"Hm0 {toe.governing['height'].max():.2f} m" in page
    assert "Toe -0.50 m" in page
    assert "is the file of sites" in run(*command, "--out", assets, expect=2).err


def test_a_list_from_python(norfolk, tmp_path):
    (assets := tmp_path / "assets.csv").write_text("name,NGR,depth\nA,TG 220 424,15\nB,TG 158 436,\n")
    answers = cfb_swell.query(norfolk, sites=assets)
    result = nearshore_sites(answers, depth=12, out=tmp_path / "toes.gpkg")
    assert result.governing.groupby("site")["depth"].first().tolist() == [15, 12]
    assert f"{result.governing['height'].max():.2f}" in repr(result)
    assert len(result.plot().axes[0].lines[0].get_xdata()) == 2
    with pytest.raises(cfb_swell.DatasetError, match="would be lost"):
        nearshore_sites(answers, depth=12, out=assets)


def read(cells, **defaults):
    return find_columns(cells, Site(**defaults)).site(cells, Site(**defaults), [200])


@pytest.mark.parametrize(
    ("header", "cell", "name", "value"),
    [
        ("TOE_LEVEL", -1.5, "toe_level", -1.5),
        ("ToeLevel", "−1,5", "toe_level", -1.5),
        ("Toe (mAOD)", "2.5 mOD", "toe_level", 2.5),
        ("Bed level at toe (ft)", "10", "toe_level", 3.048),
        ("SWL 1 in 200 yr (mOD)", "4.4", "water_levels", {200: 4.4}),
        ("WL_T200", "4.4m", "water_levels", {200: 4.4}),
        ("0.5% AEP water level", "4.4", "water_levels", {200: 4.4}),
        ("Design water level 2100", "5", "water_levels", {None: 5}),
        ("Beach slope", "01:50:00", "slope", 50),
        ("Slope (%)", "2", "slope", 50),
        ("Slope (1:N)", "8", "slope", 8),
        ("Gradient (m/m)", "0.02", "slope", 50),
        ("Slope (deg)", "1", "slope", 57.3),
        ("Shore normal", "NNE", "facing", 22.5),
        ("Toe level (FTOD)", "10", "toe_level", 3.048),
        ("Slope (foreshore)", "1:40", "slope", 40),
        ("Wall slope", "1:2", "slope", None),
        ("Sea level rise", "0.8", "water_levels", {}),
    ],
)
def test_the_usual_headers_and_cells_are_read(header, cell, name, value):
    assert getattr(read({header: cell}), name) == value


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"Slope": "2"}, "write it as 1 in 50"),
        ({"Slope": "0.02"}, "write it as 1 in 50"),
        ({"Toe level": "-999"}, "must be from"),
        ({"Toe level": "2 below OD"}, "not clear"),
        ({"Toe level (m below OD)": "2"}, "measured downwards"),
        ({"Toe level (mOD)": "1", "Water level (mCD)": "6"}, "one datum"),
        ({"Toe level (mOD)": "1", "Water level": "6 mCD"}, "one datum"),
        *(
            ({f"Toe level ({unit})": "1", f"Water level (m{other})": "6"}, "one datum")
            for unit, other in (("ftCD", "OD"), ("FTOD", "CD"), ("mmAOD", "CD"), ("cmod", "CD"))
        ),
        ({"Toe level": "1", "Water level": "2.2", "Water level 200": ""}, "'Water level 200' is blank"),
        ({"Toe level (ft)": "1", "Water level": "12"}, "names no unit"),
        ({"Toe level 2019": "1", "Toe level 2024": "0"}, "keep one"),
    ],
)
def test_what_has_two_readings_is_never_guessed(cells, message):
    with pytest.raises(cfb_swell.RecordError, match=message):
        read(cells)


@pytest.mark.parametrize(
    "header",
    """Water level (MHWS)|Slope (revetment)|Sea level (rise)|Design water level (RCP8.5)|SWL (UKCP18)
    SWL (+10% CC)|SWL (95%)|WL_0_5_AEP|WL AEP 1|WL AEP 0.01|SWL 0.5|SWL +1|SWL -1|SWL 1m|WL 10 100|WL year 50
    Water level (MSL)|Toe level (in)|Toe level (crest)|Toe level 2|Depth (mCD)|Facing (magnetic)|Uplift
    WL 0,5% AEP|WL 100yr (2% AEP)|Toe (m) (ft)|Climate change allowance (%)""".replace("\n    ", "|").split(
        "|"
    ),
)
def test_a_header_that_is_not_wholly_understood_is_named_and_not_used(header):
    columns = find_columns([header], Site())
    assert not columns.columns
    assert f"not used: {header!r}" in columns.notes()[0]


@pytest.mark.parametrize(
    ("header", "years"),
    [
        ("WL_1pct_AEP", 100),
        ("WL 2 percent AEP", 50),
        ("Water level (AEP 0.5%)", 200),
        ("SWL 1 in 1,000 AEP", 1000),
        ("SWL 200yr (0.5% AEP)", 200),
        ("100-year water level (m above Ordnance Datum)", 100),
        ("WL200_2100", 200),
        ("Water level (RP 10 years)", 10),
        ("Water level 2000", 2000),
        ("Water level 10000", 10000),
    ],
)
def test_a_clear_return_period_or_probability_is_read(header, years):
    assert find_columns([header], Site()).return_periods == [years]


def test_an_option_fills_a_blank_that_another_column_may_not():
    cells = {"Toe level": "1", "Water level": "2.2", "Water level 200": ""}
    assert read(cells, water_levels={200: 4.4}).water_levels[200] == 4.4


def test_no_water_level_is_dropped_in_silence(norfolk, cromer):
    given = dict(toe_level=-9, water_level={1: 3.1, 10: 3.6, 200: 4.4}, sectors="N")
    free = cfb_swell.nearshore(cfb_swell.query(norfolk, gridref="TG 220 424"), **given)
    assert set(free.governing["return_period"]) == {1, 10, 200}
    asked = cfb_swell.nearshore(cromer, **given)
    assert set(asked.governing["return_period"]) == {1, 200}
    assert "3.6 m for 10 years was not used" in asked.warnings[0]


def test_a_list_and_its_sheet_say_what_was_used(norfolk, tmp_path):
    assets, beach, sheet = (tmp_path / name for name in ("assets.csv", "beach.csv", "toe.html"))
    assets.write_text("Name,NGR,Toe level (mOD),Water level 1,Uplift\nA,TG 220 424,0.5,3.1,10\n")
    beach.write_text("Chainage (m),Level (mOD)\n0,6\n50,0.5\n200,-3\n")
    answers, given = cfb_swell.query(norfolk, sites=assets), dict(profile=beach, sectors="N")
    result = nearshore_sites(answers, water_level={200: 4.4}, report=sheet, **given)
    assert set(result.governing["return_period"]) == {1, 200}
    assert "infragravity" in repr(result)
    page = sheet.read_text(encoding="utf-8")
    assert re.search(r"Used — Toe level \(mOD\): 0.5; Water level 1: 3.1\. Not used.*Uplift: 10", page)
    assert "assumed, not surveyed" in page
    assert "no worse" not in page
    beach.write_text(beach.read_text().replace("mOD", "mCD"))
    with pytest.raises(cfb_swell.RecordError, match=r"above OD, but beach\.csv is on CD"):
        nearshore_sites(answers, **given)


def test_the_table_of_levels_first_says_that_it_is_not_for_design(run, norfolk):
    first = run("nearshore", norfolk, *CROMER, "--depth", 15, "--format", "csv").err.splitlines()[0]
    for text in (first, flat(run("nearshore", "--help").out)):
        assert re.search("height is the 2011 value.*total sea.*--sea-states", text)


def test_the_governing_rows_have_their_return_periods_upper_bound(toe):
    assert "long" in set(toe.governing["case"])
    seas = toe.sea_states[toe.sea_states["exposure"] != "sheltered"]
    for sea in toe.governing.itertuples():
        assert sea.upper == seas["upper"][seas["return_period"] == sea.return_period].max()
        assert "highest" in sea.upper_sea


def test_two_bands_of_accuracy_in_one_return_period_name_their_seas():
    seas = pd.DataFrame({"component": ["total", "swell"], "offshore_height": [7, 4], "height": 2})
    seas = seas.assign(return_period=1, case="long", sector="N", tm10=9, short_tm10=9, status="ok")
    said = of_accuracy(seas, seas, {1: Toe(4, 3, plane(20, 3, 50))}, configured(None).nearshore)
    for band, sea in (("at most half", "total sea"), ("0.5 to 1 times", "swell")):
        assert {line.split("This applies ")[1] for line in said if band in line} == {
            f"at 1 year only to '{sea}, long, N'."
        }


def test_python_takes_a_slope_as_text_and_explains_a_wrong_keyword(cromer):
    assert cfb_swell.nearshore(cromer, depth=9, slope="1:50", sectors="N").seabed == "a 1:50 slope"
    for given, message in (({"allowance": 10}, "belongs to `query`"), ({"sector": "N"}, "sectors")):
        with pytest.raises(cfb_swell.ConfigError, match=message):
            cfb_swell.nearshore(cromer, depth=9, **given)


def test_json_has_the_sea_states_beside_the_levels(run, norfolk):
    whole = json.loads(run("nearshore", norfolk, "--place", "Cromer", "--depth", 15, "--format", "json").out)
    assert len(whole["levels"]) == 7
    assert max(sea["height"] or 0 for sea in whole["sea_states"]) >= whole["governing"][0]["height"] > 3


def test_the_help_has_every_option_under_a_heading(run):
    text = run("nearshore", "--help").out
    assert text.index("The toe:") < text.index("  --toe-level METRES") < text.index("  --swan DIR")
    assert re.findall(r"^  (--\w+)", text.split("Other options:")[1], re.M) == ["--config", "--set", "--help"]


def test_an_upper_bound_is_quoted_with_its_own_period_its_sea_and_that_seas_cautions(norfolk, run):
    toe = ["--place", "Cromer", "--toe-level", 0.5, "--slope", 50, "--water-level", "200=4.4"]
    seas = pd.read_csv(io.StringIO(run("nearshore", norfolk, *toe, "--sea-states", "--format", "csv").out))
    bound = seas.loc[seas["upper"].idxmax()]
    assert bound["component"] == "swell" != seas["component"][seas["governs_height"]].item()
    text = flat(run("nearshore", norfolk, *toe).out)
    assert f"gives Hm0 {bound['upper']:.2f} m and Tm-1,0 {bound['upper_tm10']:.1f} s (swell, highest," in text
    assert "relabelled as swell" in text
    answers = cfb_swell.query(norfolk, place="Cromer", return_periods=200)
    result = cfb_swell.nearshore(answers, toe_level=0.5, slope=50, water_level=4.4)
    assert f"{bound['upper']:.2f}, {bound['upper_tm10']:.1f}" in repr(result)


def test_a_record_given_as_a_dataset_is_sent_to_site(run, tmp_path):
    assert "`cfb-swell site`" in run("nearshore", tmp_path, "--place", "Bude", "--depth", 3, expect=2).err
