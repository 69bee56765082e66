"""Gel and tissue images. Pixels are not decoded, but a file that is cut off is noticed."""

import struct
import zlib
from collections.abc import Callable
from typing import Any

from validators.binary import Binary, open_binary
from validators.reading import Reading
from validators.source import BUFFER_BYTES

JPEG_START_OF_SCAN, JPEG_END = 0xDA, b"\xff\xd9"
# TIFF 6.0, sections 3 and 15: the tags of the offsets of strips and of tiles, and of their lengths.
TIFF_PIECES = {273: 279, 324: 325}
TIFF_INTEGERS = {3: "H", 4: "I", 16: "Q"}


def read(reading: Reading) -> None:
    with open_binary(reading) as file:
        start = file.peek(0, 4)
        for magic, check in _CHECKS.items():
            if start.startswith(magic):
                check(file)


def _check_png(file: Binary) -> None:
    position, name = 8, b""
    while name != b"IEND":
        length, name = file.unpack(">I4s", position, "its next block")
        end = position + 8 + length
        (stored,) = file.unpack(">I", end, "a block of the image")
        checksum = 0
        for start in range(position + 4, end, BUFFER_BYTES):
            checksum = zlib.crc32(file.peek(start, min(BUFFER_BYTES, end - start)), checksum)
        if checksum != stored:
            raise file.damaged("a block of the image fails its checksum", position)
        position = end + 4


def _check_jpeg(file: Binary) -> None:
    """The header's segments are stepped over, because a thumbnail among them has an end marker too."""
    position = 2
    while True:
        lead, marker, length = file.unpack(">BBH", position, "its header")
        if lead != 0xFF or marker == JPEG_START_OF_SCAN:
            break
        position += 1 if marker == 0xFF else 2 + length
    if not any(
        JPEG_END in file.peek(at, BUFFER_BYTES + 1) for at in range(position, file.size, BUFFER_BYTES)
    ):
        raise file.damaged("it lacks the marker with which a JPEG ends, so it is probably cut off", file.size)


def _check_gif(file: Binary) -> None:
    if b"\0;" not in file.tail(64):
        raise file.damaged("it lacks the marker with which a GIF ends, so it is probably cut off", file.size)


def _check_bmp(file: Binary) -> None:
    file.require(file.unpack("<I", 2, "its header")[0], "the image")


def _check_webp(file: Binary) -> None:
    file.require(8 + file.unpack("<I", 4, "its header")[0], "the image")


def _check_tiff(file: Binary) -> None:
    order = "<" if file.peek(0, 2) == b"II" else ">"
    big = file.unpack(f"{order}H", 2, "its header") == (43,)
    if not big and file.size >= 1 << 32:  # some slide scanners let 32-bit addresses wrap around
        return
    pointer, counter = (f"{order}Q", f"{order}Q") if big else (f"{order}I", f"{order}H")
    entry = struct.Struct(f"{order}HHQ8s" if big else f"{order}HHI4s")
    (address,), seen = file.unpack(pointer, 8 if big else 4, "its header"), {0}
    while address not in seen:
        seen.add(address)
        length = file.unpack(counter, address, "the description of a page")[0] * entry.size
        address += struct.calcsize(counter)
        tags = {tag: rest for tag, *rest in entry.iter_unpack(file.read(address, length, "a page's tags"))}
        for offsets, lengths in TIFF_PIECES.items():
            columns = [_tiff_values(file, pointer, *tags[tag]) for tag in (offsets, lengths) if tag in tags]
            file.require(max(map(sum, zip(*columns, strict=False)), default=0), "the image")
        (address,) = file.unpack(pointer, address + length, "the description of a page")


def _tiff_values(file: Binary, pointer: str, kind: int, count: int, inline: bytes) -> tuple[Any, ...]:
    if kind not in TIFF_INTEGERS:
        return ()
    file.require(count, "a page's tags")
    layout = f"{pointer[0]}{count}{TIFF_INTEGERS[kind]}"
    if struct.calcsize(layout) <= len(inline):
        return struct.unpack_from(layout, inline)
    return file.unpack(layout, struct.unpack(pointer, inline)[0], "a page's tags")


_CHECKS: dict[bytes, Callable[[Binary], None]] = {
    b"\x89PNG": _check_png,
    b"\xff\xd8": _check_jpeg,
    b"GIF8": _check_gif,
    b"BM": _check_bmp,
    b"RIFF": _check_webp,
    b"II": _check_tiff,
    b"MM": _check_tiff,
}
