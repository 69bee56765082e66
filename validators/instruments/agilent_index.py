"""MassHunter's MSScan.bin: a header, then one record a scan, which says where its spectrum lies.

The schema beside it does not match the records of older instruments. But all records begin alike, and
spectra follow one another without gaps, so the layout is found from the records themselves.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from validators.binary import Binary, is_zeros
from validators.instruments.scans import first_blank, record_type, records_in

MAGIC = b"\x01\x01"
RECORDS_ADDRESS_AT = 0x58
FIRST_SPECTRUM_AT = 68
PROFILE_FORM = 1
RECORD_SIZES = range(64, 1025, 2)
PROBED_RECORDS = 64
CONVINCING_RECORDS = 6
_RECORD_START = {
    "id": ("<i4", 0),
    "minutes": ("<f8", 12),
    "level": ("<i2", 20),
}
# MSLevel has four bytes in early versions and two in later ones.
_AFTER_LEVEL = {"scan_type": ("<i4", 0), "total": ("<f8", 4), "base_peak": ("<f8", 20)}
_MOBILITY_FIELDS = {"id": ("<i4", 0), "size": ("<i4", 52), "offset": ("<i8", 56)}
_MOBILITY_RECORDS = [record_type(_MOBILITY_FIELDS, size) for size in (106, 110)]


@dataclass(frozen=True, slots=True)
class Blocks:
    """The spectra of one form, which one file holds."""

    are_profiles: bool
    last: int  # where the last one begins
    end: int
    with_signal: np.ndarray  # where those begin that cannot be blank


@dataclass(frozen=True, slots=True)
class ScanIndex:
    count: int
    blocks: list[Blocks]
    scans: np.ndarray | None = None  # none for ion mobility, whose records are drift bins


def read_index(file: Binary) -> ScanIndex | None:
    """None, if the layout is not one that we know."""
    if not file.read(0, RECORDS_ADDRESS_AT, "its header").startswith(MAGIC):
        raise file.damaged("it does not begin as MassHunter's scan index does", 0)
    (start,) = file.unpack("<I", RECORDS_ADDRESS_AT, "its header")
    file.require(start, "its header")
    content = file.peek(start, file.size)
    if not content:
        return ScanIndex(0, [])
    if is_zeros(content[-max(RECORD_SIZES) :]):
        raise file.damaged("there are only zeros where its last records should be")
    for bins in (records_in(content, record) for record in _MOBILITY_RECORDS):
        if not _are_mobility_bins(bins[:PROBED_RECORDS]):
            continue
        _require_whole(file, start, bins)
        last = bins[bins["offset"].argmax()]
        end, filled = int(last["offset"]) + int(last["size"]), bins["offset"][bins["size"] > 0]
        return ScanIndex(len(bins), [Blocks(True, int(last["offset"]), end, filled)])
    record_bytes = _record_bytes(content)
    if not record_bytes:
        return None
    scans = records_in(content, _scan_type(content, record_bytes))
    _require_whole(file, start, scans)
    blocks = list(_blocks(content, record_bytes, scans["total"] > 0))
    return ScanIndex(len(scans), blocks, scans) if blocks else None


def _are_mobility_bins(bins: np.ndarray) -> bool:
    return len(bins) > 2 and bool((np.diff(bins["id"]) == 1).all()) and FIRST_SPECTRUM_AT in bins["offset"]


def _record_bytes(content: bytes) -> int:
    """The smallest size at which ids rise, time runs forward and levels are levels."""
    for size in RECORD_SIZES:
        scans = records_in(content[: size * PROBED_RECORDS], record_type(_RECORD_START, size))
        ids, minutes, levels = scans["id"], scans["minutes"], scans["level"]
        sane = ((levels >= 1) & (levels <= 10) & (minutes >= 0) & (minutes < 1e6)).all()
        # A few records could pass by chance, so they must also fill the file.
        convincing = len(scans) >= CONVINCING_RECORDS or scans.nbytes == len(content)
        if sane and convincing and (ids[1:] > ids[:-1]).all():
            return size
    return 0


def _scan_type(content: bytes, record_bytes: int) -> np.dtype:
    after_level = 24 if is_zeros(content[22:24]) else 22
    rest = {name: (kind, after_level + offset) for name, (kind, offset) in _AFTER_LEVEL.items()}
    return record_type(_RECORD_START | rest, record_bytes)


def _require_whole(file: Binary, start: int, records: np.ndarray) -> None:
    if (blank := first_blank(records)) is not None:
        raise file.damaged("there are only zeros among its records", start + blank)
    if start + records.nbytes < file.size:
        file.require(start + records.nbytes + records.itemsize, "its last record")


def _blocks(content: bytes, record_bytes: int, has_signal: np.ndarray) -> Iterator[Blocks]:
    """Looks for an offset and a size that add up to the next record's offset. A form's code precedes them."""
    for at in range(48, record_bytes - 11, 2):
        if int.from_bytes(content[at : at + 8], "little") != FIRST_SPECTRUM_AT:
            continue
        pieces = records_in(
            content, record_type({"offset": ("<i8", at), "size": ("<i4", at + 8)}, record_bytes)
        )
        with_signal = pieces["offset"][has_signal & (pieces["size"] > 0)]
        pieces = pieces[pieces["size"] > 0]
        ends = pieces["offset"] + pieces["size"]
        if len(pieces) and (ends[:-1] == pieces["offset"][1:]).all():
            form = int.from_bytes(content[at - 2 : at], "little") or content[at - 4]
            yield Blocks(form == PROFILE_FORM, int(pieces["offset"][-1]), int(ends[-1]), with_signal)
