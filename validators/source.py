"""The bytes of one data file, wherever they are stored."""

import gzip
import hashlib
import io
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, BinaryIO, cast

from isal import igzip, isal_zlib

from validators.checksums import combined_sha256
from validators.findings import BadData, Rule, Severity
from validators.limits import limits

# With the byte that names deflate, since two bytes alone begin one random UUID in 65,536.
GZIP_MAGIC = b"\x1f\x8b\x08"
BUFFER_BYTES = 1 << 20
_GZIP_DAMAGE: tuple[Any, ...] = (EOFError, gzip.BadGzipFile, isal_zlib.error, zlib.error)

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
    on_read: Callable[[int], None] = lambda position: None  # told how many of `size` bytes are behind us
    hashing: bool = False  # take the SHA-256 from the bytes that readers pull through anyway
    plotted: bool = True  # if nobody will see its plots, a reader may leave their summary out

    @cached_property
    def size(self) -> int:
        return sum(path.stat().st_size for path in self.parts.values())

    def open(self, part: str = "") -> BinaryIO:
        """A forward-only stream, unpacked if gzipped."""
        stored = io.BufferedReader(self._open_stored(part), BUFFER_BYTES)
        if not stored.peek(len(GZIP_MAGIC)).startswith(GZIP_MAGIC):
            return stored
        limit = limits().max_unpacked_bytes(self.parts[part].stat().st_size)
        on_end = partial(self._coverage.unpacked_to_end.add, part)
        return io.BufferedReader(_Gunzipped(stored, limit, on_end), BUFFER_BYTES)

    def is_gzipped(self, part: str = "") -> bool:
        with self.parts[part].open("rb") as stored:
            return stored.read(len(GZIP_MAGIC)) == GZIP_MAGIC

    def verify_gzip(self, part: str = "") -> None:
        """The checksum of a gzip stream comes last, so it is only tested by reading to the end."""
        if part not in self._coverage.unpacked_to_end and self.is_gzipped(part):
            with self.open(part) as stream:
                drain(stream)

    def sha256(self) -> str:
        """Reads only what no reader has read. Needs `hashing`."""
        assert self.hashing
        for part in self.parts:
            with self._open_stored(part) as stored:
                stored.seek(self._coverage.reached[part])
                drain(io.BufferedReader(stored))
        return combined_sha256({part: self._coverage.digests[part].hexdigest() for part in self.parts})

    @cached_property
    def _coverage(self) -> "_Coverage":
        return _Coverage(self.on_read, self.hashing)

    def _open_stored(self, part: str) -> "_Watched":
        return _Watched(self.parts[part], partial(self._coverage.note, part))


def extension_of(path: str) -> str:
    """The ending in lower case, without a final `.gz`."""
    return PurePosixPath(path.lower().removesuffix(".gz")).suffix


def drain(stream: IO[bytes]) -> None:
    while stream.read(BUFFER_BYTES):
        pass


class _Coverage:
    """How far each part has been read from its start without a gap, however often it was opened."""

    def __init__(self, on_read: Callable[[int], None], hashing: bool) -> None:
        self.reached: Counter[str] = Counter()
        self.digests: defaultdict[str, Any] = defaultdict(hashlib.sha256)
        self.unpacked_to_end: set[str] = set()
        self._total = 0
        self._on_read = on_read
        self._hashing = hashing

    def note(self, part: str, start: int, data: memoryview) -> None:
        seen = self.reached[part] - start
        if not 0 <= seen < len(data):
            return
        fresh = data[seen:]
        if self._hashing:
            self.digests[part].update(fresh)
        self.reached[part] += len(fresh)
        self._total += len(fresh)
        self._on_read(self._total)


class _Watched(io.FileIO):
    def __init__(self, path: Path, on_data: Callable[[int, memoryview], None]) -> None:
        super().__init__(path)
        self._on_data = on_data

    def readinto(self, buffer: Any) -> int:
        start = self.tell()
        count = super().readinto(buffer) or 0
        self._on_data(start, memoryview(buffer).cast("B")[:count])
        return count


class _Gunzipped(io.RawIOBase):
    def __init__(self, stored: BinaryIO, limit: int, on_end: Callable[[], None]) -> None:
        self._stored = stored
        self._stream = cast(io.BufferedIOBase, igzip.GzipFile(fileobj=stored))
        self._limit = limit
        self._on_end = on_end
        self._unpacked = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            count = self._stream.readinto(buffer)
        except _GZIP_DAMAGE as error:
            raise BadData(BROKEN_GZIP.finding(unpacked=self._unpacked)) from error
        self._unpacked += count
        if self._unpacked > self._limit:
            raise BadData(EXPANDS_TOO_FAR.finding(limit=self._limit))
        if not count:
            self._on_end()
        return count

    def close(self) -> None:
        self._stored.close()
        super().close()
