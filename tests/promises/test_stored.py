"""What a user stored with a release opens whole."""

import io
import json
import shutil

import pandas as pd
import pytest

import cfb_swell
from pipeline import data
from tests.support import RELEASES, nora3

CROMER = ("--gridref", "TG 220 424")


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def release(request):
    return request.param


@pytest.fixture
def stored(release, tmp_path):
    shutil.unpack_archive(release / "dataset.zip", tmp_path / "stored")
    return tmp_path / "stored"


def assert_kept(new, old):
    """New columns may follow the old ones, whose values stay."""
    assert list(new.columns[: len(old.columns)]) == list(old.columns)
    pd.testing.assert_frame_equal(new[old.columns], old, atol=2e-4, check_dtype=False)


def test_check_finds_it_whole(stored, run):
    assert cfb_swell.check(stored) == []
    run("check", stored)


def test_query_gives_the_same_rows(release, stored, run):
    out = run("query", stored, *CROMER, "--return-period", 100, "--format", "csv").out
    assert_kept(pd.read_csv(io.StringIO(out)), pd.read_csv(release / "query.csv"))


def test_query_gives_the_same_rows_at_a_new_return_period_with_an_allowance(format_2, run):
    asked = ("--return-period", 200, "--allowance", "10%", "--format", "csv")
    out = run("query", format_2, *CROMER, *asked).out
    assert_kept(pd.read_csv(io.StringIO(out)), pd.read_csv(RELEASES[1] / "query_raised.csv"))


def test_site_gives_the_same_rows(run):
    out = run("site", data.NORA3, "--return-period", 100, "--format", "csv").out
    assert_kept(pd.read_csv(io.StringIO(out)), pd.read_csv(RELEASES[1] / "site.csv"))


def test_query_keeps_every_key_of_its_json(release, stored, run):
    (old,) = json.loads((release / "query.json").read_text())
    asked = ("--sector", "N", "--return-period", 100, "--format", "json")
    (new,) = json.loads(run("query", stored, *CROMER, *asked).out)
    assert set(old) <= set(new)
    assert new["node_id"] == old["node_id"]
    for table in ("levels", "fits", "periods", "runners_up"):
        assert_kept(pd.DataFrame(new[table]), pd.DataFrame(old[table]))


def test_nearshore_starts_from_the_stored_level(release, stored):
    answers = cfb_swell.query(stored, gridref="TG 220 424")
    new = cfb_swell.nearshore(answers, depth=10, facing=20, sectors=["N", "NE"]).levels
    assert_kept(pd.read_csv(io.StringIO(new.to_csv(index=False))), pd.read_csv(release / "nearshore.csv"))


@pytest.mark.slow
def test_a_rebuild_over_it_keeps_the_2011_values_and_the_users_files(release, stored, tmp_path):
    old = shutil.copytree(stored, tmp_path / "old")
    nora3().iloc[::3, :4].assign(lon=1.3358, lat=53.3249).to_csv(tmp_path / "norfolk.csv", index=False)
    (stored / "notes.txt").write_text("mine")
    cfb_swell.build(shutil.copy(release / "norfolk.yaml", tmp_path), out=stored)

    assert cfb_swell.check(stored) == []
    assert (stored / "notes.txt").read_text() == "mine"
    assert_kept(*(pd.read_csv(folder / "return_levels.csv") for folder in (stored, old)))
    changes = cfb_swell.compare(old, stored).changes
    assert changes["change"].abs().max() == pytest.approx(0, abs=2e-4)
