"""From packed values, file by file, to a record for each point."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipeline.records.gridded.axes import unpacked
from pipeline.records.gridded.chunks import Packed
from pipeline.records.gridded.extract import Extract
from pipeline.records.gridded.source import Field
from pipeline.records.naming.options import ReadOptions
from pipeline.records.naming.vocabulary import Meaning
from pipeline.records.quality.screening import to_si, without_flagged
from pipeline.records.record import OUTSIDE, Column, Record, join_each

OTHER_GRID = "height is in files whose grid lacks the point"
# A series of this many steps shows its own missing-value codes. It is decoded alone, and so stays in cache.
LONG_SERIES = 50_000
LONG_SERIES_AT_A_TIME = 4  # to keep a worker's memory small

Cover = Sequence[tuple[Field, np.ndarray]]  # fields of one file, each with whether it has each point


@dataclass(frozen=True)
class Assembly:
    """What is needed, besides their values, to make some points' records."""

    lon: np.ndarray
    lat: np.ndarray
    options: ReadOptions
    labels: dict[str, str]
    source: str  # for a record with no values
    steps: dict[Meaning, int]  # that a point in every file would have, where not all points are
    notes: tuple[str, ...]
    cautions: dict[str, tuple[str, ...]]
    troubles: dict[str, str]

    def records(self, files: Iterable[tuple[Cover, Packed]]) -> Iterator[Record]:
        pieces: dict[Meaning, list[Column]] = defaultdict(list)
        flagged: dict[Meaning, np.ndarray] = defaultdict(lambda: np.zeros(len(self.lon), dtype=int))
        for cover, packed in files:
            for (field, present), layers in zip(cover, packed, strict=True):
                if present.any() and (timed := ~np.isnat(field.time)).any():
                    found, bad = decoded(field, layers, self.options)
                    values = _at_every_point(found if timed.all() else found[:, timed], present)
                    flagged[field.meaning][present] += bad
                    time = field.time if timed.all() else field.time[timed]
                    pieces[field.meaning].append(Column(time, values.T, field.file.label))
        joined, clashes = join_each(pieces, self.options.overlaps)
        for place, (lon, lat) in enumerate(zip(self.lon.tolist(), self.lat.tolist(), strict=True)):
            columns = {m: own for m, column in joined.items() if len((own := column.at(place)).time)}
            rejected = sum((Counter({m.flagged: int(n[place])}) for m, n in flagged.items()), Counter())
            for meaning in self.steps.keys() & columns.keys():
                absent = self.steps[meaning] - len(columns[meaning].time)
                rejected |= Counter({(meaning.component, OTHER_GRID): absent})
            yield Record(
                next((column.source for column in joined.values()), self.source),
                (lon, lat) if np.isfinite(lon) else None,
                columns,
                rejected,
                self.notes,
                self.labels,
                self.cautions,
                clashes | self.troubles,
            )

    def from_extracts(self, files: Sequence[tuple[Cover, Extract]], batch: slice) -> Iterator[Record]:
        """These points are `batch` of those that were extracted."""
        is_long = all(len(field.time) >= LONG_SERIES for cover, _ in files for field, _ in cover)
        size = LONG_SERIES_AT_A_TIME if is_long else len(self.lon)
        for start in range(0, len(self.lon), size):
            some = replace(self, lon=self.lon[start : start + size], lat=self.lat[start : start + size])
            run = slice(batch.start + start, batch.start + start + len(some.lon))
            for record in some.records(_rows(cover, extract, run) for cover, extract in files):
                yield replace(record, is_one_of_many=True)


def _rows(cover: Cover, extract: Extract, run: slice) -> tuple[Cover, Packed]:
    spans = [range(has[: run.start].sum(), has[: run.stop].sum()) for _, has in cover]
    return [(field, has[run]) for field, has in cover], extract.rows([field for field, _ in cover], spans)


def _at_every_point(found: np.ndarray, present: np.ndarray) -> np.ndarray:
    if present.all():
        return found
    values = np.full((len(present), found.shape[1]), OUTSIDE, dtype=np.float32)
    values[present] = found
    return values


def decoded(
    field: Field, layers: Sequence[np.ndarray], options: ReadOptions
) -> tuple[np.ndarray, np.ndarray]:
    """(cells, times) in our units, and how many values of each cell the file's own flags rejected."""
    cells, times = layers[0].shape
    if times < LONG_SERIES:
        return _decoded(field, layers, options)
    values, rejected = np.empty((cells, times), np.float32), np.empty(cells, int)
    for cell in range(cells):
        row = slice(cell, cell + 1)
        values[row], rejected[row] = _decoded(field, [layer[row] for layer in layers], options)
    return values, rejected


def _decoded(
    field: Field, layers: Sequence[np.ndarray], options: ReadOptions
) -> tuple[np.ndarray, np.ndarray]:
    values = unpacked(layers[0], field.stored[0].packing)
    if not layers[1:]:
        return to_si(values, field.name, field.factor, options), np.zeros(len(values), dtype=int)
    flagged = np.zeros(values.shape, dtype=bool)
    for stored, flags in zip(field.stored[1:], layers[1:], strict=True):
        # The fill value of a set of bits has most of them set, and means that nothing is known.
        is_blank = np.isin(flags, np.setdiff1d(stored.packing.get("_FillValue", []), stored.bad.values))
        flagged |= stored.bad.marks(flags) & ~is_blank
    rejected = (flagged & np.isfinite(values)).sum(axis=1)
    return without_flagged(to_si(values, field.name, field.factor, options), flagged, field.meaning), rejected
