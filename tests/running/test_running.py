"""Workers, the cache, and builds that are cut short."""

import errno
import json
import os
import signal
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

import cfb_swell
from pipeline.records.gridded import chunks, opening
from pipeline.records.hindcast import open_hindcast
from pipeline.records.naming.options import ReadOptions
from pipeline.running.cache import Cache
from pipeline.running.runner import Runner
from pipeline.running.workers import workers
from tests.running.dying import dying_workers
from tests.running.killing import visible_files
from tests.support import ERA5_SWELL, ROOT, as_grid, swell_table

LON, LAT = np.arange(-31, -28.9, 0.2), np.arange(-1, 1.1, 0.2)
STEPS = 2922
QUICK = {"analysis.return_periods": [1, 100]}


def write_year(folder, year, factor=1, chunksizes=(1, 11, 11)):
    grid = as_grid(swell_table(4)[year * STEPS :][:STEPS], ERA5_SWELL, LON, LAT)
    grid["shts"] *= factor * np.linspace(0.8, 1.2, 121, dtype="f4").reshape(11, 11)
    folder.mkdir(exist_ok=True)
    encoding = {"chunksizes": chunksizes, "dtype": "i2", "scale_factor": 0.02, "_FillValue": -1}
    encodings = dict.fromkeys(grid, encoding) | {"shts": encoding | {"scale_factor": 0.001}}
    grid.to_netcdf(folder / f"{year}.nc", encoding=encodings)


@pytest.fixture
def waves(tmp_path):
    for year in range(3):
        write_year(tmp_path / "waves", year, chunksizes=(STEPS, 4, 4) if year else (50, 11, 11))
    return tmp_path / "waves"


@pytest.fixture
def opened(monkeypatch):
    """The names of the hindcast's files, as they are opened."""
    names, readable = set(), opening._readable
    monkeypatch.setattr(opening, "_readable", lambda file: names.add(file.origin.name) or readable(file))
    return names


def outputs(folder):
    return json.loads((folder / "manifest.json").read_bytes())["outputs"]


def heights(waves, cache, **options):
    hindcast, points = (
        open_hindcast([waves], ReadOptions(**options), Runner(cache=cache)),
        np.arange(3, 121, 5),
    )
    assert hindcast.has_data(points, "swell").all()
    records = [record for batch in hindcast.batches(points, ["swell"], 7) for record in batch()]
    return np.array([[column.values for column in record.columns.values()] for record in records])


def uncached(waves):
    records = open_hindcast([waves], ReadOptions()).read(np.arange(3, 121, 5), ["swell"])
    return np.array([[column.values for column in record.columns.values()] for record in records])


