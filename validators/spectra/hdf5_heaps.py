"""Checks HDF5's global heaps, which hold its texts: on zero bytes inside one, the library loops for ever.

The layout is in the HDF5 file format specification, section III.E.
"""

import io
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from validators.findings import BadData
from validators.source import BUFFER_BYTES
from validators.spectra.hdf5 import DAMAGED

_SIGNATURE = b"GCOL\x01\0\0\0"
_HEADER = struct.Struct("<H6xQ")  # an object's number and size; a heap's own size lies in the same place


def check_heaps(path: Path) -> None:
    with path.open("rb") as searched, path.open("rb") as walked:
        for start in _heap_starts(searched):
            if not _is_sound(walked, start):
                raise BadData(DAMAGED.finding({"byte": start}, value="a block of its texts is overwritten"))


def _heap_starts(stream: BinaryIO) -> Iterator[int]:
    overlap = b""
    while more := stream.read(BUFFER_BYTES):
        data, found = overlap + more, -1
        while (found := data.find(_SIGNATURE, found + 1)) >= 0:
            yield stream.tell() - len(data) + found
        overlap = data[1 - len(_SIGNATURE) :]


def _is_sound(stream: BinaryIO, start: int) -> bool:
    """Its objects must follow each other up to its end, or to object 0, which is all its free space."""
    end, position = start + _header_at(stream, start)[1], start + _HEADER.size
    if end > stream.seek(0, io.SEEK_END):
        return False
    while end - position >= _HEADER.size:
        number, size = _header_at(stream, position)
        if number == 0:
            return size == end - position
        position += _HEADER.size + size + -size % 8
    return position <= end


def _header_at(stream: BinaryIO, position: int) -> tuple[int, int]:
    stream.seek(position)
    return _HEADER.unpack(stream.read(_HEADER.size).ljust(_HEADER.size, b"\0"))
