"""From a reference, as a result spells it, to a position in a file of spectra."""

import math
import re
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from validators.results.identifications import Texts
from validators.results.peptides import off_isotope
from validators.spectrum_index import UNKNOWN, SpectrumIndex

# Wide enough for recalibration and for values rounded to one decimal. By chance, about 1 in 1,000 agrees.
PRECURSOR_TOLERANCE_MZ = 0.1
SURVEY_SCAN = 0.0  # in place of the precursor of a spectrum that cannot have one

_NUMBERED = re.compile(r"(index|query|spectrum)=(\d{1,15})")
_SCAN = re.compile(
    r"(?:^|[ \"])scan(?:Id)?=(\d{1,15})\b"  # alone, or in a vendor's native id
    r"|^(\d{1,15})(?:-\d+)?$"  # Comet and Crux
    r"|\.(\d{1,15})\.\d+\.\d*(?:\.dta)?(?: |$)",  # run.first.last.charge
    re.I | re.A,
)


class Resolver:
    """Declared id formats are unreliable, so an exact id is tried first, and then the reference's shape.

    `converted` says that the spectra are in another format than the one that was searched.
    """

    def __init__(self, index: SpectrumIndex, *, converted: bool) -> None:
        self._index = index
        self._converted = converted
        self._precursors = _precursors(index)

    def locate(self, texts: Texts, precursor_mz: float, charge: int) -> tuple[int | None, bool | None]:
        """The spectrum's position, if found, and whether its precursor agrees, if both sides give one."""
        positions = self._as_written(texts.spectrum)
        position, agrees = positions[0] if positions else None, None
        for candidate in positions:
            agrees = self._agrees(candidate, precursor_mz, charge)
            if agrees is not False:
                return candidate, agrees
        # Mascot numbers its queries by mass, which need not be the file's order.
        if position is None or self._converted or texts.spectrum.startswith("query="):
            for candidate in self._guesses(texts):
                if self._agrees(candidate, precursor_mz, charge):
                    return candidate, True
        return position, agrees

    def precursor_at(self, position: int) -> float:
        return self._precursors[position]

    def _agrees(self, position: int, precursor_mz: float, charge: int) -> bool | None:
        recorded = self._precursors[position]
        if math.isnan(recorded) or not 0 < precursor_mz < math.inf:
            return None
        return (
            recorded != SURVEY_SCAN
            and abs(off_isotope(precursor_mz - recorded, charge)) <= PRECURSOR_TOLERANCE_MZ
        )

    def _as_written(self, reference: str) -> list[int]:
        """A cross-link names several spectra, joined by commas, and is found only if all are."""
        if reference in self._by_id:
            return [self._by_id[reference]]
        positions = [self._one(part.strip()) for part in reference.split(",")]
        return [] if None in positions else [position for position in positions if position is not None]

    def _one(self, reference: str) -> int | None:
        position = self._by_id.get(reference.removeprefix("mzMLid="))
        if position is not None:
            return position
        if numbered := _NUMBERED.fullmatch(reference):
            kind, number = numbered[1], int(numbered[2])
            if kind == "spectrum":
                return self._by_id.get(str(number), self._by_scan.get(number))
            position = number - (kind == "query")
            return position if 0 <= position < len(self._index) else None
        if reference.startswith("file=") and len(self._index) == 1:
            return 0
        return self._by_scan.get(_scan_in(reference))

    def _guesses(self, texts: Texts) -> Iterator[int]:
        """Other places where the spectrum may be. A guess counts only if the precursor confirms it."""
        if texts.title and (position := self._one(texts.title)) is not None:
            yield position
        if not self._by_scan and 0 < (scan := _scan_in(texts.spectrum)) <= len(self._index):
            yield scan - 1  # where a file records no scan numbers, search engines count from 1
        numbered = _NUMBERED.fullmatch(texts.spectrum)
        if (
            self._converted
            and numbered
            and numbered[1] == "index"
            and int(numbered[2]) < len(self._fragments)
        ):
            yield self._fragments[int(numbered[2])]  # a peak list leaves out the survey scans

    @cached_property
    def _by_id(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self._index.ids) if name}

    @cached_property
    def _by_scan(self) -> dict[int, int]:
        scans = self._index.rows["scan"].tolist()
        by_scan = dict(zip(reversed(scans), reversed(range(len(scans))), strict=True))
        by_scan.pop(UNKNOWN, None)
        return by_scan

    @cached_property
    def _fragments(self) -> list[int]:
        return np.flatnonzero(self._index.rows["level"] != 1).tolist()


def is_positional(reference: str) -> bool:
    return reference.startswith(("index=", "query="))


def _precursors(index: SpectrumIndex) -> list[float]:
    """NaN where none is recorded. In a run without fragment scans, as in fingerprinting, none is due."""
    mzs, levels = index.rows["precursor_mz"], index.rows["level"]
    lacking = np.where((levels == 1) & (levels > 1).any(), SURVEY_SCAN, math.nan)
    return np.where(np.isfinite(mzs) & (mzs > 0), mzs, lacking).tolist()


def _scan_in(reference: str) -> int:
    match = _SCAN.search(reference)
    return int(match[1] or match[2] or match[3]) if match else UNKNOWN
