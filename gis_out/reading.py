"""A dataset's folder, read back."""

import hashlib
import io
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gis_out import columns, layout
from gis_out.csv_files import NEEDS_GUARD
from gis_out.errors import DatasetError
from gis_out.glossary import NEEDS_REBUILD, NEEDS_SEA_STATES
from gis_out.manifest import read_manifest
from gis_out.source_warnings import SourceWarning, warnings_of

# For up to this many nodes, it is quicker to find their rows than to parse a whole table.
FEW_NODES = 20

ARCHIVES = (".zip", ".7z", ".rar", ".tar", ".gz", ".tgz")


@dataclass(frozen=True)
class StoredDataset:
    """Every read is checked against the manifest, so that an edited number is never passed on."""

    folder: Path
    manifest: dict[str, Any]

    @property
    def generated(self) -> bool:
        return self.manifest["source"] == layout.DEMONSTRATION

    @property
    def warnings(self) -> list[SourceWarning]:
        """About its hindcast, as sentences. Show them wherever its numbers are shown."""
        return warnings_of(self.manifest)

    @property
    def has_design_values(self) -> bool:
        return int(self.manifest["format_version"]) >= 2

    @property
    def has_sea_states(self) -> bool:
        return int(self.manifest["format_version"]) >= 3

    @property
    def rebuild_note(self) -> str | None:
        """What a rebuild would add to a dataset of an earlier format."""
        if self.has_sea_states:
            return None
        return NEEDS_SEA_STATES if self.has_design_values else NEEDS_REBUILD

    def table(self, name: str, node_ids: Collection[str] | None = None) -> pd.DataFrame:
        """The rows of some nodes, or of all; without the columns that only repeat the manifest."""
        content, wanted = self._content(name), set(() if node_ids is None else node_ids)
        table = parse_table(_rows_of(content, wanted) if 0 < len(wanted) <= FEW_NODES else content)
        if node_ids is not None:
            table = table[table["node_id"].isin(wanted)].reset_index(drop=True)
        table = table.drop(columns=[column.name for column in columns.MADE_BY], errors="ignore")
        return table if name == layout.NODE_TABLE else table.drop(columns="source", errors="ignore")

    def levels(self, node_ids: Collection[str] | None = None) -> pd.DataFrame:
        """With the design columns, which in format 1 are N/A."""
        table = self.table(layout.LEVELS, node_ids)
        if self.has_design_values:
            return table
        blank = {column.name: None if column.decimals is None else np.nan for column in columns.DESIGN}
        return table.assign(**blank | {"design_status": "needs_rebuild"})

    def sea_map(self) -> dict[str, np.ndarray]:
        return dict(np.load(io.BytesIO(self._content(layout.SEA_MAP))))

    def shores(self) -> bytes | None:
        """The land that shelters sites, as well-known binary. Formats 1 and 2 have none."""
        return self._content(layout.SHORES) if layout.SHORES in self.manifest["outputs"] else None

    def storms(self) -> Mapping[str, np.ndarray]:
        """The packed storms of the design sea states, by node."""
        return np.load(io.BytesIO(self._content(layout.SEA_STATE_STORMS)))

    def _content(self, name: str) -> bytes:
        path = self.folder / name
        if not path.is_file():
            raise DatasetError(f"{path}: is missing; copy the whole folder, or build it again")
        content = path.read_bytes()
        if hashlib.sha256(content).hexdigest() != self.manifest["outputs"].get(name):
            raise DatasetError(f"{path}: has changed since it was built; restore it, or build it again")
        return content


def _rows_of(content: bytes, node_ids: Collection[str]) -> bytes:
    """The header and these nodes' rows. A node's rows are together, and each begins with its id."""
    starts = (f"\n{node_id},".encode() for node_id in node_ids)
    spans = sorted((content.find(start), content.rfind(start)) for start in starts)
    rows = (content[first : content.index(b"\n", last + 1)] for first, last in spans if first >= 0)
    return b"".join([content[: content.index(b"\n")], *rows])


def open_dataset(path: str | Path) -> StoredDataset:
    """`path` is the folder, or a file in it such as the shapefile."""
    if Path(path).is_file() and Path(path).suffix.lower() in ARCHIVES:
        raise DatasetError(
            f"{path}: is a {Path(path).suffix[1:].lower()} archive; unpack it, and name the folder"
        )
    folder = Path(path).parent if Path(path).is_file() else Path(path)
    if not (folder / layout.MANIFEST).exists():
        from gis_out.atomic import recover  # seldom needed, and slow to load

        recover(folder)
    manifest = read_manifest(folder)
    if manifest.get("kind") != "dataset":
        raise DatasetError(f"{folder}: holds a {manifest.get('kind')}, not a dataset from `cfb-swell build`")
    return StoredDataset(folder, manifest)


def parse_table(content: bytes) -> pd.DataFrame:
    table = pd.read_csv(
        io.BytesIO(content),
        dtype={name: str for name, column in columns.BY_NAME.items() if column.decimals is None},
        na_values=[layout.MISSING_TEXT],
        keep_default_na=False,
    )
    # Users' text may be "N/A" itself, and may have been guarded against being run as a formula.
    for name in {"chain", "region", "source", "buoy"} & set(table.columns):
        table[name] = (
            table[name].fillna(layout.MISSING_TEXT).str.replace(f"^'(?={NEEDS_GUARD})", "", regex=True)
        )
    return table
