"""What every reader of spectra produces, whatever its format."""

import math
import re
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from validators.checked import Sidecars
from validators.findings import printable
from validators.source import Source
from validators.spectrum_index import UNKNOWN, SpectrumIndex

NO_VALUES = np.empty(0)
MAX_FACT_LENGTH = 200
MAX_LEVEL = 99
MAX_CHARGE = 9_999
SCIEX_TITLE_START = "Locus:"  # its dotted numbers look like `run.scan.scan.charge`, but hold no scan
_MAX_WHOLE = 2**62
_ABBREVIATION = re.compile(r"[A-Z][A-Za-z+]{1,5}[A-Z]")
_SCAN_IN_ID = re.compile(r"\b(?:scan|scanId|spectrum)=(\d{1,18})\b|^(\d{1,18})$")


class Traits(NamedTuple):
    """What many spectra of a run share. Each is empty where the file is silent."""

    polarity: str = ""  # positive or negative
    peak_mode: str = ""  # profile or centroid
    dissociation: tuple[str, ...] = ()
    srm: bool = False


@dataclass(slots=True)
class Spectrum:
    id: str
    mzs: np.ndarray = field(default_factory=lambda: NO_VALUES)
    intensities: np.ndarray = field(default_factory=lambda: NO_VALUES)
    offset: int = UNKNOWN  # whatever the format's `fetch` needs
    scan: int = UNKNOWN
    level: int = UNKNOWN
    charge: int = 0
    seconds: float = math.nan
    precursor_mz: float = math.nan
    isolation_target: float = math.nan
    isolation_width: float = math.nan
    window_low: float = math.nan
    window_high: float = math.nan
    traits: Traits = field(default_factory=Traits)
    pixel: tuple[int, int] | None = None
    optical: bool = False  # from a UV detector: `mzs` holds wavelengths


@dataclass(slots=True)
class Chromatogram:
    id: str
    seconds: np.ndarray
    intensities: np.ndarray
    is_total: bool = False
    precursor_mz: float = math.nan
    product_mz: float = math.nan
    traits: Traits = field(default_factory=Traits)


@dataclass(frozen=True, slots=True)
class Wanted:
    """One spectrum of a file that was inspected before."""

    source: Source
    sidecars: Sidecars
    index: SpectrumIndex
    position: int

    @property
    def offset(self) -> int:
        return int(self.index.rows["offset"][self.position])

    @property
    def peaks(self) -> int:
        return int(self.index.rows["peaks"][self.position])


def number(text: str | bytes | None) -> float:
    """NaN for anything but a finite number."""
    try:
        value = float(text or "nan")
    except ValueError:
        return math.nan
    return value if math.isfinite(value) else math.nan


def whole(text: str | bytes | None) -> int:
    """A count, an offset or a scan number; `UNKNOWN` for anything else."""
    try:
        value = int(text or UNKNOWN)
    except ValueError:
        return UNKNOWN
    return value if 0 <= value < _MAX_WHOLE else UNKNOWN


def as_level(value: float) -> int:
    return int(value) if 0 <= value <= MAX_LEVEL else UNKNOWN


def as_charge(value: float) -> int:
    return int(value) if abs(value) <= MAX_CHARGE else 0


def scan_in(spectrum_id: str) -> int:
    match = _SCAN_IN_ID.search(spectrum_id)
    return int(match[1] or match[2]) if match else UNKNOWN


def polarity_in(text: str) -> str:
    start = text.strip().lower()
    if start.startswith(("+", "pos")):
        return "positive"
    return "negative" if start.startswith(("-", "neg")) else ""


def peak_mode_in(text: str) -> str:
    text = text.lower()
    if "centroid" in text or "discrete" in text:
        return "centroid"
    return "profile" if "profile" in text or "continu" in text else ""


def dissociation_in(text: str) -> tuple[str, ...]:
    """Takes an abbreviation, such as HCD or ETD+SA."""
    return (text,) if _ABBREVIATION.fullmatch(text) else ()


def one_or_both(values: set[str]) -> str:
    """A run's polarity or peak mode, from those of its spectra."""
    stated = values - {""}
    return "both" if len(stated) > 1 else "".join(stated)


def as_fact(text: str) -> str:
    """Short and printable, and blank if it says nothing."""
    text = " ".join(printable(text).split())[:MAX_FACT_LENGTH]
    return "" if text.lower() in ("unknown", "n/a", "none") else text


def base_name(location: str) -> str:
    """Of a path on someone else's computer."""
    return re.split(r"[/\\]", location.strip().rstrip("/\\"))[-1]
