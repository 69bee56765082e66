"""OLE2 compound files, the container of Sciex's and Shimadzu's data and of older Office documents."""

import struct
from collections.abc import Iterator
from contextlib import contextmanager

import olefile

from validators.binary import Binary, open_binary
from validators.reading import Reading

FREE_SECTOR = b"\xff" * 4
LAST_REAL_SECTOR = 0xFFFFFFFA
# What olefile lets escape when the directory or a chain of sectors makes no sense.
_OLEFILE_ERRORS = (OSError, ValueError, IndexError, OverflowError, RecursionError, struct.error)


class Compound:
    def __init__(self, file: Binary, container: olefile.OleFileIO) -> None:
        if any(entry and entry.entry_type == olefile.STGTY_EMPTY for entry in container.direntries):
            raise file.damaged("its table of contents leads to blank entries")
        self.file = file
        self._container = container
        self.streams = {"/".join(path): container.get_size(path) for path in container.listdir()}
        self.folders = {"/".join(path) for path in container.listdir(streams=False, storages=True)}

    def read(self, stream: str) -> bytes:
        """Nothing, where there is no such stream."""
        if stream not in self.streams:
            return b""
        if self.streams[stream] > self.file.size:
            raise self.file.damaged(f"its stream {stream} claims to be larger than the whole file")
        with _as_damage(self.file):
            return self._container.openstream(stream).read()


@contextmanager
def open_compound(reading: Reading) -> Iterator[Compound]:
    with open_binary(reading) as file, reading.seekable().open("rb") as stream:
        _require_every_sector(file)
        with _as_damage(file):
            compound = Compound(file, olefile.OleFileIO(stream))
        yield compound


@contextmanager
def _as_damage(file: Binary) -> Iterator[None]:
    try:
        yield
    except _OLEFILE_ERRORS as error:
        if getattr(error, "errno", None):  # the disk's fault, not the file's
            raise
        raise file.damaged(f"its table of contents cannot be read ({error})") from error


def _require_every_sector(file: Binary) -> None:
    """olefile passes over a missing end, so the allocation table is read here ([MS-CFB] 2.2 to 2.5)."""
    shift, mini_shift = file.unpack("<2H", 30, "its header")
    if shift not in (9, 12) or mini_shift != 6:
        raise file.damaged("its header names no valid sector size", 30)
    sector_bytes = 1 << shift
    for position, sector in reversed(list(enumerate(_table_sectors(file, sector_bytes)))):
        table = file.read((sector + 1) * sector_bytes, sector_bytes, "its allocation table")
        if not table.strip(b"\0"):
            raise file.damaged("its allocation table is filled with zeros", (sector + 1) * sector_bytes)
        used = [
            entry for entry in range(sector_bytes // 4) if table[entry * 4 : entry * 4 + 4] != FREE_SECTOR
        ]
        if used:
            last = position * (sector_bytes // 4) + used[-1]
            file.require((last + 2) * sector_bytes, "its last sector")
            return


def _table_sectors(file: Binary, sector_bytes: int) -> list[int]:
    (count,) = file.unpack("<I", 44, "its header")
    file.require(count * sector_bytes, "its allocation table")
    following, _, *sectors = file.unpack("<111I", 68, "its header")
    while len(sectors) < count and following <= LAST_REAL_SECTOR:
        layout = f"<{sector_bytes // 4}I"
        *more, following = file.unpack(layout, (following + 1) * sector_bytes, "its allocation table")
        sectors += more
    return [sector for sector in sectors[:count] if sector <= LAST_REAL_SECTOR]
