"""Thermo's scan events: each scan's MS level, polarity and precursor. They give facts, never findings."""

import math
import struct

import numpy as np

from validators.binary import Binary
from validators.instruments.scans import APCI, CI, EI, ESI, MALDI, NANO_ESI, Scans
from validators.instruments.thermo_layout import RunHeader
from validators.spectra.acquisition import acquisition_of

# By the first version that has them: the bytes of an event's fixed start, and of an item in each of the
# counted lists that follow it (reactions, ranges, calibrators, source energies, their ranges, a name).
_LAYOUTS = {
    66: (136, (56, 16, 8, 8, 16, 2)),
    63: (128, (32, 16, 8, 8, 16)),
    62: (120, (32, 16, 8, 8, 16)),
    57: (80, (32, 16, 8, 8, 16)),
}
_MAX_EVENTS_BYTES = 1 << 29
_POLARITIES = {0: "negative", 1: "positive"}
_MODES = {0: "centroid", 1: "profile"}
_SOURCES = {0: EI, 1: CI, 3: ESI, 4: APCI, 5: NANO_ESI, 8: MALDI}
_SRM = 3
_ISOLATION = struct.Struct("<2d")  # target and width, with which a reaction begins
_NO_ISOLATION = (math.nan, math.nan)
_COUNT = struct.Struct("<I")
_FLAGS_AT, _FLAG_BYTES = 4, 8  # within an event
_LEVEL = 2  # among the flags

Events = tuple[np.ndarray, np.ndarray]  # a row of flags and an isolation for each


def add_events(scans: Scans, file: Binary, version: int, header: RunHeader, index: np.ndarray) -> None:
    try:
        events = (
            _own_events(file, version, header)
            if header.events
            else _planned_events(file, version, header, index)
        )
    except (struct.error, KeyError):
        return
    if events is None:
        return
    flags, isolations = events
    polarity, mode, level, scan_type, _, _, dependent, source = flags.T
    scans.levels = level
    scans.precursor_mz = isolations[:, 0]
    scans.polarities = _named(polarity, _POLARITIES)
    scans.peak_modes = _named(mode, _MODES)
    scans.sources = _named(source, _SOURCES)
    if (scan_type == _SRM).any():
        scans.acquisition = "SRM"
        return
    scans.counted_as = "spectra"
    if (dependent[level > 1] == 1).any():
        scans.acquisition = "DDA"
    elif (level == 2).any():
        scans.acquisition = acquisition_of(*isolations[level == 2].T, has_survey_scans=1 in level)


def _own_events(file: Binary, version: int, header: RunHeader) -> Events | None:
    """Events vary in size. Ending exactly where the next table begins shows that they were read aright."""
    length = header.parameters_at - header.events_at
    if header.events != header.scans or not 0 < length <= _MAX_EVENTS_BYTES:
        return None
    table = _Table(file.peek(header.events_at, length), version)
    table.read_number()
    table.read_events(header.events)
    return table.events() if table.position == length else None


def _planned_events(file: Binary, version: int, header: RunHeader, index: np.ndarray) -> Events | None:
    """Quadrupoles store no event for each scan. Their index points into the method's, after the error log."""
    length = min(max(header.index_at - header.error_log_at, 0), _MAX_EVENTS_BYTES)
    table = _Table(file.peek(header.error_log_at, length), version)
    table.read_number()
    for _ in range(header.errors):
        table.read_number()  # the time
        table.skip_list(2)  # the message, in UTF-16
    rows: dict[tuple[int, int], int] = {}
    for segment in range(table.read_number()):
        events, first = table.read_number(), len(rows)
        table.read_events(events)
        rows |= {(segment, event): first + event for event in range(events)}
    chosen = [rows[place] for place in index[["segment", "event"]].tolist()]
    flags, isolations = (column[chosen] for column in table.events())
    return (flags, isolations) if np.isin(flags[:, _LEVEL], (1, 2)).all() else None


class _Table:
    """Raises `struct.error` past its end."""

    def __init__(self, data: bytes, version: int) -> None:
        self.position = 0
        self._data = data
        self._fixed_bytes, self._item_bytes = next(
            sizes for since, sizes in _LAYOUTS.items() if version >= since
        )
        self._flags = bytearray()
        self._isolations: list[tuple[float, ...]] = []

    def read_number(self) -> int:
        self.position += _COUNT.size
        return int(_COUNT.unpack_from(self._data, self.position - _COUNT.size)[0])

    def skip_list(self, item_bytes: int) -> None:
        items = self.read_number()
        self.position += items * item_bytes

    def read_events(self, events: int) -> None:
        for _ in range(events):
            flags_at = self.position + _FLAGS_AT
            self._flags += self._data[flags_at : flags_at + _FLAG_BYTES]
            self.position += self._fixed_bytes
            (reactions,) = _COUNT.unpack_from(self._data, self.position)
            first_at = self.position + _COUNT.size
            self._isolations.append(
                _ISOLATION.unpack_from(self._data, first_at) if reactions else _NO_ISOLATION
            )
            for size in self._item_bytes:
                self.skip_list(size)

    def events(self) -> Events:
        return np.frombuffer(self._flags, np.uint8).reshape(-1, _FLAG_BYTES), np.array(self._isolations)


def _named(codes: np.ndarray, names: dict[int, str]) -> set[str]:
    return {names[code] for code in np.unique(codes).tolist() if code in names}
