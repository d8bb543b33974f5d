"""Results kept between runs. An entry appears whole or not at all, and a damaged one is made again.

An entry is its payload, then an encoded value, then a trailer of the format's mark, their sizes and a CRC.
"""

import hashlib
import os
import re
import shutil
import struct
import time
import uuid
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

from gis_out.space import NO_SPACE
from pipeline.errors import RunError
from pipeline.running.encoding import decode, encode

Value = TypeVar("Value")
FORMAT = b"cfb-json"
TRAILER = struct.Struct("<8sQQI")
KEEP_DAYS = {".entry": 60, ".run": 7, ".part": 1}


@dataclass(frozen=True)
class Cache:
    """With no folder, it keeps nothing."""

    folder: Path | None = None

    def value(self, key: tuple, make: Callable[[], Value]) -> Value:
        return make() if self.folder is None else self.entry(key, lambda _: make())[0]

    def entry(self, key: tuple, make: Callable[[BinaryIO], Value]) -> tuple[Value, Path]:
        """`make` may write a payload, which is then at the start of the returned file."""
        assert self.folder is not None
        path = self.folder / f"{hashlib.sha256(repr((_code_digest(), key)).encode()).hexdigest()}.entry"
        with suppress(OSError, ValueError, struct.error):
            return _load(path), path
        # Two builds may make one entry at once. Each writes its own part, and both are the same.
        part = path.with_name(f"{uuid.uuid4().hex * 2}.part")
        try:
            self.folder.mkdir(parents=True, exist_ok=True, mode=0o700)
            with part.open("w+b") as file:
                value = make(file)
                _seal(file, value)
            with suppress(PermissionError):  # on Windows, if the other build has it open
                part.replace(path)
            return value, path
        except OSError as error:
            cure = "Free some space, or set" if error.errno in NO_SPACE else "Set"
            raise RunError(
                f"{self.folder}: the cache cannot be written: {error.strerror}. {cure} run.cache to another "
                "folder"
            ) from error
        finally:
            with suppress(OSError):
                part.unlink()

    @contextmanager
    def temporary(self) -> Iterator["Cache"]:
        """An empty cache for one run. It is within this one, which a cluster's workers can reach."""
        assert self.folder is not None
        folder = self.folder / f"{uuid.uuid4().hex * 2}.run"
        try:
            yield Cache(folder)
        finally:
            shutil.rmtree(folder, ignore_errors=True)

    def prune(self) -> None:
        """Remove our own files that have long been unused."""
        for path in self.folder.glob("*") if self.folder else ():
            with suppress(OSError):
                is_ours = re.fullmatch("[0-9a-f]{64}", path.stem) and path.suffix in KEEP_DAYS
                if is_ours and time.time() - path.stat().st_mtime > KEEP_DAYS[path.suffix] * 86400:
                    (shutil.rmtree if path.is_dir() else Path.unlink)(path)


@cache
def _code_digest() -> str:
    """An entry is good only for the code that made it."""
    pipeline = Path(__file__).parents[1]
    sources = sorted(
        path
        for part in ("records", "running", "tables", "waves/theory")
        for path in (pipeline / part).rglob("*.py")
    )
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


def _crc(file: BinaryIO, size: int) -> int:
    file.seek(0)
    crc = 0
    while size > 0 and (block := file.read(min(size, 2**20))):
        crc, size = zlib.crc32(block, crc), size - len(block)
    return crc


def _seal(file: BinaryIO, value: Any) -> None:
    start = file.seek(0, os.SEEK_END)
    end = start + file.write(encode(value))
    file.write(TRAILER.pack(FORMAT, start, end, _crc(file, end)))


def _load(path: Path) -> Any:
    with path.open("rb") as file:
        size = file.seek(-TRAILER.size, os.SEEK_END)
        mark, start, end, crc = TRAILER.unpack(file.read())
        if mark != FORMAT or end != size or start > end or _crc(file, end) != crc:
            raise ValueError("damaged")
        file.seek(start)
        value = decode(file.read(end - start))
    with suppress(OSError):
        os.utime(path)  # in use, so not to be pruned
    return value
