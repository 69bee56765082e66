"""What an instrument's own index tells of its scans, given as the facts that open formats give."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from validators.binary import Binary
from validators.reading import Reading
from validators.spectra.model import as_fact, one_or_both
from validators.spectra.qc import QcWriter
from validators.spectrum_index import ROW

MAX_NUMBER = 1e30
HOLE_BYTES = 4096
# Ion sources, as the PSI-MS vocabulary and so mzML names them.
ESI, NANO_ESI = "electrospray ionization", "nanoelectrospray"
EI, CI = "electron ionization", "chemical ionization"
APCI, MALDI = "atmospheric pressure chemical ionization", "matrix-assisted laser desorption ionization"


def record_type(fields: Mapping[str, tuple[str, int]], size: int) -> np.dtype:
    """Records of `size` bytes, of which only some fields are known: each by its type and offset."""
    formats, offsets = zip(*fields.values(), strict=True)
    return np.dtype({"names": list(fields), "formats": formats, "offsets": offsets, "itemsize": size})


def records_in(content: bytes, record: np.dtype) -> np.ndarray:
    """The whole ones."""
    return np.frombuffer(content, record, len(content) // record.itemsize)


def first_blank(records: np.ndarray) -> int | None:
    """The byte at which the first record of nothing but zeros begins. A run's very first may be so."""
    filled = records.view(np.uint8).reshape(-1, records.itemsize)[1:].any(axis=1)
    return None if filled.all() else int(1 + filled.argmin()) * records.itemsize


def require_no_hole(file: Binary, starts: np.ndarray) -> None:
    """Takes where the scans with a signal begin. A download in several streams leaves zeros if one fails."""
    _, firsts = np.unique(starts // HOLE_BYTES, return_index=True)
    for start in starts[firsts].tolist():
        if file.peek(start, HOLE_BYTES) == bytes(HOLE_BYTES):
            raise file.damaged("there are only zeros where some of its scans should be", start)


def describe(reading: Reading, *, instrument: str = "", software: str = "", started: str = "") -> None:
    instrument, software, started = map(as_fact, (instrument, software, started))
    told = {"instrument": instrument, "software": [software] if software else [], "acquired_at": started}
    reading.facts |= {name: value for name, value in told.items() if value}


@dataclass
class Scans:
    """Each array has a value for every scan. What a format does not tell stays empty."""

    seconds: np.ndarray
    total_intensity: np.ndarray
    base_peak_intensity: np.ndarray | None = None
    levels: np.ndarray | None = None
    precursor_mz: np.ndarray | None = None
    windows: np.ndarray | None = None  # the lowest and highest m/z scanned
    polarities: set[str] = field(default_factory=set)
    peak_modes: set[str] = field(default_factory=set)
    sources: set[str] = field(default_factory=set)
    acquisition: str = ""
    # "spectra" only where a converter would count the same: it splits frames, and makes traces of SRM scans.
    counted_as: str = "scans"

    def record(self, reading: Reading) -> None:
        rows = self.rows()
        levels = Counter(rows["level"][rows["level"] > 0].tolist())
        windows = np.broadcast_to(np.nan if self.windows is None else self.windows, (len(rows), 2))
        told = {
            "ms_levels": sorted(levels),
            "polarity": one_or_both(self.polarities),
            "peak_mode": one_or_both(self.peak_modes),
            "source": min(self.sources, default=""),
            "acquisition": self.acquisition or ("MS1" if levels.keys() == {1} else ""),
            "scan_window": _span(windows),
            "survey_window": _span(windows[rows["level"] == 1]),
            "time_range_seconds": _span(rows["seconds"]),
        }
        reading.facts |= {self.counted_as: len(rows), **{name: fact for name, fact in told.items() if fact}}
        if self.counted_as == "spectra":
            reading.facts["spectra_by_level"] = {str(level): levels[level] for level in sorted(levels)}
        QcWriter().save(reading.sidecars, rows)

    def rows(self) -> np.ndarray:
        """As in a `SpectrumIndex`. Numbers that no instrument could have written are left unknown."""
        rows = np.zeros(len(self.seconds), ROW)
        rows["level"] = 0 if self.levels is None else self.levels
        for name in ("seconds", "total_intensity", "base_peak_intensity", "precursor_mz"):
            values = getattr(self, name)
            rows[name] = np.nan if values is None else np.where(np.abs(values) < MAX_NUMBER, values, np.nan)
        return rows


def _span(values: np.ndarray) -> list[float]:
    values = values[np.abs(values) < MAX_NUMBER]
    return [round(float(end), 4) for end in (values.min(), values.max())] if len(values) else []
