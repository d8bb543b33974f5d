"""Whole commands, each as a new process."""

import tempfile
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path

import numpy as np

from benchmarks.speed.job import Job
from benchmarks.speed.measure import Cost, Figure, in_turn, process
from benchmarks.speed.release import PREVIOUS
from gis_out.layout import NODE_TABLE
from gis_out.reading import open_dataset
from pipeline.records.demonstration import YEARS

PROGRAM = ["-P", "-m", "cfb_swell"]  # from PYTHONPATH, and not from the current folder
SITES = 10_000
CROMER = ["--lon", 1.3, "--lat", 52.93]
ONE_PROCESS = ["--workers", 1]


def timed_build(job: Job, out: str, *arguments: object, program: Path | None = None) -> Cost:
    """As at first use, with nothing extracted or compiled yet. `program` is this checkout unless given."""
    with tempfile.TemporaryDirectory(dir=job.folder) as cache:
        command = [*PROGRAM, "build", "--out", job.folder / out, "--set", f"run.cache={cache}", *arguments]
        return process(command, PYTHONPATH=program or job.ours, NUMBA_CACHE_DIR=cache)


@cache
def _default_dataset(job: Job) -> Path:
    if not (job.folder / "default").exists():
        timed_build(job, "default")
    return job.folder / "default"


def build(job: Job) -> Iterator[Figure]:
    previous = partial(timed_build, job, "previous", program=job.previous)
    theirs, ours = in_turn(previous, partial(timed_build, job, "default"), repeats=job.turns)
    yield Figure(f"The default build, to {PREVIOUS}", ours, theirs.seconds, at_most=1)


def _command(job: Job, name: str, *arguments: object) -> Callable[[], Cost]:
    return partial(process, [*PROGRAM, name, _default_dataset(job), *arguments], PYTHONPATH=job.ours)


def query(job: Job) -> Iterator[Figure]:
    runs = partial(process, ["-c", "import geopandas"]), _command(job, "query", *CROMER)
    floor, one = in_turn(*runs, repeats=15)
    yield Figure("One query, to importing geopandas", one, floor.seconds, at_most=1.5)


def sites(job: Job) -> Iterator[Figure]:
    rng, file = np.random.default_rng(0), job.folder / "sites.csv"
    places = rng.choice(job.nodes[["lon", "lat"]].to_numpy(), SITES) + rng.uniform(-0.2, 0.2, (SITES, 2))
    file.write_text("name,lon,lat\n" + "".join(f"S{n},{x:.4f},{y:.4f}\n" for n, (x, y) in enumerate(places)))
    runs = CROMER, ["--sites", file], ["--sites", file, "--format", "csv"]
    one, many, in_full = in_turn(*(_command(job, "query", *run) for run in runs), repeats=5)
    yield Figure("10,000 sites, to one", many, one.seconds, at_most=3)
    yield Figure("10,000 sites with every level as CSV, to one", in_full, one.seconds, at_most=3)


def nearshore(job: Job) -> Iterator[Figure]:
    """At Bude, over a generated survey with a bar and a point every 5 m."""
    distance, survey = np.arange(0, 1500, 5), job.folder / "survey.csv"
    level = 6 - 0.14 * distance ** (2 / 3) + 1.5 * np.exp(-(((distance - 500) / 60) ** 2))
    level += np.random.default_rng(0).normal(0, 0.02, len(level))
    survey.write_text(
        "distance,level\n" + "".join(f"{x},{z:.2f}\n" for x, z in zip(distance, level, strict=True))
    )
    start = ["--lon", -4.56, "--lat", 50.83, "--depth", 3]
    start += [f"--return-period={years}" for years in job.config.analysis.return_periods]
    runs = (start, [*start, "--slope", 50], [*start, "--profile", survey, "--water-level", 5])
    linear, plane, barred = in_turn(*(_command(job, "nearshore", *run) for run in runs))
    yield Figure("Every level of a node over a slope, to the linear method", plane, linear.seconds, at_most=2)
    yield Figure("The same over a survey of 300 points", barred, linear.seconds, at_most=2)


def length(job: Job) -> Iterator[Figure]:
    short, long = (["--hindcast", job.stations(years), *ONE_PROCESS] for years in (YEARS, 10 * YEARS))
    base, cold = timed_build(job, "short", *short), timed_build(job, "long", *long)
    yield Figure("Ten times the years, from files", cold, base.seconds, at_most=12)


def nodes(job: Job) -> Iterator[Figure]:
    """A grid eight times finer has ten times the nodes, since its lines wind more."""
    grid = job.config.grid
    finer = {
        "grid.columns_per_degree": 8 * grid.columns_per_degree,
        "grid.rows_per_degree": 8 * grid.rows_per_degree,
        "buffer_cells": 15,
    }
    base = timed_build(job, "default", *ONE_PROCESS)
    cost = timed_build(job, "fine", *ONE_PROCESS, *(f"--set={key}={value}" for key, value in finer.items()))
    times = len(open_dataset(job.folder / "fine").table(NODE_TABLE)) / len(job.nodes)
    yield Figure(f"{times:.1f} times the nodes", cost, base.seconds, at_most=12)
