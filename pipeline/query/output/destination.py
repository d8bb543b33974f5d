"""Where a query may write its answers: never over a file that matters."""

from collections.abc import Sequence
from pathlib import Path

from gis_out.errors import DatasetError
from gis_out.reading import open_dataset


def check_destinations(out: Path | None, report: Path | None, dataset: Path, *inputs: Path | None) -> None:
    """Before the work. `inputs` are the user's files of sites and surveys."""
    if out:
        _check(out, "--out", (".csv", ".xlsx", ".gpkg"), dataset, inputs)
    if report:
        _check(report, "--report", (".html", ".htm"), dataset, inputs)


def _check(
    path: Path, option: str, suffixes: Sequence[str], dataset: Path, inputs: Sequence[Path | None]
) -> None:
    if path.suffix.lower() not in suffixes or path.is_dir():
        raise DatasetError(f"{option} {path}: name a file that ends in {' or '.join(suffixes)}")
    if not path.exists():
        return
    if any(file and file.exists() and path.samefile(file) for file in inputs):
        raise DatasetError(
            f"{option} {path}: is the file of sites or the survey, which would be lost; name another"
        )
    stored = open_dataset(dataset)
    namesakes = (
        stored.folder / name
        for name in stored.manifest["outputs"]
        if name.lower().endswith(path.name.lower())
    )
    if any(file.exists() and path.samefile(file) for file in namesakes):
        raise DatasetError(f"{option} {path}: is part of the dataset; name another file")
