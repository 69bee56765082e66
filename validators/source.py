"""The bytes of one data file, wherever they are stored."""

import gzip
import io
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any, BinaryIO, cast

from isal import igzip, isal_zlib

from validators.findings import BadData, Rule, Severity
from validators.limits import limits

GZIP_MAGIC = b"\x1f\x8b"
BUFFER_BYTES = 1 << 20

BROKEN_GZIP = Rule(
    "file.broken-gzip",
    Severity.ERROR,
    "The gzip compression is damaged or cut off after {unpacked:,} unpacked bytes.",
    "Compress the original again, or upload it uncompressed.",
)
EXPANDS_TOO_FAR = Rule(
    "limit.expansion",
    Severity.ERROR,
    "The packed data expands to more than {limit:,} bytes, the limit for a file of its size.",
    "Upload the file uncompressed.",
)


@dataclass(frozen=True)
class Source:
    """`parts` is keyed as in `grouping.Place`. Of the file's name, only its ending may sway a reader."""

    extension: str
    parts: Mapping[str, Path]
    on_read: Callable[[int], None] = lambda position: None

    @property
    def size(self) -> int:
        return sum(path.stat().st_size for path in self.parts.values())

    def open(self, part: str = "") -> BinaryIO:
        """A forward-only stream, unpacked if gzipped."""
        stored = io.BufferedReader(_Watched(self.parts[part], self.on_read), BUFFER_BYTES)
        if stored.peek(2).startswith(GZIP_MAGIC):
            limit = limits().max_unpacked_bytes(self.parts[part].stat().st_size)
            return io.BufferedReader(_Gunzipped(stored, limit), BUFFER_BYTES)
        return stored


def extension_of(path: str) -> str:
    """The ending in lower case, without a final `.gz`."""
    return PurePosixPath(path.lower().removesuffix(".gz")).suffix


class _Watched(io.FileIO):
    def __init__(self, path: Path, on_read: Callable[[int], None]) -> None:
        super().__init__(path)
        self._on_read = on_read

    def readinto(self, buffer: Any) -> int:
        count = super().readinto(buffer) or 0
        self._on_read(self.tell())
        return count


class _Gunzipped(io.RawIOBase):
    def __init__(self, stored: BinaryIO, limit: int) -> None:
        self._stored = stored
        self._stream = cast(io.BufferedIOBase, igzip.GzipFile(fileobj=stored))
        self._limit = limit
        self._unpacked = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            count = self._stream.readinto(buffer)
        except (EOFError, gzip.BadGzipFile, isal_zlib.error, zlib.error) as error:
            raise BadData(BROKEN_GZIP.finding(unpacked=self._unpacked)) from error
        self._unpacked += count
        if self._unpacked > self._limit:
            raise BadData(EXPANDS_TOO_FAR.finding(limit=self._limit))
        return count

    def close(self) -> None:
        self._stored.close()
        super().close()
