"""A case's results: run it if need be, check the run, and turn its tables into records."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from gis_out.glossary import DEMONSTRATION_WARNING
from gis_out.layout import DEMONSTRATION
from gis_out.views import Table, View, Viewable
from pipeline.errors import SwanError
from pipeline.series import MAX_HEIGHT
from pipeline.tables.text import read_bytes
from pipeline.waves.nearshore.accuracy import swan_warnings
from pipeline.waves.nearshore.swan.boundary import greatest_boundary_height
from pipeline.waves.nearshore.swan.convergence import judge_convergence
from pipeline.waves.nearshore.swan.domain import OutputPoint
from pipeline.waves.nearshore.swan.folder import Case, Timing, read_case
from pipeline.waves.nearshore.swan.inputs import COMMANDS
from pipeline.waves.nearshore.swan.running import find_swan, print_files, run_swan, run_warnings
from pipeline.waves.nearshore.swan.tables import read_swan_table

COLUMNS = {"depth": "depth", "hsig": "height", "tpsmoo": "tp", "tm02": "tz", "dir": "direction"}
WAVES = ["height", "tp", "tz", "direction"]
# Copying a folder can shuffle its files' times a little.
COPYING_SECONDS = 60
TRIADS = (
    "Triads are on, and move energy to short waves: they halved Tz in a run at Cromer, and in the surf zone "
    "they lower Hm0. Compare a case with nearshore.swan.triads=false."
)
UNKNOWN_BOUNDARY = (
    f"The offshore height could not be read from {COMMANDS} and the files that it names. Where the depth "
    "is less than that height, SWAN's Hm0 and Tm-1,0 may be too low for design."
)
ONE_ITERATION = (
    "This case does not iterate within its time steps. With hourly steps, that cut a storm's peak by 10% and "
    "made it four hours late: write the case again."
)


@dataclass(frozen=True, repr=False)
class SwanResult(Viewable):
    """What a SWAN case gave at its output points. If it has not been run, `points` has only their places."""

    folder: str
    source: str
    component: str
    has_run: bool
    points: pd.DataFrame  # a row an output point; from a record, at the time of its greatest height
    records: tuple[str, ...]  # a file an output point, for a non-stationary case
    notes: tuple[str, ...]
    generated: bool

    def view(self) -> View:
        points = self.points.drop(columns="moved_km")
        in_degrees = {name: points[name].map("{:.4f}".format) for name in ("lon", "lat")}
        if not self.has_run:
            title = "Not yet run. Its output points"
        else:
            title = "The greatest height at each point" if self.records else "The sea at each point"
        return View(
            f"SWAN case {self.folder}: {self.component}, from {self.source}",
            [Table.of(points.assign(**in_degrees), title, left=1)],
            [note for note in self.notes if note != DEMONSTRATION_WARNING],
            [DEMONSTRATION_WARNING] * self.generated,
        )


def case_results(
    folder: Path, executable: Path | None, run: bool = True, announce: Callable[[str], None] = lambda _: None
) -> SwanResult:
    """A case that has a print file is read, and never run over."""
    case = read_case(folder)
    if run and not print_files(folder) and (program := find_swan(executable)):
        announce(f"Running {program} in {folder}...")
        run_swan(program, folder)
    points = pd.DataFrame(map(vars, case.points))
    result = SwanResult(
        str(folder), case.source, case.component, False, points, (), case.notes, case.generated
    )
    if print_files(folder):
        result = _read(folder, case, result)
    points = result.points.assign(source=DEMONSTRATION) if case.generated else result.points
    return replace(
        result, points=points[sorted(points, key=lambda name: name == "tm10")]
    )  # the newest is last


def _read(folder: Path, case: Case, unrun: SwanResult) -> SwanResult:
    _check_commands(folder)
    notes = run_warnings(folder)
    unsettled: list[str] = []
    if case.timing is None:
        of_convergence, unsettled = judge_convergence(folder, [point.name for point in case.points])
        notes += of_convergence
    elif not _has_command(folder, rb"NUM[^!$\n]*\bNONSTAT"):
        notes.append(ONE_ITERATION)
    if _has_command(folder, rb"TRI"):
        notes.append(TRIADS)
    settled = [point for point in case.points if point.name not in unsettled]
    tables = [_waves(folder / f"{point.name}.tab", case.timing) for point in settled]
    highest = pd.concat([table.loc[[table["height"].idxmax()]] for table in tables])
    highest["name"] = [point.name for point in settled]
    points = unrun.points.drop(columns="depth").merge(highest, on="name", how="left")
    points["depth"] = points["depth"].fillna(unrun.points["depth"])
    notes += _in_the_surf_zone(folder, highest)
    notes += [
        f"No waves reach {name}. That is not a design value: check the direction and the grid."
        for name in points["name"][points["height"].round(2) == 0]
    ]
    records = []
    if case.timing:
        points["time"] = points["time"].dt.strftime("%Y-%m-%dT%H:%M")
        for point, table in zip(settled, tables, strict=True):
            records.append(str(_write_record(folder, point, table, case.component)))
    return replace(unrun, has_run=True, points=points, records=tuple(records), notes=(*case.notes, *notes))


def _in_the_surf_zone(folder: Path, points: pd.DataFrame) -> list[str]:
    if (offshore := greatest_boundary_height(folder)) is None:
        return [UNKNOWN_BOUNDARY]
    # Wind can raise the waves above those that enter the grid.
    offshore = max(offshore, points["height"].max())
    return [
        f"At {name}: {warning}"
        for name, depth, height in zip(points["name"], points["depth"], points["height"], strict=True)
        for warning in swan_warnings(offshore, depth, height)
    ]


def _has_command(folder: Path, pattern: bytes) -> bool:
    return bool(re.search(rb"^\s*" + pattern, read_bytes(folder / COMMANDS), re.I | re.M))


def _check_commands(folder: Path) -> None:
    """A user may edit the commands, but a table does not say which convention its directions follow."""
    path = folder / COMMANDS
    if not _has_command(folder, rb"SET\b[^!$\n]*\bNAUT"):
        raise SwanError(f"{path}: no longer has SET NAUTICAL, so its directions would be misread; restore it")
    printed = print_files(folder)[0]
    if path.stat().st_mtime > printed.stat().st_mtime + COPYING_SECONDS:
        raise SwanError(f"{path}: has changed since SWAN ran. To run it again, delete {printed}")


def _waves(path: Path, timing: Timing | None) -> pd.DataFrame:
    table, wanted = read_swan_table(path), ["time", *COLUMNS] if timing else list(COLUMNS)
    if missing := [name for name in wanted if name not in table]:
        raise SwanError(f"{path}: has no column {missing[0]}; restore the TABLE command in {COMMANDS}")
    # Older cases did not ask for Tm-1,0.
    table = table.filter([*wanted, "tm_10"]).rename(columns=COLUMNS | {"tm_10": "tm10"})
    if timing:
        table = _trusted(path, table, timing)
    elif len(table) > 1:
        raise SwanError(f"{path}: has {len(table)} rows for one point; restore POINTS in {COMMANDS}")
    if table["height"].isna().any() or not (table["depth"] > 0).all():
        raise SwanError(f"{path}: SWAN found the point dry; write a new case with a greater --depth")
    if not table["height"].between(0, MAX_HEIGHT).all():
        raise SwanError(f"{path}: holds impossible heights, so the run became unstable; try a finer grid")
    return table


def _trusted(path: Path, table: pd.DataFrame, timing: Timing) -> pd.DataFrame:
    due = pd.date_range(timing.start, timing.end, freq=pd.Timedelta(minutes=timing.output_minutes))
    starts, ends = np.array(timing.trusted, dtype="datetime64[s]").T
    span = np.searchsorted(starts, due.to_numpy(), side="right") - 1
    due = due[(span >= 0) & (due.to_numpy() <= ends[span])]
    kept = table[table["time"].isin(due)]
    if due.empty or not np.array_equal(kept["time"], due):
        raise SwanError(
            f"{path}: has {len(kept):,} of the {len(due):,} times due, and ends at {table['time'].iloc[-1]}. "
            "SWAN is still running, or was stopped; to run it again, delete its print file"
        )
    return kept


def _write_record(folder: Path, point: OutputPoint, table: pd.DataFrame, component: str) -> Path:
    prefix = component.replace("-", "_") + "_"
    record = table[WAVES].add_prefix(prefix)
    record.insert(0, "time", table["time"].dt.strftime("%Y-%m-%dT%H:%M:%SZ"))
    record = record.assign(lon=point.lon, lat=point.lat).join(table.filter(["tm10"]).add_prefix(prefix))
    content = record.to_csv(index=False, lineterminator="\n").encode()
    path = folder / f"{point.name}.csv"
    if path.exists():
        if read_bytes(path) != content:
            raise SwanError(f"{path}: has been edited, or is from an earlier run; move it")
        return path
    try:
        draft = path.with_suffix(".part")
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        raise SwanError(f"{path}: cannot be written: {error.strerror}") from None
    return path
