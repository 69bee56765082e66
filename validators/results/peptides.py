"""Peptides as ProForma, the notation that the spectrum viewer and USIs take."""

import math
import re
from collections.abc import Iterable

PROTON = 1.007276467
ISOTOPE_STEP = 1.003354835  # carbon 13 less carbon 12
MAX_ISOTOPE_SHIFT = 3
DALTONS_PER_ISOTOPE_SHIFT = 1000  # a protein's highest peak lies one further up for each 1,600 or so
# Monoisotopic. Importing them from pyteomics would take longer than reading a small file.
RESIDUE_MASSES = {
    "G": 57.021464, "A": 71.037114, "S": 87.032028, "P": 97.052764, "V": 99.068414, "T": 101.047678,
    "C": 103.009185, "L": 113.084064, "I": 113.084064, "N": 114.042927, "D": 115.026943, "Q": 128.058578,
    "K": 128.094963, "E": 129.042593, "M": 131.040485, "H": 137.058912, "F": 147.068414, "U": 150.953636,
    "R": 156.101111, "Y": 163.063329, "W": 186.079313, "O": 237.147727,
}  # fmt: skip

_NOT_A_RESIDUE = re.compile(r"\[[^\[\]]*\]|\([^()]*\)|[^A-Z]")


def proforma(sequence: str, modifications: Iterable[tuple[int | None, float | str]]) -> str:
    """A modification is a position and a mass shift or a name, such as `UNIMOD:35`.

    Positions count residues from 1; 0 is the N-terminus, one past the end the C-terminus, None unknown.
    """
    unplaced = ""
    tags: dict[int, str] = {}
    for position, change in modifications:
        if position is None or position < 0:
            unplaced += _tag(change)
        else:
            place = min(position, len(sequence) + 1)
            tags[place] = tags.get(place, "") + _tag(change)
    if not tags and not unplaced:
        return sequence
    text = "".join(residue + tags.get(place, "") for place, residue in enumerate(sequence, start=1))
    if n_term := tags.get(0):
        text = f"{n_term}-{text}"
    if c_term := tags.get(len(sequence) + 1):
        text = f"{text}-{c_term}"
    return f"{unplaced}?{text}" if unplaced else text


def bare_sequence(peptidoform: str) -> str:
    return _NOT_A_RESIDUE.sub("", peptidoform)


def mz_of(neutral_mass: float, charge: int) -> float:
    return (neutral_mass + charge * PROTON) / abs(charge) if charge else math.nan


def off_isotope(mz: float, expected_mz: float, charge: int) -> float:
    """What is left of their difference once the choice of another isotope peak is allowed for."""
    charge = abs(charge) or 1
    difference, step = mz - expected_mz, ISOTOPE_STEP / charge
    shift = difference / step
    max_shift = max(MAX_ISOTOPE_SHIFT, expected_mz * charge // DALTONS_PER_ISOTOPE_SHIFT)
    return difference - round(shift) * step if abs(shift) < max_shift + 0.5 else difference


def _tag(change: float | str) -> str:
    return f"[{change}]" if isinstance(change, str) else f"[{change:+.4f}]"
