"""Python's messages name its own keywords, and the cures that they give work."""

import inspect
import re

import pytest

import cfb_swell
from gis_out.keywords import KEYWORDS, OF_SURVEY, in_python
from pipeline.waves.nearshore.conditions import Choice
from pipeline.waves.nearshore.survey import SurveyOptions
from tests.support import swell_table


@pytest.mark.parametrize(
    ("command_line", "python"),
    [
        ("--slope 0.02: must be from 2", "slope=0.02: must be from 2"),
        ("Give --slope (such as 1:50) or --profile.", "Give `slope` (such as 1:50) or `profile`."),
        ("--water-level -1.5: is too low", "water_level=-1.5: is too low"),
        ("or give --water-level 2.5=LEVEL.", "or give water_level={2.5: LEVEL}."),
        ("such as --crs EPSG:27700 for the grid", 'such as crs="EPSG:27700" for the grid'),
        ("give one --sector and one --return-period", "give one `sectors` and one `return_periods`"),
        ("(--max-km).", "(`max_km`)."),
        ('e.g. --profile-id "7a b"', 'e.g. survey={"profile_id": "7a b"}'),
        ("add --positive up, or down", 'add survey={"positive": "up"}, or down'),
        ("with --set design.allow_coarse=true.", 'with settings={"design.allow_coarse": True}.'),
        ('add --set "hindcast.units.Hs 1=cm"', 'add settings={"hindcast.units.Hs 1": "cm"}'),
        ("--allowance 150%: write less", "`allowance` 150%: write less"),
        ("--out 2024.txt: name a file", "`out` 2024.txt: name a file"),
        ("start its workers with --nthreads 1", None),
        ("a--out.csv and --out.csv and --report/a.csv: no such file", None),
    ],
)
def test_options_become_keywords(command_line, python):
    assert in_python(command_line) == (python or command_line)
    assert in_python(python or command_line) == (python or command_line)


def test_every_keyword_that_a_message_can_name_exists():
    functions = filter(inspect.isfunction, (getattr(cfb_swell, name) for name in cfb_swell.__all__))
    known = {name for function in (*functions, Choice) for name in inspect.signature(function).parameters}
    assert {re.sub(r"\[\d]", "", name) for name in KEYWORDS.values()} - known == {"start", "end"}  # **options
    assert {name.replace("-", "_") for name in OF_SURVEY} == set(inspect.signature(SurveyOptions).parameters)


def test_the_cure_in_a_message_works_as_it_is_written(tmp_path):
    table = swell_table(0.1)[["time", "swell_height"]]
    table.to_csv(path := tmp_path / "bare.csv", header=False, index=False)
    with pytest.raises(cfb_swell.RecordError) as refusal:
        cfb_swell.site(path)
    assert 'settings={"hindcast.columns": "time,total_height,total_tp,total_direction"}' in str(refusal.value)
    assert cfb_swell.site(path, settings={"hindcast.columns": "time,swell_height"}).years > 0


def test_a_position_is_named_as_the_function_takes_it(format_2):
    with pytest.raises(cfb_swell.GeographyError, match="give `near` or"):
        cfb_swell.site(cfb_swell.example("nora3"), place="Happisburgh")
    with pytest.raises(cfb_swell.GeographyError, match=r"give `lon` and `lat` or.*`gridref`"):
        cfb_swell.query(format_2, place="Happisburgh")


def test_a_town_far_from_a_dataset_is_told_that_it_is_not_covered(format_2):
    with pytest.raises(cfb_swell.GeographyError, match="does not cover that coast"):
        cfb_swell.query(format_2, place="Bude")


def test_a_printed_result_names_no_option(format_2):
    toe = cfb_swell.nearshore(cfb_swell.query(format_2, place="Cromer"), depth=3)
    for text in (repr(toe), toe._repr_html_(), " ".join(toe.cautions)):
        assert re.search("give (`|<code>)facing", " ".join(text.split()))
        assert not re.search(r"\s--[a-z]", text)


def test_water_levels_that_cannot_serve_are_given_the_whole_cure(format_2):
    answers = cfb_swell.query(format_2, place="Cromer", return_periods=[1, 10, 100, 200])
    toe = {"toe_level": 0.5, "slope": 50}
    with pytest.raises(cfb_swell.ConfigError, match=r"for 1, 10 or 200 years.*\{1: LEVEL}.*`return_periods`"):
        cfb_swell.nearshore(answers, **toe, water_level={100: 4.2})
    with pytest.raises(cfb_swell.ConfigError, match="or by return period"):
        cfb_swell.nearshore(answers, **toe, water_level=[3.1, 3.6, 4.2, 4.4])
