"""From paths and patterns to data files: finding them, unpacking archives, and noticing a change."""

import glob
import gzip
import hashlib
import json
import re
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import IO, Literal

from gis_out.layout import MANIFEST, NODES
from gis_out.manifest import checksum
from pipeline.errors import RecordError
from pipeline.running.cache import Cache
from pipeline.tables.formats import HEAD_BYTES, other_format

Kind = Literal["netcdf", "zarr", "grib", "table", "zip"]
MAX_UNPACKED_BYTES = 64 * 2**30
MAX_EXPANSION = 1000
MAX_MEMBERS = 10_000
ZARR_MARKERS = ("zarr.json", ".zgroup", ".zmetadata")
# What else a data folder may hold: documents, sidecars, the cache and unfinished downloads.
NOT_DATA = set(".md .pdf .html .json .xml .yaml .yml .png .jpg .docx .idx .log .part .db .ini .entry".split())
NOT_DATA |= set(".prj .cpg .qml .qmd .qgz .qgs .css .js .xsl .xslt .xsd .htm .gif .jpeg .svg".split())
WORKBOOK = "xl/workbook.xml"
BY_NAME = "is not data, by its name"
OTHER_SUBJECTS = {"metadata": r"meta(data)?|stylesheets", "tides": r"tides?|tidal|water[ _-]?levels?"}
OURS = "is cfb-swell's own output"
SAMPLED_BYTES = 2**16


@dataclass(frozen=True)
class DataFile:
    origin: Path  # the user's file, which may be an archive
    path: Path  # where it was unpacked to, if it is one
    label: str  # what the user knows it as
    kind: Kind
    fingerprint: str = ""  # of the origin, when its contents were listed


@contextmanager
def unpacked_files(path: Path, only: str | None = None) -> Iterator[list[DataFile]]:
    """The file itself or an archive's members, which last for this block. `only` is the label of one."""
    with tempfile.TemporaryDirectory(prefix="cfb-swell-") as scratch:
        mark = fingerprint(path)
        yield [replace(file, fingerprint=mark) for file in _unpack(path, Path(scratch), only)]


@contextmanager
def at_hand(file: DataFile) -> Iterator[Path]:
    """Where to open a file now. Only the archives in use take up room, however many there are."""
    try:
        if file.path.exists():
            yield file.path
        else:
            with unpacked_files(file.origin, file.label) as (again,):
                yield again.path
    finally:
        # Otherwise one file's values would be read, and kept, by another's description.
        if fingerprint(file.origin) != file.fingerprint:
            raise RecordError(
                f"{file.origin}: changed while it was being read; run again when it is complete"
            )


def _unpack(path: Path, scratch: Path, only: str | None) -> list[DataFile]:
    try:
        kind, packed = _sniff(path)
        if kind == "zip" and not packed:
            return _unzip(path, scratch, only)
        if packed and kind in ("netcdf", "grib"):
            with gzip.open(path) as stream:
                return [DataFile(path, _spill(stream, scratch / path.stem, path), str(path), kind)]
        return [DataFile(path, path, str(path), "table" if kind == "zip" else kind)]
    except (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile) as error:
        raise RecordError(f"{path}: is truncated or corrupt ({error}); copy or download it again") from error
    except RuntimeError as error:  # a password, or a method that Python lacks
        raise RecordError(f"{path}: cannot be unpacked here ({error}); unpack it yourself") from error
    except OSError as error:
        raise RecordError(f"{path}: cannot be read: {error.strerror}") from error


def _sniff(path: Path) -> tuple[Kind, bool]:
    """The kind of its content, whatever its name, and whether that is inside gzip."""
    if path.is_dir():
        return "zarr", False
    with path.open("rb") as file:
        head = file.read(HEAD_BYTES)
    if packed := head.startswith(b"\x1f\x8b"):
        with gzip.open(path) as stream:
            head = stream.read(HEAD_BYTES)
    if head.startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")):
        return "netcdf", packed
    if other_format(head, path):
        return "table", packed  # whose reader names it
    if b"GRIB" in head[:128] and b"\0" in head:
        return "grib", packed
    if path.suffix.lower() in (".nc", ".nc4") and not head.startswith(b"PK"):
        raise RecordError(f"{path}: is not NetCDF (it begins {head[:30]!r}); the download may have failed")
    return "zip" if head.startswith(b"PK") else "table", packed


def _unzip(path: Path, scratch: Path, only: str | None) -> list[DataFile]:
    with zipfile.ZipFile(path) as archive:
        if WORKBOOK in archive.namelist():
            return [DataFile(path, path, str(path), "table")]
        if any(name.endswith("/" + MANIFEST) or name == MANIFEST for name in archive.namelist()) and any(
            name.endswith(NODES) for name in archive.namelist()
        ):
            raise RecordError(
                f"{path}: is a zipped dataset, not a record of waves; unpack it for `cfb-swell query`"
            )
        members = [member for member in archive.infolist() if not member.is_dir()]
        if len(members) > MAX_MEMBERS or sum(member.file_size for member in members) > _allowance(path):
            raise _too_big(path)
        files = []
        for number, member in enumerate(members):
            name = Path(member.filename.replace("\\", "/")).name
            label = f"{path} ({member.filename})"
            if name.startswith(".") or Path(name).suffix.lower() in NOT_DATA or only not in (None, label):
                continue
            with archive.open(member) as stream:
                target = _spill(stream, scratch / str(number) / name, path)
            kind, packed = _sniff(target)
            if (kind == "zip" and target.suffix != ".xlsx") or (packed and kind != "table"):
                raise RecordError(f"{path}: holds another archive, {name}; unpack it first")
            files.append(DataFile(path, target, label, "table" if kind == "zip" else kind))
    return files


