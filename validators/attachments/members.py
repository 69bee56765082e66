"""The members of zip and tar archives, as names and streams. A member's name never becomes a path."""

import bz2
import errno
import lzma
import re
import stat
import struct
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import IO, Any, Self, cast

from validators.attachments import is_tar
from validators.findings import BadData, Rule, Severity
from validators.formats import Depth
from validators.limits import limits
from validators.reading import Reading
from validators.source import BUFFER_BYTES, EXPANDS_TOO_FAR, drain

BROKEN = Rule(
    "archive.broken",
    Severity.ERROR,
    "The archive is damaged or cut off: {value}.",
    "Copy it again, or pack the original files anew.",
)
ENCRYPTED = Rule(
    "archive.encrypted",
    Severity.ERROR,
    "{value} is protected by a password, so nobody else could open it.",
    "Pack the files again without a password.",
)
UNOPENED = Rule(
    "archive.unopened",
    Severity.WARNING,
    "The archive is packed with {value}, which IonDock cannot open, so nothing in it is checked.",
    "Upload the files or the folder unpacked, or as a tar or an ordinary zip.",
)
TOO_MANY_MEMBERS = Rule(
    "limit.archive-members",
    Severity.ERROR,
    "The archive holds more than {limit:,} members, which is the limit.",
    "Split it into several archives.",
)

_DEFLATE64 = 9
_ZIP_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
_UNPACKERS: dict[bytes, Callable[[IO[bytes]], Any]] = {b"BZh": bz2.BZ2File, b"\xfd7z": lzma.LZMAFile}
_DAMAGE = (
    *(zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError, struct.error),
    *(EOFError, OSError, ValueError, OverflowError, NotImplementedError, RecursionError),
)


@dataclass(frozen=True, slots=True)
class Member:
    name: str  # as the archive spells it, with forward slashes
    size: int
    is_link: bool  # or a device, or anything else that is not a plain file
    chunks: Callable[[], Iterator[bytes]]  # in a tar, only until the next member is asked for

    @property
    def escapes(self) -> bool:
        return ".." in self.name.split("/") or re.match(r"/|[A-Za-z]:/", self.name) is not None

    @property
    def path(self) -> str:
        return "/".join(step for step in self.name.split("/") if step not in ("", "."))


def unopenable(reading: Reading, method: str) -> BadData:
    """Ends the read with a warning only: the archive may well be sound."""
    reading.depth = Depth.SIGNATURE
    return BadData(UNOPENED.finding(value=method))


def verify(members: Iterable[Member]) -> None:
    for member in members:
        for _ in member.chunks():
            pass


def zip_members(reading: Reading) -> Iterator[Member]:
    with _as_damage("its list of members cannot be read"), zipfile.ZipFile(reading.seekable()) as archive:
        entries = [entry for entry in archive.infolist() if not entry.filename.endswith(("/", "\\"))]
        _require_within_limits(reading, len(entries), sum(entry.file_size for entry in entries))
        for entry in entries:
            if entry.flag_bits & 1:
                raise BadData(ENCRYPTED.finding({"part": entry.filename}, value=entry.filename))
            if entry.compress_type not in _ZIP_METHODS:
                method = "Deflate64" if entry.compress_type == _DEFLATE64 else "an unusual method"
                raise unopenable(reading, method)
            if entry.header_offset < 0:
                raise BadData(BROKEN.finding(value="its beginning is missing"))
            chunks = partial(_chunks, partial(archive.open, entry), entry.filename)
            is_link = stat.S_ISLNK(entry.external_attr >> 16)
            yield Member(entry.filename.replace("\\", "/"), entry.file_size, is_link, chunks)


def stream_members(reading: Reading) -> Iterator[Member]:
    """Those of a tar. A lone file packed with bzip2 or xz has none, and is read to test its checksum."""
    with _as_damage("it cannot be read to its end"):
        with _unpacked(reading) as stream:
            start = stream.read(tarfile.BLOCKSIZE)
        with _unpacked(reading) as stream:
            if is_tar(start):
                yield from _tar_members(reading, stream)
            drain(stream)


@contextmanager
def _unpacked(reading: Reading) -> Iterator[Any]:
    with reading.source.open() as stored:
        start = cast(Any, stored).peek(tarfile.BLOCKSIZE)
        unpack = None if is_tar(start) else _UNPACKERS.get(start[:3])
        yield _Capped(unpack(stored) if unpack else stored, reading)


def _tar_members(reading: Reading, stream: Any) -> Iterator[Member]:
    with tarfile.open(fileobj=stream, mode="r|", tarinfo=_StrictHeader, bufsize=1 << 16) as archive:
        total = 0
        for count, entry in enumerate(archive, start=1):
            total += entry.size
            _require_within_limits(reading, count, total)
            if not entry.isdir():
                opener = partial(archive.extractfile, entry)
                chunks = partial(_chunks, opener, entry.name) if entry.isfile() else lambda: iter(())
                yield Member(entry.name.replace("\\", "/"), entry.size, not entry.isfile(), chunks)


class _StrictHeader(tarfile.TarInfo):
    """tarfile takes a missing or garbled header for the archive's end. Only a block of zeros is."""

    @classmethod
    def fromtarfile(cls, archive: tarfile.TarFile) -> Self:
        try:
            header = super().fromtarfile(archive)
        except tarfile.EOFHeaderError:  # type: ignore[attr-defined]
            raise
        except tarfile.HeaderError as error:
            raise tarfile.ReadError(error) from error
        if header.size < 0:
            raise tarfile.ReadError("negative size")
        return header


class _Capped:
    def __init__(self, stream: IO[bytes], reading: Reading) -> None:
        self._stream = stream
        self._reading = reading
        self._total = 0

    def read(self, size: int) -> bytes:
        data = self._stream.read(size)
        self._total += len(data)
        _require_within_limits(self._reading, 0, self._total)
        return data


def _chunks(opener: Callable[[], Any], name: str) -> Iterator[bytes]:
    with _as_damage(f"{name} cannot be unpacked"), opener() as stream:
        while chunk := stream.read(BUFFER_BYTES):
            yield chunk


def _require_within_limits(reading: Reading, members: int, unpacked_bytes: int) -> None:
    if members > limits().max_archive_members:
        raise BadData(TOO_MANY_MEMBERS.finding(limit=limits().max_archive_members))
    limit = limits().max_unpacked_bytes(reading.source.size)
    if unpacked_bytes > limit:
        raise BadData(EXPANDS_TOO_FAR.finding(limit=limit))


@contextmanager
def _as_damage(what: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        if getattr(error, "errno", None) not in (None, errno.EINVAL):  # the disk's fault, not the file's
            raise
        raise BadData(BROKEN.finding(value=f"{what} ({error})" if str(error) else what)) from error
