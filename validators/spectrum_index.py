"""The compact list of a file's spectra that links, plots and the viewer work from."""

import math
import struct
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np

from validators.checked import Sidecars

ROWS_SIDECAR = "spectra.npy"
IDS_SIDECAR = "spectrum-ids.txt"
UNKNOWN = -1

# An unknown scan or offset is UNKNOWN, an unknown level or charge 0, an unknown measurement NaN.
ROW = np.dtype(
    [
        ("scan", "<i8"),
        ("level", "<i2"),
        ("charge", "<i2"),
        ("seconds", "<f8"),
        ("precursor_mz", "<f8"),
        ("peaks", "<i8"),
        ("total_intensity", "<f8"),
        ("base_peak_intensity", "<f8"),
        ("offset", "<i8"),  # where the format's reader finds the spectrum again
        ("id_end", "<i8"),  # in the ids' sidecar, so that one id is read without the others
    ]
)
_PACKED_ROW = struct.Struct("<qhhddqddqq")


class SpectrumIndexWriter:
    def __init__(self, sidecars: Path) -> None:
        self._sidecars = sidecars
        self._ids = bytearray()
        self._rows = bytearray()

    def add(
        self,
        spectrum_id: str,
        *,
        scan: int = UNKNOWN,
        level: int = 0,
        charge: int = 0,
        seconds: float = math.nan,
        precursor_mz: float = math.nan,
        peaks: int = 0,
        total_intensity: float = math.nan,
        base_peak_intensity: float = math.nan,
        offset: int = UNKNOWN,
    ) -> None:
        self._ids += spectrum_id.replace("\n", " ").encode(errors="replace") + b"\n"
        self._rows += _PACKED_ROW.pack(
            scan, level, charge, seconds, precursor_mz, peaks,
            total_intensity, base_peak_intensity, offset, len(self._ids),
        )  # fmt: skip

    def save(self) -> "SpectrumIndex":
        rows = np.frombuffer(self._rows, ROW)
        np.save(self._sidecars / ROWS_SIDECAR, rows)
        (self._sidecars / IDS_SIDECAR).write_bytes(self._ids)
        return SpectrumIndex(rows, self._sidecars / IDS_SIDECAR)


@dataclass(frozen=True)
class SpectrumIndex:
    """One row a spectrum, in the file's order."""

    rows: np.ndarray
    ids_path: Path

    @classmethod
    def load(cls, sidecars: Sidecars) -> Self | None:
        rows, ids = sidecars.get(ROWS_SIDECAR), sidecars.get(IDS_SIDECAR)
        return cls(np.load(rows, mmap_mode="r"), ids) if rows and ids else None

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def ids(self) -> list[str]:
        return self.ids_path.read_bytes().decode().split("\n")[:-1]

    def id_at(self, position: int) -> str:
        start = int(self.rows["id_end"][position - 1]) if position else 0
        with self.ids_path.open("rb") as ids:
            ids.seek(start)
            return ids.readline()[:-1].decode()
