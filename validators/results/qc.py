"""The small summary of a result that its plots are drawn from."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from validators.results.peptides import bare_sequence, off_isotope

ERROR_BINS = 60
LONGEST_PEPTIDE = 100  # longer ones are counted here

# By enzyme, without punctuation: a site inside a peptide where it should have cut.
MISSED_SITES = {
    "trypsin": "[KR](?=[^P])",
    "trypsinp": "[KR](?=.)",
    "stricttrypsin": "[KR](?=.)",
    "lysc": "K(?=[^P])",
    "lyscp": "K(?=.)",
    "lysn": "(?<=.)K",
    "argc": "R(?=[^P])",
    "aspn": "(?<=.)D",
    "gluc": "E(?=[^P])",
    "glutamylendopeptidase": "E(?=[^P])",
    "chymotrypsin": "[FYWL](?=[^P])",
    "cnbr": "M(?=.)",
}


def summarise(
    rows: np.ndarray, peptidoforms: Iterable[str], locations: Sequence[str], *, enzyme: str
) -> dict[str, Any]:
    """`rows` are the best matches that passed; `peptidoforms` those of the targets among them."""
    targets, decoys = rows[~rows["decoy"]], rows[rows["decoy"]]
    per_run = [np.bincount(part["location"], minlength=len(locations)).tolist() for part in (targets, decoys)]
    return {
        "targets": len(targets),
        "decoys": len(decoys),
        "runs": [
            {"location": location, "targets": run_targets, "decoys": run_decoys}
            for location, run_targets, run_decoys in zip(locations, *per_run, strict=True)
        ],
        "mass_error_ppm": _mass_errors(_ppm(targets), _ppm(decoys)),
        "charges": _tally(Counter(targets["charge"][targets["charge"] != 0].tolist())),
        **_peptides(peptidoforms, enzyme),
    }


def _ppm(rows: np.ndarray) -> np.ndarray:
    rows = rows[(rows["precursor_mz"] > 0) & (rows["calculated_mz"] > 0)]
    columns = (rows[name].tolist() for name in ("precursor_mz", "calculated_mz", "charge"))
    errors = (
        off_isotope(measured, calculated, charge) / calculated * 1e6
        for measured, calculated, charge in zip(*columns, strict=True)
    )
    return np.fromiter((error for error in errors if abs(error) < 1e6), float)


def _mass_errors(targets: np.ndarray, decoys: np.ndarray) -> dict[str, Any] | None:
    """A histogram around zero, as wide as nearly all targets need."""
    if not len(targets):
        return None
    reach = max(float(np.ceil(np.quantile(np.abs(targets), 0.98))), 1.0)
    edges = np.linspace(-reach, reach, ERROR_BINS + 1)
    return {
        "edges": edges.round(4).tolist(),
        "targets": np.histogram(targets, edges)[0].tolist(),
        "decoys": np.histogram(decoys, edges)[0].tolist(),
        "outside": int((np.abs(targets) > reach).sum()),
        "median": round(float(np.median(targets)), 4),
    }


def _peptides(peptidoforms: Iterable[str], enzyme: str) -> dict[str, Any]:
    pattern = MISSED_SITES.get(re.sub("[^a-z]", "", enzyme.lower()) or "trypsin")
    sites = re.compile(pattern) if pattern else None
    lengths: Counter[int] = Counter()
    missed: Counter[int] = Counter()
    for sequence in filter(None, map(bare_sequence, peptidoforms)):
        lengths[min(len(sequence), LONGEST_PEPTIDE)] += 1
        if sites:
            missed[len(sites.findall(sequence))] += 1
    counted_by = {"enzyme": enzyme or "Trypsin", "assumed": not enzyme}
    return {
        "peptide_lengths": _tally(lengths),
        "missed_cleavages": {**counted_by, **_tally(missed)} if missed else None,
    }


def _tally(counts: Counter[int]) -> dict[str, list[int]]:
    values = sorted(counts)
    return {"values": values, "counts": [counts[value] for value in values]}
