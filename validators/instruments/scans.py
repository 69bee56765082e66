"""What an instrument's own index tells of its scans, given as the facts that open formats give."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from validators.findings import printable
from validators.reading import Reading

MAX_NAME_LENGTH = 200


def record_type(fields: Mapping[str, tuple[str, int]], size: int) -> np.dtype:
    """Records of `size` bytes, of which only some fields are known: each by its type and offset."""
    formats, offsets = zip(*fields.values(), strict=True)
    return np.dtype({"names": list(fields), "formats": formats, "offsets": offsets, "itemsize": size})


def describe(reading: Reading, *, instrument: str = "", software: str = "", started: str = "") -> None:
    instrument, software, started = (
        printable(text[:MAX_NAME_LENGTH]).strip() for text in (instrument, software, started)
    )
    told = {"instrument": instrument, "software": [software] if software else [], "started": started}
    reading.facts |= {name: value for name, value in told.items() if value}


@dataclass
class Scans:
    seconds: np.ndarray
    total_intensity: np.ndarray
    base_peak_intensity: np.ndarray | None = None
    levels: np.ndarray | None = None
    precursor_mz: np.ndarray | None = None
    ids: Sequence[str] = ()
    numbers: np.ndarray | None = None
    mz_range: tuple[float, float] | None = None
    polarities: set[str] = field(default_factory=set)
    modes: set[str] = field(default_factory=set)
    sources: set[str] = field(default_factory=set)
    acquisition: str = ""
    counted_as: str = "scans"

    def record(self, reading: Reading) -> None:
        reading.facts[self.counted_as] = len(self.seconds)
