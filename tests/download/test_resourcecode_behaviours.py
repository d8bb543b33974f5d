"""Whatever the service does, the result is sound or says what it lacks, and a rerun mends it."""

import random
import re
import shutil
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import cfb_swell
from pipeline import data
from pipeline.cli import main
from pipeline.download import resourcecode_service
from pipeline.download.order import Span
from pipeline.download.resourcecode_service import Service
from pipeline.records.source_warnings import source_warnings
from tests.download.resourcecode_stand_in import ABSENT, FAULTS, SHARES_OF_HOURS, many_swells, reply

CROMER = ("--gridref", "TG 220 424")
FILE = Path("resourcecode/resourcecode.nc")
SWELLS = [f"phs{n}" for n in range(1, 6)]


@pytest.fixture(autouse=True)
def _many_swells(service):
    service.sea = many_swells().copy()


@pytest.fixture
def attempt(service, capsys):
    """Four months for one site, whether or not the command fails."""

    def attempt(*more):
        command = ["download", "resourcecode", "--url", service.url, "--config", str(data.NORFOLK)]
        with pytest.raises(SystemExit) as stop:
            main([*command, *CROMER, "--start", "2001-01", "--end", "2001-04", *more])
        return stop.value.code, capsys.readouterr().err

    return attempt


def truth(end="2001-04"):
    """By the definitions, from the stand-in's own table."""
    sea = many_swells()[:end]
    energy = sea[SWELLS].to_numpy() ** 2
    first = pd.DataFrame(energy[:, :3], sea.index)
    weight = first.div(first.sum(axis=1), axis=0)
    angle = np.radians(sea[["pdir1", "pdir2", "pdir3"]].to_numpy())
    east, north = ((weight * turn(angle)).sum(axis=1, min_count=1) for turn in (np.sin, np.cos))
    return {
        "swell_height": np.sqrt(np.nansum(energy, axis=1)),
        "swell_tp": (weight * sea[["ptp1", "ptp2", "ptp3"]].to_numpy()).sum(axis=1, min_count=1),
        "swell_direction": np.degrees(np.arctan2(east, north)),
        "total_height": sea["hs"],
        "total_tz": sea["t02"],
        "total_te": sea["t0m1"],
        "total_direction": sea["dir"],
    }


def errors(file=FILE, end="2001-04"):
    """For each variable, how far each value is from the truth. NaN where one is missing."""
    got = xr.load_dataset(file).reindex(time=many_swells()[:end].index.to_numpy())
    found = {}
    for name, right in truth(end).items():
        values = got[name].to_numpy() if name in got else np.full(len(right), np.nan)
        error = np.abs((values - np.asarray(right) + 180) % 360 - 180)
        found[name] = np.where(np.isnan(values) & np.isnan(np.asarray(right)), 0, error)
    return found


def is_sound(file=FILE, end="2001-04"):
    limits = {"swell_height": 0.001, "swell_direction": 0.02}
    return all((error <= limits.get(name, 0.011)).all() for name, error in errors(file, end).items())


def codes(file=FILE):
    return {warning.code for warning in source_warnings([Path(file)])} - {"other_address"}


def mend(service):
    service.sea, service.fault, service.requests = many_swells().copy(), lambda asked: None, []


def asked_for(service):
    return [(asked["parameter"], asked["start"][:7], asked["end"][:7]) for asked in service.requests]


def months(asked):
    return Span.parse(f"{asked['start'][:7]}_{asked['end'][:7]}").size()


def blank(names, first="2001", last="2001", value=np.nan):
    def behave(service):
        service.sea.loc[first:last, list(service.sea.filter(regex=names))] = value

    return behave


def zero(names, first="2001", last="2001"):
    return blank(names, first, last, 0)


def blank_where(names, choose):
    def behave(service):
        service.sea.loc[choose(many_swells()[:"2001-04"]), list(service.sea.filter(regex=names))] = np.nan

    return behave


def storms(sea):
    return sea.index[sea["hs"] > 2.5]


