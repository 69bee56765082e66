"""Pages through a result's identifications, each with the spectrum that it refers to."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from validators.checked import CheckedFile
from validators.links.references import Resolver
from validators.links.resolution import resolver_for
from validators.results.identifications import Identifications, Texts


@dataclass(frozen=True, slots=True)
class Identification:
    peptidoform: str  # ProForma
    charge: int | None
    precursor_mz: float | None
    calculated_mz: float | None
    proteins: list[str]
    decoy: bool
    passed: bool
    rank: int
    location: str
    spectrum: str  # the reference, as the result spells it
    spectra_path: str | None
    position: int | None  # in that file, from 0


@dataclass(frozen=True, slots=True)
class Page:
    total: int
    identifications: list[Identification]


def page_identifications(
    result: CheckedFile, *, spectra_at: Callable[[str], CheckedFile | None], start: int = 0, count: int = 50
) -> Page:
    """In the file's order. `spectra_at` gives the file that the result's link names for a location."""
    stored = Identifications.load(result.sidecars)
    if stored is None:
        return Page(0, [])
    rows = stored.rows[max(start, 0) : max(start + count, 0)]
    files = {number: spectra_at(stored.locations[number]) for number in set(rows["location"].tolist())}
    resolvers = {
        number: resolver_for(result, stored.locations[number], file) for number, file in files.items() if file
    }
    page = [
        _identification(row, texts, stored.locations[number], files[number], resolvers.get(number))
        for row, texts, number in zip(rows, stored.texts_of(rows), rows["location"].tolist(), strict=True)
    ]
    return Page(len(stored.rows), page)


def _identification(
    row: np.void, texts: Texts, location: str, spectra: CheckedFile | None, resolver: Resolver | None
) -> Identification:
    precursor_mz, calculated_mz, charge = (
        float(row["precursor_mz"]),
        float(row["calculated_mz"]),
        int(row["charge"]),
    )
    return Identification(
        peptidoform=texts.peptidoform,
        charge=charge or None,
        precursor_mz=precursor_mz if math.isfinite(precursor_mz) else None,
        calculated_mz=calculated_mz if math.isfinite(calculated_mz) else None,
        proteins=texts.proteins,
        decoy=bool(row["decoy"]),
        passed=bool(row["passed"]),
        rank=int(row["rank"]),
        location=location,
        spectrum=texts.spectrum,
        spectra_path=spectra.path if spectra else None,
        position=resolver.locate(texts, precursor_mz, charge)[0] if resolver and texts.spectrum else None,
    )