def _allowance(archive: Path) -> int:
    return min(MAX_UNPACKED_BYTES, MAX_EXPANSION * archive.stat().st_size)


def _too_big(archive: Path) -> RecordError:
    return RecordError(
        f"{archive}: unpacks to over {MAX_UNPACKED_BYTES >> 30} GiB, {MAX_EXPANSION} times its size or "
        f"{MAX_MEMBERS:,} files; if that is right, unpack it yourself"
    )


def _spill(stream: IO[bytes] | gzip.GzipFile, target: Path, archive: Path) -> Path:
    target.parent.mkdir(parents=True, exist_ok=True)
    allowance = _allowance(archive)
    with target.open("wb") as file:
        while block := stream.read(2**22):
            if file.write(block) and file.tell() > allowance:
                raise _too_big(archive)
    return target


def passed_over_within(path: Path) -> list[str]:
    """The labels of a zip's members that are not data, by their names."""
    if path.is_dir() or not zipfile.is_zipfile(path):
        return []
    with zipfile.ZipFile(path) as archive:
        names = [] if WORKBOOK in archive.namelist() else archive.namelist()
    return [f"{path} ({name})" for name in names if Path(name).suffix.lower() in NOT_DATA]


def other_subject(label: str) -> str | None:
    """What a file holds other than waves, by its name or its folder's, as a provider's download may.

    >>> other_subject("dl/data/tide/Arn2016.txt"), other_subject("tides/waves2016.txt")
    ('tides', None)
    """
    *folders, name = re.split(r"[/\\]|(?<=\.zip) \(", label.lower())
    for part in [name, *folders[:-3:-1]]:
        if "wave" in part and "meta" not in part:
            return None
        for subject, words in OTHER_SUBJECTS.items():
            if re.search(rf"(?<![a-z])({words})(?![a-z])", part):
                return subject
    return None


def find_files(patterns: Sequence[str | Path]) -> list[Path]:
    """Each file or Zarr store once, in name order. Patterns are expanded here, since Windows does not."""
    return sift_files(patterns)[0]


def sift_files(patterns: Sequence[str | Path]) -> tuple[list[Path], dict[Path, str]]:
    """The files to read, and why each other file or folder is passed over."""
    found: set[Path] = set()
    passed: dict[Path, str] = {}
    outputs = cache(_outputs)
    for pattern in (Path(pattern).expanduser() for pattern in patterns):
        matches = [pattern] if pattern.exists() else _matches(pattern)
        files = []
        for file in (file for match in matches for file in _within(match, named=match == pattern)):
            if file != pattern and (folder := _output_folder(file, outputs)):
                passed[folder] = OURS
            elif file != pattern and file.suffix.lower() in NOT_DATA:
                passed[file] = BY_NAME
            else:
                files.append(file)
        if not files and passed.get(pattern) == OURS:
            raise RecordError(
                f"{pattern}: {OURS}, not a record of waves; look a site up with `cfb-swell query`"
            )
        if not files:
            raise RecordError(f"{pattern}: {'holds no data files' if matches else 'no such file'}")
        found.update(files)
    return sorted({path.resolve(): path for path in sorted(found)}.values()), dict(sorted(passed.items()))


def _matches(pattern: Path) -> list[Path]:
    """Folders that exist are themselves, whatever their names. Below them, so is a bracket if it can be."""
    root = next((parent for parent in pattern.parents if parent.is_dir()), Path())
    rest = str(pattern.relative_to(root)) if pattern.is_relative_to(root) else str(pattern)
    for text in dict.fromkeys([rest.replace("[", "[[]"), rest]):
        if found := glob.glob(text, root_dir=root, recursive=True):  # noqa: PTH207
            return [root / name for name in found]
    return []


def _within(path: Path, *, named: bool = False) -> Iterator[Path]:
    if not named and path.name.startswith((".", "~$", "_SUCCESS")):
        return
    if path.is_dir() and not any((path / marker).exists() for marker in ZARR_MARKERS):
        for child in path.iterdir():
            yield from _within(child)
    else:
        yield path


def _output_folder(file: Path, outputs: Callable[[Path], set[str]]) -> Path | None:
    """The folder of the dataset or report that lists this file as its own."""
    return next(
        (
            folder
            for folder in file.parents
            if outputs(folder) and file.relative_to(folder).as_posix() in outputs(folder)
        ),
        None,
    )


def _outputs(folder: Path) -> set[str]:
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        return {*manifest["outputs"], MANIFEST} if "format_version" in manifest else set()
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return set()


def fingerprint(path: Path) -> str:
    """Of a file's name, size, times and both ends; for a folder, of the names, sizes and times within it."""
    try:
        if path.is_dir():
            return hashlib.sha256(b"".join(_stamp(file) for file in sorted(path.rglob("*")))).hexdigest()
        with path.open("rb") as file:
            head = file.read(SAMPLED_BYTES)
            file.seek(max(0, path.stat().st_size - SAMPLED_BYTES))
            return hashlib.sha256(_stamp(path) + head + file.read()).hexdigest()
    except OSError as error:
        raise RecordError(f"{path}: cannot be read: {error.strerror}") from error


def kept_checksum(path: Path, cache: Cache) -> str:
    """Hundreds of gigabytes are summed once, and not at each rebuild."""
    return cache.value(("sha256", fingerprint(path)), lambda: checksum(path))


def _stamp(path: Path) -> bytes:
    status = path.stat()
    return repr((str(path), status.st_size, status.st_mtime_ns, status.st_ctime_ns)).encode()