def peak(heights):
    return pd.date_range(heights.idxmax() - pd.Timedelta("1h"), periods=3, freq="h")


def failing(fault, names="", times=10**6, longer_than=0):
    def behave(service):
        earlier, left = service.fault, [fault] * min(times, 1000)

        def fault_for(asked):
            is_hit = left and asked["parameter"].startswith(names) and months(asked) > longer_than
            return left.pop() if is_hit else earlier(asked)

        service.fault = fault_for

    return behave


def capped(asked, rows):
    return 200, reply(asked, rows[:1000])


def zeros(asked, rows):
    return 200, reply(asked, [[time, 0] for time, _ in rows])


def both(*behaviours):
    return lambda service: [behave(service) for behave in behaviours]


def sixth_hours(change):
    def fault(asked, rows):
        return 200, reply(asked, [row if n % 6 else [row[0], change] for n, row in enumerate(rows)])

    return fault


def shuffled(asked, rows):
    return 200, reply(asked, random.Random(1).sample(rows + rows[:9], len(rows) + 9))


# After these, the first run's result is already the sound one.
HARMLESS = {
    **{f"absent as {way}": lambda service, way=way: setattr(service, "absent", way) for way in ABSENT},
    "nine 503s on phs2": failing("unavailable", "phs2", 9),
    "nine 503s on phs1": failing("unavailable", "phs1", 9),
    "hs empty for a while": failing("empty", "hs", 3),
    "phs1 empty for a while": failing("empty", "phs1", 3),
    "phs3 empty for a while": failing("empty", "phs3", 3),
    "phs4 empty for a while": failing("no body", "phs4", 2),
    "ptp2 empty for a while": failing("empty", "ptp2", 2),
    "half of phs2, twice": failing("half the rows", "phs2", 2),
    "long spans time out": failing("timed out", longer_than=1),
    "long spans are thinned": failing("thinned", longer_than=2),
    "long spans are refused": failing("error code", "p", longer_than=2),
    "at most 1,000 rows": failing(capped),
    "rows out of order": failing(shuffled),
    "pdir1 is 0 for a while": failing(zeros, "pdir1", 2),
    "some of ptp1 and pdir1 is 0 at first": both(*(failing(sixth_hours(0), n, 1) for n in ("ptp1", "pdir1"))),
    "some of t02 and dir is 0 at first": both(*(failing(sixth_hours(0), n, 1) for n in ("t02", "dir"))),
}
HARMFUL = {
    "partitions end early": blank("^p", "2001-03"),
    "later swells end early": blank("[2-5]$(?<!t02)", "2001-03"),
    "phs1 ends early": blank("phs1", "2001-03-10"),
    "phs2 begins late": blank("phs2", last="2001-02-10"),
    "phs3 ends early": blank("phs3", "2001-02"),
    "no phs2": blank("phs2"),
    "no phs4": blank("phs4"),
    "no wind sea": blank("phs0"),
    "the wind sea ends early": blank("phs0", "2001-04"),
    "hs ends early": blank("^hs", "2001-04"),
    "ptp1 ends early": blank("ptp1", "2001-03"),
    "pdir2 ends early": blank("pdir2", "2001-03"),
    "t0m1 ends early": blank("t0m1", "2001-02"),
    "ten days without partitions": blank("^p", "2001-02-03", "2001-02-12"),
    "ten days without a first swell": blank("phs1", "2001-01-03", "2001-01-12"),
    "a week without anything": blank(".", "2001-03-01", "2001-03-07"),
    "phs2 always fails": failing("unavailable", "phs2"),
    "pdir1 is always refused": failing("error code", "pdir1"),
}
FIRST = "^p.*1"
# After these, what is kept is no false swell, and the message names this parameter.
DECEPTIVE = {
    "no total or first swell for 20 days": (blank(f"^hs|{FIRST}", "2001-02-01", "2001-02-20"), "phs1"),
    "the total and the first swell end early": (blank(f"^hs|{FIRST}", "2001-03"), "phs1"),
    "the total and the later swells end early": (blank("^hs|^p.*[2-5]", "2001-03"), "hs"),
    "no first swell in storms": (blank_where(FIRST, storms), "phs1"),
    "no first swell at its peak": (blank_where(FIRST, lambda sea: peak(sea["phs1"])), "phs1"),
    "no swell at its peak": (blank_where("^p.*[1-5]", lambda sea: peak(sea["phs1"])), "phs1"),
    "no second swell at the third's peak": (blank_where("^p.*2", lambda sea: peak(sea["phs3"])[1:2]), "phs2"),
    "everything is 0 from March": (zero(".", "2001-03"), "dir"),
    "ptp1 and pdir1 are 0 from March": (zero("ptp1|pdir1", "2001-03"), "pdir1"),
    "periods and directions are 0 for three hours": (
        zero("ptp|dir|t0", "2001-03-05 01:00", "2001-03-05 03:00"),
        "pdir1",
    ),
    "directions alone are 0 for three days": (zero("dir", "2001-03-05", "2001-03-07"), "pdir1"),
}
HARMFUL |= {name: behave for name, (behave, _) in DECEPTIVE.items()}


