"""Tables of measurements as HIPC and the GC-MS standard ask for them. The values are made up."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

MISSING_SHARE = 0.05

# Name, m/z of [M+H]+, HMDB id and PubChem id.
METABOLITES = (
    ("L-Alanine", 90.0550, "HMDB0000161", 5950),
    ("L-Serine", 106.0499, "HMDB0000187", 5951),
    ("Creatinine", 114.0662, "HMDB0000562", 588),
    ("L-Proline", 116.0706, "HMDB0000162", 145742),
    ("L-Leucine", 132.1019, "HMDB0000687", 6106),
    ("L-Glutamine", 147.0764, "HMDB0000641", 5961),
    ("L-Phenylalanine", 166.0863, "HMDB0000159", 6140),
    ("L-Tryptophan", 205.0972, "HMDB0000929", 6305),
)
# Name, and the ion by which its trimethylsilyl derivative is measured.
DERIVATIVES = (
    ("Alanine, N,O-TMS", 116),
    ("Valine, N,O-TMS", 144),
    ("Glycerol TMS", 205),
    ("Glycine, N,N,O-TMS", 174),
    ("Serine, N,O,O-TMS", 204),
    ("Malic acid TMS", 233),
    ("Citric acid TMS", 273),
)


def intensities(rows: int, samples: int, *, seed: int = 1) -> np.ndarray:
    """Samples that correlate as replicates do. NaN marks the faintest values, which went unseen."""
    rng = np.random.default_rng(seed)
    logs = (
        rng.normal(6.5, 0.9, (rows, 1)) + rng.normal(0, 0.1, samples) + rng.normal(0, 0.15, (rows, samples))
    )
    return np.where(logs < np.quantile(logs, MISSING_SHARE), np.nan, (10**logs).round(2))


def write_protein_table(
    path: Path, proteins: Sequence[str], samples: Sequence[str], *, seed: int = 1
) -> Path:
    """With no `samples`, the table for one unnamed sample."""
    return _write_wide(path, ["Protein"], [[protein] for protein in proteins], samples, seed)


def write_metabolite_table(path: Path, samples: Sequence[str], *, unknowns: int = 12, seed: int = 1) -> Path:
    rng = np.random.default_rng(seed)
    unknown = [(f"unknown {n + 1}", round(rng.uniform(80, 600), 4), "", "") for n in range(unknowns)]
    analytes = [
        [name, round(rng.uniform(0.5, 15), 2), mz, 1, hmdb, pubchem]
        for name, mz, hmdb, pubchem in (*METABOLITES, *unknown)
    ]
    header = ["Metabolite", "Retention Time (min)", "m/z", "z", "HMDB ID", "PubChem ID"]
    return _write_wide(path, header, analytes, samples, seed)


def write_gcms_table(
    path: Path, *, minutes: tuple[float, float] = (6, 24), unknowns: int = 5, seed: int = 1
) -> Path:
    """Its times lie within `minutes` and its ions between 73 and 300, so that a run can cover them."""
    rng = np.random.default_rng(seed)
    peaks = [*DERIVATIVES, *(("", int(ion)) for ion in rng.integers(73, 300, unknowns))]
    rows: list[Sequence[object]] = [
        ["Name", "Ret_Time", "Peak_Ion", "Value", "AMDIS::Annotation", "AMDIS::Library", "AMDIS::purity"]
    ]
    for (name, ion), time in zip(peaks, np.sort(rng.uniform(*minutes, len(peaks))).round(3), strict=True):
        code = f"XX-G1-P1-{round(time * 1000):07d}-{ion * 1000:07d}"
        annotation = [name, "In-house", rng.integers(60, 100)] if name else ["", "", ""]
        rows.append([name or code, time, ion, round(rng.lognormal(11, 1.5), 1), *annotation])
    return _write(path, rows, "\t")


def _write_wide(
    path: Path, header: list[str], analytes: Sequence[Sequence[object]], samples: Sequence[str], seed: int
) -> Path:
    headings = [f"Intensity {sample}" for sample in samples] or ["Intensity"]
    values = intensities(len(analytes), len(headings), seed=seed)
    cells = np.where(np.isnan(values), "", values.astype(str)).tolist()
    rows = ([*analyte, *row] for analyte, row in zip(analytes, cells, strict=True))
    return _write(path, [header + headings, *rows], ",")


def _write(path: Path, rows: Iterable[Sequence[object]], delimiter: str) -> Path:
    with path.open("w", encoding="utf-8", newline="") as out:
        csv.writer(out, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return path
