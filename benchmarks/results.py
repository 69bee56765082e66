"""Speed and memory on identifications and sequence databases: `python -m benchmarks.results [PART...]`."""

import argparse
import hashlib
import json
import random
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

import numpy as np

from benchmarks.measure import MB, iondock, measure, python, ratio_table
from tests.support.shared import SHARED
from validators.checked import CheckedFile, Sidecars
from validators.inspection import inspect
from validators.judge import judge
from validators.source import Source, extension_of
from validators.synthetic.results import HUMAN, Protein, search
from validators.synthetic.results_files import write_fasta, write_mzidentml
from validators.synthetic.spectra import Scan, dda_run, peptide_mz, tryptic_peptides
from validators.synthetic.spectra_files import write_mgf

# Reads the mzIdentML and resolves it against spectra whose inspection is stored, as a worker does.
WITH_LINKS = """
import json, sys, tempfile
from pathlib import Path
from validators.checked import CheckedFile, Sidecars
from validators.inspection import Inspection, inspect
from validators.judge import judge
from validators.source import Source

result, stored = map(Path, sys.argv[1:3])
inspection = Inspection.from_json(json.loads((stored / "inspection.json").read_text()))
spectra = CheckedFile(sys.argv[3], 1, "spectra", inspection, Sidecars(stored))
with tempfile.TemporaryDirectory() as folder:
    inspection = inspect(Source(".mzid", {"": result}), sidecars=Path(folder), scratch=Path(folder))
    checked = CheckedFile(result.name, 1, "result", inspection, Sidecars(Path(folder)))
    (link,) = judge([spectra, checked]).links
assert link.details["agreeing"] == inspection.facts["psms"] > 0
"""
PYOPENMS = (
    "import sys, pyopenms as ms; ms.MzIdentMLFile().load(sys.argv[1], [], ms.PeptideIdentificationList())"
)
PYTEOMICS = "import sys; from pyteomics import fasta; sum(1 for _ in fasta.read(sys.argv[1]))"


def mzidentml(folder: Path, options: argparse.Namespace) -> str:
    run, result = folder / "run.mzML", folder / "run.mzid"
    make_run = [sys.executable, SHARED / "tools" / "make_run.py", run, "--spectra", "30000", "--mzid", result]
    subprocess.run(make_run, check=True, stdout=subprocess.DEVNULL)
    ours = python(WITH_LINKS, result, _inspected(run).sidecars.folder, run.name)
    commands = {"IonDock, with links": ours, "pyOpenMS": [options.pyopenms_python, "-c", PYOPENMS, result]}
    return ratio_table({name: measure(one, repeats=3) for name, one in commands.items()}, peer="pyOpenMS")


def million(folder: Path, options: argparse.Namespace) -> str:
    peak = np.array([500.0])
    scans = [
        Scan(number, 2, number / 100, peak, peak, round(peptide_mz(peptide, 2), 6), 2, peptide)
        for number, peptide in enumerate(tryptic_peptides(1_000_000), start=1)
    ]
    result = write_mzidentml(folder / "run.mzid", search({"run.mgf": scans}, decoys=10_000))
    spectra = _inspected(write_mgf(folder / "run.mgf", scans))
    run = measure(python(WITH_LINKS, result, spectra.sidecars.folder, spectra.path))
    return f"A million identifications, with links: {run.cpu_seconds:.0f} CPU s, {run.peak_bytes / MB:.0f} MB"


def fasta(folder: Path, options: argparse.Namespace) -> str:
    picker = random.Random(1)
    residues = "".join(picker.choices("ACDEFGHIKLMNPQRSTVWY", k=10_000))
    proteins = (
        Protein(number, residues[(start := picker.randrange(9_000)) : start + picker.randint(50, 750)], HUMAN)
        for number in range(400_000)
    )
    path = write_fasta(folder / "proteins.fasta", proteins)
    commands = {"IonDock": iondock("validate", path), "pyteomics": python(PYTEOMICS, path)}
    return ratio_table({name: measure(one, repeats=3) for name, one in commands.items()}, peer="pyteomics")


def judging(folder: Path, options: argparse.Namespace) -> str:
    """2,500 results with a run each, of which one in ten was renamed."""
    scans = dda_run(20)
    spectra = _inspected(write_mgf(folder / "run.mgf", scans))
    files = []
    for number in range(2_500):
        name = f"sample{number:04d}"
        result = write_mzidentml(folder / f"{name}.mzid", search({f"D:/data/{name}.mgf": scans}))
        path = f"{name}.mgf" if number % 10 else f"{name}_b.mgf"
        files += [_inspected(result), replace(spectra, path=path, sha256=name)]
    cache: dict[str, object] = {}
    seconds = []
    for _ in range(2):
        started = time.process_time()
        judge(files, link_cache=cache)
        seconds.append(time.process_time() - started)
    return f"Judging {len(files):,} files: {seconds[0]:.2f} CPU s at first, {seconds[1]:.2f} again"


def _inspected(path: Path) -> CheckedFile:
    folder = Path(mkdtemp(dir=path.parent))
    source = Source(extension_of(path.name), {"": path})
    inspection = inspect(source, sidecars=folder, scratch=folder)
    (folder / "inspection.json").write_text(json.dumps(inspection.to_json()))
    with path.open("rb") as stored:
        sha256 = hashlib.file_digest(stored, "sha256").hexdigest()
    return CheckedFile(path.name, source.size, sha256, inspection, Sidecars(folder))


def main() -> None:
    parts = {part.__name__: part for part in (mzidentml, fasta, judging, million)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts), help=f"any of {', '.join(parts)}")
    parser.add_argument("--pyopenms-python", default=sys.executable, help="a Python that has pyopenms")
    options = parser.parse_args()
    for name in options.parts:
        with TemporaryDirectory() as folder:
            print(parts[name](Path(folder), options), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