def test_only_new_changed_or_damaged_things_are_read_again(waves, tmp_path, opened, monkeypatch):
    monkeypatch.setattr(chunks, "SLAB_VALUES", 50_000)  # so that a file takes several reads
    cache = Cache(tmp_path / "cache")

    def reads():
        opened.clear()
        found, names = heights(waves, cache), set(opened)
        np.testing.assert_array_equal(found, uncached(waves))
        return names

    assert reads() == {"0.nc", "1.nc", "2.nc"}
    assert reads() == set()
    write_year(waves, 3)
    assert reads() == {"3.nc"}
    before = (waves / "1.nc").stat()
    write_year(waves, 1, factor=1.1, chunksizes=(STEPS, 4, 4))
    os.utime(waves / "1.nc", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert (waves / "1.nc").stat().st_size == before.st_size
    assert reads() == {"1.nc"}
    for number, entry in enumerate(cache.folder.iterdir()):
        content = bytearray(entry.read_bytes())
        content[len(content) // 2] ^= 1
        entry.write_bytes([content, content[:-30], b""][number % 3])
    assert reads() == {"0.nc", "1.nc", "2.nc", "3.nc"}
    assert reads() == set()
    turned = heights(waves, cache, directions="to")
    assert np.abs(turned - uncached(waves)).max() == pytest.approx(180, abs=0.01)


def test_archives_are_cached_without_being_unpacked_again(waves, tmp_path, opened):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for path in waves.iterdir():
            archive.write(path, f"{path.stem}/data.nc")
    first = heights(tmp_path / "all.zip", Cache(tmp_path / "cache"))
    opened.clear()
    np.testing.assert_array_equal(heights(tmp_path / "all.zip", Cache(tmp_path / "cache")), first)
    assert not opened
    np.testing.assert_array_equal(first, uncached(waves))


def test_two_writers_of_one_entry_leave_it_whole(tmp_path):
    def write(key):
        return Cache(tmp_path).entry((key % 5,), lambda out: out.write(bytes([key % 5]) * 500_000))

    with ThreadPoolExecutor(4) as pool:
        for key, (size, path) in enumerate(pool.map(write, range(40))):
            assert path.read_bytes()[:size] == bytes([key % 5]) * 500_000
    assert len(list(tmp_path.iterdir())) == 5


def test_a_large_file_is_shared_by_variable_and_long_series_are_decoded_alone(waves, tmp_path, monkeypatch):
    together = heights(waves, Cache(tmp_path / "together"))
    monkeypatch.setattr("pipeline.records.gridded.hindcast.SHARED_VALUES", 1)
    monkeypatch.setattr("pipeline.records.gridded.assembly.LONG_SERIES", 1)
    np.testing.assert_array_equal(heights(waves, Cache(tmp_path / "apart")), together)
    assert len(list((tmp_path / "apart").iterdir())) > len(list((tmp_path / "together").iterdir()))


def test_pruning_takes_only_our_own_old_files(tmp_path):
    cache = Cache(tmp_path)
    (_, old), (_, new) = (cache.entry((key,), lambda _: 1) for key in range(2))
    (tmp_path / "notes.entry").write_text("mine")
    for path in (old, tmp_path / "notes.entry"):
        os.utime(path, (0, 0))
    cache.prune()
    assert set(tmp_path.iterdir()) == {new, tmp_path / "notes.entry"}


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")
@pytest.mark.slow
def test_serial_parallel_and_dask_agree_when_workers_die(island, waves, tmp_path, monkeypatch):
    distributed, dask = pytest.importorskip("distributed"), pytest.importorskip("dask")

    def build(name, **run):
        settings = QUICK | {"hindcast.files": waves, "run": {"cache": tmp_path / name, **run}}
        return outputs(cfb_swell.build(island, settings=settings))

    serial = build("serial", keep_cache=False)
    assert not list((tmp_path / "serial").iterdir())
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setattr("pipeline.running.runner.workers", partial(dying_workers, tmp_path / "died in pool"))
    assert build("parallel", workers=2) == serial
    monkeypatch.setattr("pipeline.running.runner.workers", partial(dying_workers, tmp_path / "died in dask"))
    if sys.platform == "linux":  # the libraries then load once, and not in each of Dask's workers
        monkeypatch.setitem(dask.config.get("distributed.worker"), "multiprocessing-method", "forkserver")
        distributed.utils.get_mp_context().set_forkserver_preload(
            ["distributed", "pipeline.stages.national_fit"]
        )
    with distributed.LocalCluster(
        host="127.0.0.1", n_workers=2, threads_per_worker=1, dashboard_address="127.0.0.1:0", silence_logs=50
    ) as cluster:
        assert build("dask", scheduler=cluster.scheduler_address) == serial
    assert (tmp_path / "died in pool").exists()
    assert (tmp_path / "died in dask").exists()


def test_workers_that_always_die_are_reported(monkeypatch):
    monkeypatch.setattr("pipeline.running.workers.MAX_RESTARTS", 0)
    with pytest.raises(cfb_swell.RunError, match="keep dying"), workers(2) as run:
        list(run(os._exit, [1]))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.slow
def test_a_build_killed_at_any_stage_leaves_the_dataset_and_resumes(
    island, waves, tmp_path, opened, monkeypatch
):
    before = visible_files(island.parent / "out")
    settings = QUICK | {"hindcast.files": str(waves), "run.cache": str(tmp_path / "cache")}
    done = subprocess.run(
        [sys.executable, "-m", "tests.running.killing", island, json.dumps(settings)],
        cwd=ROOT,
        capture_output=True,
        text=True,
        check=True,
    )
    endings = json.loads(done.stdout)
    assert len(endings) >= 8
    assert all(ending == [-signal.SIGKILL, before] for ending in endings.values())
    monkeypatch.setattr(chunks, "raw_arrays", lambda file: pytest.fail(f"{file.label} was read again"))
    cfb_swell.build(island, settings=settings)
    assert opened == {"0.nc"}  # its header says whether the hindcast is of spectra
    assert visible_files(island.parent / "out") != before
    assert not cfb_swell.check(island.parent / "out")


@pytest.mark.parametrize("where", ["cache", "dataset"])
@pytest.mark.slow
def test_a_full_disk_leaves_the_dataset(island, waves, tmp_path, monkeypatch, where):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = visible_files(island.parent / "out")
    settings = QUICK | {"hindcast.files": waves, "run.cache": tmp_path / "cache"}
    with monkeypatch.context() as patch:
        patch.setattr(
            "pipeline.running.cache._seal" if where == "cache" else "gis_out.writing.write_report", full
        )
        with pytest.raises((cfb_swell.RunError, cfb_swell.DatasetError), match="Free some space"):
            cfb_swell.build(island, settings=settings)
    assert visible_files(island.parent / "out") == before
    assert not list((tmp_path / "cache").glob("*.part"))
    assert visible_files(cfb_swell.build(island, settings=settings)) != before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["--workers", 0], "from 1 to"), (["--workers", 2, "--scheduler", "tcp://127.0.0.1:1"], "not both")],
)
def test_bad_ways_to_run_are_refused(run, island, arguments, message):
    assert message in run("build", island, *arguments, expect=2).err


def test_a_file_replaced_during_a_build_is_noticed_and_not_kept(waves, tmp_path):
    cache = Cache(tmp_path / "cache")
    hindcast = open_hindcast([waves], ReadOptions(), Runner(cache=cache))
    as_grid(swell_table(4)[STEPS:][:900], ERA5_SWELL, LON, LAT).to_netcdf(waves / "1.nc")
    with pytest.raises(cfb_swell.RecordError, match=r"1\.nc: changed while"):
        hindcast.batches(np.arange(3, 121, 5), ["swell"], 7)
    np.testing.assert_array_equal(heights(waves, cache), uncached(waves))


def test_a_worker_starts_without_the_libraries_of_geography():
    code = (
        "import sys, pipeline.stages.national_fit, pipeline.records.gridded.contents;"
        "print(*{'rasterio', 'geopandas', 'scipy.spatial', 'numba'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.split() == []
