import os
import shutil
from contextlib import suppress
from types import SimpleNamespace

import numpy as np
import pytest
import shapely
from hypothesis import settings

import cfb_swell
from pipeline.cli import main
from pipeline.query.coastline import bundled_coast
from pipeline.query.exposure import IN_GREAT_BRITAIN
from tests.support import RELEASES, make_island

settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")


def built_once(name, config, tmp_path_factory):
    """Whichever of pytest's workers builds it first leaves it for the others."""
    own = tmp_path_factory.getbasetemp()
    shared = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / f"built_{name}"
    if not shared.exists():
        draft = cfb_swell.build(config, out=tmp_path_factory.mktemp(name) / "dataset").parent
        with suppress(OSError):  # another has finished meanwhile
            draft.rename(shared)
    return shared / "dataset"


@pytest.fixture(scope="session")
def national(tmp_path_factory):
    """The default build, with its generated waves. Read it; never change it."""
    return built_once("national", None, tmp_path_factory)


@pytest.fixture(scope="session")
def norfolk(tmp_path_factory):
    """Real waves. Read it; never change it."""
    return built_once("norfolk", cfb_swell.example("norfolk"), tmp_path_factory)


@pytest.fixture(scope="session")
def _built_island(tmp_path_factory):
    config = make_island(tmp_path_factory.mktemp("island"))
    cfb_swell.build(config)
    return config.parent


@pytest.fixture
def island(_built_island, tmp_path):
    """The config of a made-up island, with its generated dataset already built in `out` beside it."""
    return shutil.copytree(_built_island, tmp_path / "island") / "island.yaml"


@pytest.fixture
def run(capsys):
    """The command line, in this process."""

    def run(*arguments, expect=0):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        assert stop.value.code == expect, err
        return SimpleNamespace(out=out, err=err)

    return run


@pytest.fixture
def format_1(tmp_path):
    """A small dataset of real waves off Norfolk, as commit 69119c0 wrote it."""
    shutil.unpack_archive(RELEASES[0] / "dataset.zip", tmp_path / "format_1")
    return tmp_path / "format_1"


@pytest.fixture
def format_2(tmp_path):
    """The same, as commit 8c15cae wrote it."""
    shutil.unpack_archive(RELEASES[1] / "dataset.zip", tmp_path / "format_2")
    return tmp_path / "format_2"


@pytest.fixture(scope="session")
def coastal_sites(tmp_path_factory):
    """A file of 100 points round Great Britain, each within a few hundred metres of the shore."""
    shore = next(part for part in bundled_coast().parts if part.intersects(IN_GREAT_BRITAIN)).exterior
    rng = np.random.default_rng(22)
    along = shapely.line_interpolate_point(shore, (np.arange(100) + rng.random(100)) / 100, normalized=True)
    points = shapely.get_coordinates(along) + rng.normal(0, [0.003, 0.002], (100, 2))
    path = tmp_path_factory.mktemp("coast") / "sites.csv"
    np.savetxt(path, points, "%.5f", ",", header="lon,lat", comments="")
    return path
