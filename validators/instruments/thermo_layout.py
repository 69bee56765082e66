"""Where things are in a Thermo RAW file of version 57 to 66, as the Unfinnigan and OpenTFRaw projects found.

A short opening lists the devices. Each device's data comes first and its run header after it, followed by
the tables that the header points to. So a cut anywhere leaves some address beyond the end.
"""

import re
import struct
from dataclasses import dataclass
from datetime import UTC, datetime

from validators.binary import Binary, is_zeros

FILE_HEADER_BYTES = 1356
FIRST_64_BIT_VERSION = 64
MASS_SPECTROMETER = 0
MAX_DEVICES = 64
MAX_TEXT_CHARACTERS = 1 << 16
_ADDRESSES_AT = 7368
# The bytes that each type of a parameter takes; types 12 and 13 are text of a stated length.
_PARAMETER_BYTES = (0, 1, 1, 1, 1, 1, 2, 2, 4, 4, 4, 8)
_PARAMETER_ANCHOR = re.compile("micro scan count".encode("utf-16-le"), re.I)
_MAX_LOG_BYTES = 64 << 20
_MAX_PARAMETER_TABLE_BYTES = 16 << 10


@dataclass(frozen=True, slots=True)
class Opening:
    started: datetime | None
    devices: list[tuple[int, int]]  # each one's type, and the address of its run header


@dataclass(frozen=True, slots=True)
class RunHeader:
    first_scan: int
    scans: int
    own_address: int
    index_at: int
    data_at: int
    error_log_at: int
    events_at: int
    parameters_at: int
    events: int
    parameter_records: int
    errors: int
    ends_at: int


class _Cursor:
    def __init__(self, file: Binary, position: int) -> None:
        self._file = file
        self.position = position

    def skip(self, length: int) -> None:
        self.position += length

    def texts(self, count: int) -> list[str]:
        return [self._text() for _ in range(count)]

    def _text(self) -> str:
        (length,) = self._file.unpack("<i", self.position, "its header")
        if length > MAX_TEXT_CHARACTERS:
            raise self._file.damaged("a text in its header has an impossible length", self.position)
        data = self._file.read(self.position + 4, 2 * max(length, 0), "its header")
        self.position += 4 + len(data)
        return data.decode("utf-16-le", errors="replace").strip("\0 ")


def read_opening(file: Binary, version: int) -> Opening:
    cursor = _Cursor(file, FILE_HEADER_BYTES + 64)  # past the injection's numbers
    cursor.texts(16)  # the sample's row in the sequence
    cursor.skip(4)
    cursor.texts(15 if version >= 60 else 0)
    cursor.skip(24)  # the autosampler
    cursor.texts(1)
    year, month, _, day, hour, minute, second, count = file.unpack("<4x7H10xI", cursor.position, "its header")
    if count > MAX_DEVICES:
        raise file.damaged(f"its header lists {count:,} devices", cursor.position)
    table_at, entry = (816, "<i4xQ") if version >= FIRST_64_BIT_VERSION else (36, "<i4xI")
    table = file.read(cursor.position + table_at, count * struct.calcsize(entry), "its list of devices")
    try:
        started = datetime(year, month, day, hour, minute, second, tzinfo=UTC)
    except ValueError:
        started = None
    return Opening(
        started, [(kind, address) for kind, address in struct.iter_unpack(entry, table) if address]
    )


def read_run_header(file: Binary, version: int, address: int) -> RunHeader:
    wide = version >= FIRST_64_BIT_VERSION
    data = file.read(address, 7576 if wide else 7408, "the run header that follows its scans")
    if is_zeros(data):
        raise file.damaged("there are only zeros where its run header should be", address)
    first, last, errors, index_at, data_at, error_log_at = struct.unpack_from("<8x2i4xI4x2I4xI", data)
    events_at, parameters_at, events, records, own = struct.unpack_from("<4I12xI", data, _ADDRESSES_AT)
    if wide:
        index_at, data_at, error_log_at, events_at, parameters_at, own = struct.unpack_from(
            "<2Q8xQ8x2Q8xQ", data, _ADDRESSES_AT + 40
        )
    scans = max(last - first + 1, 0) if last > 0 else 0
    addresses = (own, index_at, data_at, error_log_at, events_at, parameters_at)
    return RunHeader(first, scans, *addresses, events, records, errors, address + len(data))


def read_instrument(file: Binary, header: RunHeader) -> tuple[str, str]:
    """Its model and its software's version."""
    (channels,) = file.unpack("<8xI", header.ends_at, "the instrument's name")
    cursor = _Cursor(file, header.ends_at + 12)
    cursor.texts(min(channels, MAX_DEVICES))
    name, model, _, software = cursor.texts(4)
    return model or name, software


def parameter_record_bytes(file: Binary, header: RunHeader) -> int:
    """The size of one scan's parameters, or 0. Their table has no address, so a label finds it."""
    log = file.peek(header.error_log_at, min(max(header.index_at - header.error_log_at, 0), _MAX_LOG_BYTES))
    if anchor := _PARAMETER_ANCHOR.search(log):
        for start in range(anchor.start() - 16, max(anchor.start() - _MAX_PARAMETER_TABLE_BYTES, -1), -2):
            if size := _record_bytes(log, start, anchor.start()):
                return size
    return 0


def _record_bytes(log: bytes, position: int, anchor: int) -> int:
    """Zero, unless a table of types, lengths and labels starts here and takes in the anchor."""
    (fields,) = struct.unpack_from("<I", log, position)
    position += 4
    size, anchored = 0, False
    for _ in range(fields if fields < 1000 else 0):
        if position + 12 > len(log):
            return 0
        kind, length, label = struct.unpack_from("<3I", log, position)
        if kind > 13 or label > 200:
            return 0
        size += _PARAMETER_BYTES[kind] if kind < 12 else length * (kind - 11)
        position += 12
        anchored = anchored or position <= anchor < position + 2 * label
        position += 2 * label
    return size if anchored else 0