def assert_honest_then_mended(service, attempt, named=None):
    code, said = attempt()
    if named:
        assert re.search(rf"lacks some or all values of [^.]*\b{named}\b", said)
        # Only a swell with a few per cent of the sea's energy may be missed and yet leave no gap.
        assert not (errors()["swell_height"] > 0.15 * truth()["total_height"].to_numpy()).any()
        assert np.nanmax(errors()["total_direction"]) <= 0.011
        # Without the first swell's direction, the mean may be that of the others, within 50 degrees.
        assert np.nanmax(errors()["swell_direction"]) <= 50
    assert code in (0, 2)
    if not FILE.exists() or "swell_height" not in xr.load_dataset(FILE):
        assert code == 2
    elif not is_sound():
        assert codes()
        assert all(warning in said for warning in source_warnings([FILE]))
        # What is kept leaves out under a tenth of a day's energy, unless there was no way to tell.
        kept = xr.load_dataset(FILE)["swell_height"][0].to_series().dropna()
        sea = many_swells().loc[kept.index]
        is_checked = service.sea.loc[kept.index, "hs"].notna() & service.sea["phs0"].notna().any()
        lost = ((sea[SWELLS] ** 2).sum(axis=1) - kept**2 - 0.01)[is_checked].resample("D").sum()
        assert (lost <= 0.101 * (sea["hs"][is_checked] ** 2).resample("D").sum()).all()
    mend(service)
    assert attempt()[0] == 0
    assert (is_sound(), codes()) == (True, set())
    service.requests.clear()
    assert "Nothing is left" in attempt()[1]
    assert not service.requests
    assert [path.name for path in FILE.parent.iterdir() if path.suffix != ".lock"] == [FILE.name]


def test_the_stand_in_has_swells_that_swap_order_and_are_as_often_absent_as_real_ones():
    sea = many_swells()
    np.testing.assert_allclose(sea[SWELLS].notna().mean(), SHARES_OF_HOURS, atol=0.001)
    assert not (sea[SWELLS].diff(axis=1) > 0).any(axis=None)
    assert 0.05 < (sea["ptp1"] > sea["ptp2"]).mean() < 0.5


@pytest.mark.parametrize("behaviour", HARMLESS)
@pytest.mark.slow
def test_the_first_run_outlasts(service, attempt, behaviour):
    HARMLESS[behaviour](service)
    assert (attempt()[0], is_sound(), codes()) == (0, True, set())
    assert "Nothing is left" in attempt()[1]


