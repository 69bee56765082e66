"""One spectrum of an inspected file, found through its stored index."""

from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np

from validators.checked import Sidecars
from validators.source import Source
from validators.spectra import FORMATS
from validators.spectra.model import Wanted
from validators.spectrum_index import UNKNOWN, SpectrumIndex

_READERS = {file_format.id: file_format.reader for file_format in FORMATS}
_READERS["pride-xml"] = _READERS["mzdata"]  # it embeds its spectra as mzData
READABLE_FORMATS = frozenset(_READERS)


class NoSuchSpectrum(LookupError):
    """The file has no spectrum at that position, or none that IonDock can decode."""


@dataclass(frozen=True, slots=True)
class StoredSpectrum:
    """What the file does not state is `None`. A UV spectrum has no level, and wavelengths as `mzs`."""

    id: str
    ms_level: int | None
    scan: int | None
    time_seconds: float | None
    precursor_mz: float | None
    charge: int | None
    mzs: list[float]
    intensities: list[float]

    def to_json(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}


def read_spectrum(*, format_id: str, source: Source, sidecars: Sidecars, position: int) -> StoredSpectrum:
    """`position` counts from 0. A gzipped file is unpacked up to the spectrum; any other is entered there."""
    index = SpectrumIndex.load(sidecars) if format_id in _READERS else None
    if index is None or not 0 <= position < len(index):
        raise NoSuchSpectrum(position)
    with np.errstate(all="ignore"):
        spectrum = import_module(_READERS[format_id]).fetch(Wanted(source, sidecars, index, position))
    mzs, intensities = spectrum.mzs, spectrum.intensities
    if len(mzs) != len(intensities) or not (np.isfinite(mzs).all() and np.isfinite(intensities).all()):
        raise NoSuchSpectrum(position)
    row = index.rows[position]
    return StoredSpectrum(
        id=index.id_at(position),
        ms_level=int(row["level"]) or None,
        scan=None if row["scan"] == UNKNOWN else int(row["scan"]),
        time_seconds=_stated(row["seconds"]),
        precursor_mz=_stated(row["precursor_mz"]),
        charge=int(row["charge"]) or None,
        mzs=mzs.tolist(),
        intensities=intensities.tolist(),
    )


def _stated(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None
