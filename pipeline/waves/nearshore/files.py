"""The waves at each toe as a CSV file, a workbook or a GeoPackage, and on a calculation sheet."""

from pathlib import Path

import pandas as pd

from gis_out.csv_files import csv_rows, csv_text
from gis_out.errors import DatasetError
from gis_out.layout import MISSING_TEXT
from pipeline.query.output.files import write_tables
from pipeline.query.output.provenance import provenance
from pipeline.query.output.rows import own_cell
from pipeline.waves.nearshore.assets import NearshoreSites
from pipeline.waves.nearshore.sea_states import COLUMNS
from pipeline.waves.nearshore.sheet import write_sheets
from pipeline.waves.nearshore.wording import KEY


def write_results(
    result: NearshoreSites, out: Path | None, report: Path | None, every_sea: bool = False
) -> None:
    if out:
        _write_seas(out, result, every_sea)
    if report:
        write_sheets(report, result)


def _write_seas(path: Path, result: NearshoreSites, every_sea: bool) -> None:
    """A CSV file has the governing seas or, with `every_sea`, all of them. The other kinds hold both."""

    def tables() -> dict[str, pd.DataFrame]:
        every = result.sea_states.loc[:, :"flags"]  # the rest would only repeat each site's columns
        if path.suffix.lower() == ".gpkg":
            seas = {"sites": result.governing, "sectors": every}
        else:  # a formula would read an empty cell as a calm sea
            blanks = dict.fromkeys(COLUMNS, MISSING_TEXT)
            seas = {"sea_states": result.governing, "sectors": every}
            seas = {name: table.astype(object).fillna(blanks) for name, table in seas.items()}
        return seas | {"about": _about(result)}

    write_tables(path, result.answers, lambda: [seas_csv(result, every_sea)], tables)


def refuse_if_another_table(path: Path) -> None:
    """For Python, where `Answers` does not say which file the list of sites came from."""
    if path.suffix.lower() == ".csv" and path.is_file():
        with path.open("rb") as file:
            if b"governs_height" not in file.readline():
                raise DatasetError(f"{path}: holds another table, which would be lost; name another file")


def seas_csv(result: NearshoreSites, every_sea: bool) -> str:
    """A user's own number such as -3.5 is no formula, so it is written as it was given."""
    table = result.sea_states if every_sea else result.governing
    ours = table.columns.get_loc("notes") + 1
    rows = zip(csv_rows(table.iloc[:, :ours]), table.iloc[:, ours:].to_numpy(object).tolist(), strict=True)
    return csv_text(table[:0]) + "".join(",".join([line, *map(own_cell, own)]) + "\n" for line, own in rows)


def _about(result: NearshoreSites) -> pd.DataFrame:
    answers = result.answers
    about = [
        *(("Warning", warning) for warning in answers.warnings),
        ("Advice", f"The first table has the seas that can govern, and sectors has them all. {KEY}"),
        *(("Note", note) for note in (*result.notes, *answers.notes)),
        *(("Assumption", line) for line in result.assumptions),
        *provenance(answers).items(),
        *((f"Column {name}", meaning) for name, meaning in COLUMNS.items()),
    ]
    return pd.DataFrame(about, columns=["item", "text"])