@pytest.mark.slow
@pytest.mark.parametrize("behaviour", HARMFUL)
def test_what_is_missing_is_said_and_a_rerun_mends_it(service, attempt, behaviour):
    HARMFUL[behaviour](service)
    assert_honest_then_mended(service, attempt, DECEPTIVE[behaviour][1] if behaviour in DECEPTIVE else None)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_mixtures_with_a_kill(service, attempt, monkeypatch, seed):
    rng = random.Random(seed)
    for behave in [*rng.sample([*HARMLESS.values()], 3), *rng.sample([*HARMFUL.values()], seed % 4)]:
        behave(service)
    ask, fatal = Service.series, rng.randrange(1, 16)

    def killed(*arguments):
        if len(service.requests) >= fatal:
            raise KeyboardInterrupt
        return ask(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(Service, "series", killed)
        assert attempt()[0] == 130
    assert_honest_then_mended(service, attempt)


def test_partitions_that_end_early_shorten_the_observed_years_and_only_they_are_fetched_later(
    service, attempt
):
    blank("^p", "2001-03")(service)
    code, said = attempt()
    assert (code, codes()) == (0, {"download_lacks_months", "download_gaps"})
    assert "phs0, phs1, phs2, phs3 for 2001-03 to 2001-04" in said
    found = cfb_swell.inspect("resourcecode")["components"]
    assert (found["swell"]["years"], found["total"]["years"]) == pytest.approx(
        (59 / 365, 120 / 365), abs=0.005
    )
    mend(service)
    attempt()
    assert {(name[0], *span) for name, *span in asked_for(service)} == {("p", "2001-03", "2001-04")}


def test_a_rerun_asks_once_for_every_partition_parameter_of_a_month_in_doubt(service, attempt):
    blank(FIRST, "2001-03-05 01:00", "2001-03-05 03:00")(service)
    attempt()
    mend(service)
    attempt()
    names = ["phs0", *SWELLS, *(f"{kind}{n}" for kind in ("ptp", "pdir") for n in (1, 2, 3))]
    assert sorted(asked_for(service)) == [(name, "2001-03", "2001-03") for name in sorted(names)]


def test_a_swell_too_small_to_be_missed_comes_with_the_larger_ones(service, fetch):
    month = many_swells()["phs5"].idxmin().strftime("%Y-%m")
    service.fault = lambda asked: asked["parameter"] in SWELLS and "empty"
    fetch(*CROMER, start=month, end=month, expect=2)
    mend(service)
    fetch(*CROMER, start=month, end=month)
    assert service.count("parameter")["phs5"] == 1


@pytest.mark.slow
def test_a_failed_partition_is_missed_at_no_other_point_and_is_all_that_a_rerun_asks_for(service, fetch):
    first = lambda: service.requests[0]["node"]  # noqa: E731
    service.fault = lambda asked: (asked["parameter"], asked["node"]) == ("phs2", first()) and "unavailable"
    said = fetch(expect=2)
    assert "phs2 for 2001-01 at 1 of the 13 points" in said
    assert "for phs2 in 2001-01, the service answered 503" in said
    assert (errors(end="2001-01")["swell_height"] <= 0.001).all(axis=1).sum() == 12
    mend(service)
    assert "To fetch: 3 requests" in fetch()
    assert [name for name, *_ in asked_for(service)] == ["phs2", "ptp2", "pdir2"]
    assert (is_sound(end="2001-01"), codes()) == (True, set())


@pytest.mark.slow
def test_a_point_without_partitions_stops_no_other_even_if_it_is_the_first(service, fetch):
    first = lambda: service.requests[0]["node"]  # noqa: E731
    service.fault = lambda asked: (asked["parameter"][0], asked["node"]) == ("p", first()) and "empty"
    said = fetch(expect=2)
    assert "1 of 13 points are incomplete" in said
    assert "COMPONENT=total" not in said


@pytest.mark.parametrize("fault", ["empty", "no body", "error code"])
def test_a_partition_that_never_occurs_stops_nothing(service, fetch, pauses, fault):
    assert service.sea["phs5"]["2001-02"].isna().all()
    service.fault = lambda asked: asked["parameter"] == "phs5" and fault
    fetch(*CROMER, start="2001-02", end="2001-02")
    np.testing.assert_allclose(
        xr.load_dataset(FILE)["swell_height"][0], truth("2001-02")["swell_height"][744:], atol=0.001
    )
    is_error = fault == "error code"
    assert (bool(pauses), codes()) == (is_error, {"download_lacks_months"} if is_error else set())


def test_months_without_a_second_swell_are_named(service, attempt):
    blank("phs[2-5]", "2001-02")(service)
    assert "no second swell for 2001-02 to 2001-05" in attempt("--end", "2001-05")[1]
    assert "no_second_swell" in codes()


@pytest.mark.slow
def test_a_span_that_times_out_is_split_and_the_size_is_kept_for_the_other_points(
    service, fetch, monkeypatch
):
    def stalled(asked, rows):
        time.sleep(1.2)
        return FAULTS["no body"](asked, rows)

    assert resourcecode_service.TIMEOUT_SECONDS[1] == 600
    monkeypatch.setattr(resourcecode_service, "TIMEOUT_SECONDS", (5, 1))
    service.fault = lambda asked: months(asked) > 2 and stalled
    fetch("--component", "total", end="2001-04")
    assert [months(asked) for asked in service.requests] == [4, *[2] * (2 * 4 * 13)]


def test_one_month_that_always_times_out_costs_no_other_and_does_not_shrink_every_request(service):
    service.fault = lambda asked: asked["start"] < "2001-08-15" < asked["end"] and "timed out"
    client = Service(service.url)
    pieces = list(client.pieces("hs", 1, Span.parse("2001-01_2001-12")))
    assert [str(span) for span, values in pieces if isinstance(values, Exception)] == ["2001-08"]
    assert sum(span.size() for span, _ in pieces) == 12
    assert client.most_months >= 6


def test_a_folder_from_the_last_release_is_topped_up(old_folders, service, fetch):
    before = xr.load_dataset("sound/resourcecode.nc")
    assert "To fetch: 4 requests" in fetch(*CROMER, "--out", "sound", end="2001-03")
    assert [name for name, *_ in asked_for(service)] == ["t02", "dir", "t0m1", "phs0"]
    xr.testing.assert_equal(xr.load_dataset("sound/resourcecode.nc")[list(before)], before)
    assert is_sound("sound/resourcecode.nc", "2001-03")
    service.requests.clear()
    fetch(*CROMER, "--out", "sound", end="2001-04")
    assert {tuple(span) for _, *span in asked_for(service)} == {("2001-04", "2001-04")}
    assert (is_sound("sound/resourcecode.nc"), codes("sound")) == (True, set())


@pytest.mark.parametrize(
    ("folder", "first"), [("second_swell_ended", "2001-03"), ("second_swell_dropped", "2001-01")]
)
def test_months_that_the_last_release_got_wrong_are_fetched_again(old_folders, service, fetch, folder, first):
    assert np.nanmax(errors(f"{folder}/resourcecode.nc", "2001-03")["swell_height"]) > 0.3
    fetch(*CROMER, "--out", folder, end="2001-03")
    assert ("phs1", first, "2001-03") in asked_for(service)
    assert "hs" not in service.count("parameter")
    assert (is_sound(f"{folder}/resourcecode.nc", "2001-03"), codes(folder)) == (True, set())


def test_a_top_up_that_fails_loses_nothing(old_folders, service, fetch):
    before = xr.load_dataset("sound/resourcecode.nc")
    service.fault = lambda asked: "unavailable"
    fetch(*CROMER, "--out", "sound", end="2001-03", expect=2)
    xr.testing.assert_equal(xr.load_dataset("sound/resourcecode.nc")[list(before)], before)


@pytest.mark.slow
def test_the_file_alone_is_enough_to_go_on_from(service, attempt):
    blank("phs2", "2001-03")(service)
    attempt()
    shutil.rmtree(FILE.with_name(".resourcecode_replies"))
    mend(service)
    assert (attempt()[0], is_sound(), codes()) == (0, True, set())
    assert not {"hs", "t02", "dir", "t0m1"} & set(service.count("parameter"))
