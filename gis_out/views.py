"""A result for reading: a headline, short tables and cautions, as text or as a notebook's HTML."""

import textwrap
from abc import ABC, abstractmethod
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any, Self

import pandas as pd

from gis_out.keywords import in_python
from gis_out.layout import MISSING_TEXT
from gis_out.names import legible

WIDTH = 100
MOST_ROWS, MOST_NOTES = 30, 12


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]  # a title's second line follows a line break
    rows: Sequence[Sequence[str]]
    left: int = 0  # this many columns are words, and are aligned left
    rows_left_out: int = 0

    @classmethod
    def of(cls, frame: pd.DataFrame, title: str = "", left: int = 0, decimals: int = 2) -> Self:
        def cell(name: str, value: Any) -> str:
            if pd.isna(value):
                return MISSING_TEXT
            if name in ("return_period", "year"):
                return f"{value:g}"
            return f"{value:.{decimals}f}" if isinstance(value, float) else str(value)

        header = list(frame.columns)
        return cls(title, header, [[*map(cell, header, row)] for row in frame.itertuples(index=False)], left)

    @property
    def footnote(self) -> str:
        return f"{self.rows_left_out:,} more rows are not shown." if self.rows_left_out else ""

    def shortened(self) -> Self:
        left_out = self.rows_left_out + max(0, len(self.rows) - MOST_ROWS)
        return replace(self, rows=self.rows[:MOST_ROWS], rows_left_out=left_out)

    def text(self) -> str:
        parts = wrapped(self.title), aligned(self.header, self.rows, self.left), self.footnote
        return "\n".join(filter(None, parts))


@dataclass(frozen=True)
class View:
    headline: str
    tables: Sequence[Table]
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()  # about the hindcast; they come first, and are never left out

    def sections(self) -> list[str]:
        """The headline and the whole tables, for a command that sends the notes to standard error."""
        return [wrapped(self.headline), *(table.text() for table in self.tables)]

    def shortened(self) -> Self:
        notes = [note for note in dict.fromkeys(self.notes) if note not in self.warnings]
        if len(notes) > MOST_NOTES + 1:
            notes[MOST_NOTES:] = [f"{len(notes) - MOST_NOTES:,} more notes are in `view().notes`."]
        return replace(self, tables=[table.shortened() for table in self.tables], notes=notes)

    def text(self) -> str:
        parts = [*map(wrapped, self.warnings), *self.sections(), bullets(self.notes)]
        return legible("\n\n".join(filter(None, parts)))

    def html(self) -> str:
        from gis_out.templating import render  # jinja2 is slow to load

        return render("view.html", view=self)


class Viewable(ABC):
    """A result that prints as its view. A dataclass must say `repr=False` to keep this."""

    @abstractmethod
    def view(self) -> View:
        """The headline, tables and cautions that the result prints as."""

    def __repr__(self) -> str:
        return self._for_python().text()

    def _repr_html_(self) -> str:
        return self._for_python().html()

    def _for_python(self) -> View:
        view = self.view().shortened()
        notes, warnings = ([*map(in_python, texts)] for texts in (view.notes, view.warnings))
        return replace(view, headline=in_python(view.headline), notes=notes, warnings=warnings)


def aligned(header: Sequence[str], rows: Iterable[Sequence[Any]], left: int | Container[int] = 0) -> str:
    """The first `left` columns, or those that it lists, are aligned left. A title may have two lines."""
    titles = zip_longest(*(reversed(title.split("\n")) for title in header), fillvalue="")
    cells = [*reversed(list(titles)), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lefts = range(left) if isinstance(left, int) else left
    line = "  ".join(f"{{:{'<' if n in lefts else '>'}{width or ''}}}" for n, width in enumerate(widths))
    return "\n".join(line.format(*row).rstrip() for row in cells)


def wrapped(text: str, label: str = "") -> str:
    """Options and paths are never broken, so that they can be copied."""
    return textwrap.fill(
        text,
        WIDTH,
        initial_indent=label,
        subsequent_indent=" " * len(label),
        break_on_hyphens=False,
        break_long_words=False,
    )


def bullets(lines: Iterable[str]) -> str:
    return "\n".join(wrapped(line, "- ") for line in lines)
