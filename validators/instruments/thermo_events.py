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
_NO_ISOLATION = (math.nan, math.nan)  # target and width
_COUNT = struct.Struct("<I")


def add_events(scans: Scans, file: Binary, version: int, header: RunHeader) -> None:
    length = header.parameters_at - header.events_at
    if header.events != header.scans or not 0 < length <= _MAX_EVENTS_BYTES:
        return
    walked = _walk(file.peek(header.events_at, length), header.events, version)
    if walked is None:
        return
    flags, isolations = walked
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


def _walk(data: bytes, events: int, version: int) -> tuple[np.ndarray, np.ndarray] | None:
    """Events vary in size. Ending exactly where the next table begins shows that they were read aright."""
    fixed_bytes, item_bytes = next(sizes for since, sizes in _LAYOUTS.items() if version >= since)
    flags, isolations, position = bytearray(), [], _COUNT.size
    try:
        for _ in range(events):
            flags += data[position + 4 : position + 12]
            position += fixed_bytes
            (reactions,) = _COUNT.unpack_from(data, position)
            isolations.append(struct.unpack_from("<2d", data, position + 4) if reactions else _NO_ISOLATION)
            for size in item_bytes:
                position += _COUNT.size + size * _COUNT.unpack_from(data, position)[0]
    except struct.error:
        return None
    if position != len(data):
        return None
    return np.frombuffer(flags, np.uint8).reshape(events, -1), np.array(isolations)


def _named(codes: np.ndarray, names: dict[int, str]) -> set[str]:
    return {names[code] for code in np.unique(codes).tolist() if code in names}
