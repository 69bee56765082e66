"""The b and y ions of a peptide, found among a spectrum's peaks.

pyteomics gives the masses. Its ProForma parser is not used, since that looks modifications up on the network.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType
from typing import NamedTuple, Self

import numpy as np

from validators.quality.modifications import modification_masses

MAX_RESIDUES = 200
MAX_FRAGMENT_CHARGE = 3

_TAG = r"\[[^\[\]]*\]"
_PEPTIDOFORM = re.compile(
    rf"(?:(?P<unplaced>(?:{_TAG})+)\?)?(?:(?P<first>(?:{_TAG})+)-)?"
    rf"(?P<residues>(?:[A-Z](?:{_TAG})*){{1,{MAX_RESIDUES}}})(?:-(?P<last>(?:{_TAG})+))?"
)
_RESIDUE = re.compile(rf"([A-Z])((?:{_TAG})*)")
_SHIFT = re.compile(r"[+-]\d{1,6}(?:\.\d*)?", re.A)
_FORMULA = re.compile(r"(?:[A-Z][a-z]?(?:-?\d{1,4})?)+", re.A)
_ELEMENT = re.compile(r"([A-Z][a-z]?)(-?\d+)?")
_SITE = re.compile(r" \([^()]*\)$")  # as in MaxQuant's "Oxidation (M)"
_TOLERANCE = re.compile(r"(\d{1,4}(?:\.\d+)?) *(ppm|da)", re.I | re.A)


class Tolerance(NamedTuple):
    amount: float
    unit: str

    @classmethod
    def parse(cls, text: str) -> Self:
        """From `20 ppm` or `0.5 Da`. Raises `ValueError`."""
        match = _TOLERANCE.fullmatch(text.strip())
        if match is None:
            raise ValueError(text)
        return cls(float(match[1]), "ppm" if match[2].lower() == "ppm" else "Da")

    def at(self, mz: float) -> float:
        return mz * self.amount / 1e6 if self.unit == "ppm" else self.amount

    def __str__(self) -> str:
        return f"{self.amount:g} {self.unit}"


NARROW, WIDE = Tolerance(20, "ppm"), Tolerance(0.5, "Da")


@dataclass(frozen=True, slots=True)
class Ion:
    series: str
    number: int
    charge: int
    mz: float
    peak: int  # a position in the spectrum's arrays


@dataclass(frozen=True, slots=True)
class Annotation:
    residues: list[str]  # each with its modifications
    tolerance: str
    ions: list[Ion]
    unknown: list[str]  # modifications and residues whose mass or place is not known


class Peptide:
    @classmethod
    def parse(cls, peptidoform: str) -> Self | None:
        """None for anything but one linear ProForma peptide."""
        match = _PEPTIDOFORM.fullmatch(peptidoform)
        return cls(match) if match else None

    def __init__(self, match: re.Match[str]) -> None:
        residues = _RESIDUE.findall(match["residues"])
        tags = [residue_tags for _, residue_tags in residues]
        tags[0] = (match["first"] or "") + tags[0]
        tags[-1] += match["last"] or ""
        self._sequence = "".join(letter for letter, _ in residues)
        self._modifications = list(map(_names_in, tags))
        self._unplaced = _names_in(match["unplaced"] or "")

    def annotate(
        self, mzs: Sequence[float], intensities: Sequence[float], *, charge: int, tolerance: Tolerance | None
    ) -> Annotation:
        """Without a tolerance, the narrow one is taken unless the wide one finds over twice as many ions."""
        expected = list(self._fragments(min(max(charge - 1, 1), MAX_FRAGMENT_CHARGE)))
        peaks = _Peaks(np.array(mzs), np.array(intensities))
        if tolerance is None:
            is_sharp = 2 * len(peaks.match(expected, NARROW)) >= len(peaks.match(expected, WIDE))
            tolerance = NARROW if is_sharp else WIDE
        residues = [
            letter + "".join(f"[{name}]" for name in names)
            for letter, names in zip(self._sequence, self._modifications, strict=True)
        ]
        return Annotation(residues, str(tolerance), peaks.match(expected, tolerance), self._unknown())

    def _fragments(self, max_charge: int) -> Iterator[tuple[str, int, int, float]]:
        """Those that hold something of unknown mass are left out."""
        mass = _pyteomics_mass()
        shifts = [sum(map(_shift_of, names)) for names in self._modifications]
        for number in range(1, len(self._sequence)):
            for series, part in (("b", slice(number)), ("y", slice(-number, None))):
                sequence, shift = self._sequence[part], sum(shifts[part])
                if math.isfinite(shift) and set(sequence) <= mass.std_aa_mass.keys():
                    for charge in range(1, max_charge + 1):
                        mz = mass.fast_mass(sequence, ion_type=series, charge=charge) + shift / charge
                        yield series, number, charge, mz

    def _unknown(self) -> list[str]:
        names = {name for names in self._modifications for name in names if math.isnan(_shift_of(name))}
        return sorted(
            {*names, *self._unplaced, *(set(self._sequence) - _pyteomics_mass().std_aa_mass.keys())}
        )


class _Peaks:
    def __init__(self, mzs: np.ndarray, intensities: np.ndarray) -> None:
        order = np.argsort(mzs, kind="stable")
        self._positions = order[intensities[order] > 0]
        self._mzs, self._intensities = mzs[self._positions], intensities[self._positions]

    def match(self, expected: Sequence[tuple[str, int, int, float]], tolerance: Tolerance) -> list[Ion]:
        """Each ion takes the highest peak within reach."""
        ions = []
        for series, number, charge, mz in expected:
            start, end = np.searchsorted(self._mzs, [mz - tolerance.at(mz), mz + tolerance.at(mz)])
            if end > start:
                peak = self._positions[start + self._intensities[start:end].argmax()]
                ions.append(Ion(series, number, charge, round(mz, 6), int(peak)))
        return ions


def _names_in(tags: str) -> list[str]:
    return [tag[1:-1] for tag in re.findall(_TAG, tags)]


def _shift_of(modification: str) -> float:
    """NaN if it is unknown."""
    if _SHIFT.fullmatch(modification):
        return float(modification)
    if modification.startswith("Formula:"):
        return _formula_mass(modification.removeprefix("Formula:").replace(" ", ""))
    return modification_masses().get(_SITE.sub("", modification).lower().removeprefix("u:"), math.nan)


def _formula_mass(formula: str) -> float:
    elements = _pyteomics_mass().nist_mass
    counts = _ELEMENT.findall(formula)
    if not _FORMULA.fullmatch(formula) or any(element not in elements for element, _ in counts):
        return math.nan
    return sum(elements[element][0][0] * int(count or 1) for element, count in counts)


def _pyteomics_mass() -> ModuleType:
    """Loaded on first use: it brings pandas and SQLAlchemy, which would slow every start by a second."""
    return import_module("pyteomics.mass")
