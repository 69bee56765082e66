"""Small generated files that agree with each other."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from validators.synthetic.results import search
from validators.synthetic.results_files import write_fasta, write_mzidentml
from validators.synthetic.spectra import dda_run
from validators.synthetic.spectra_files import write_mgf, write_mzml


@dataclass(frozen=True)
class Contents:
    mzml: bytes
    mgf: bytes
    mzid: bytes  # about run.mzML
    fasta: bytes


@cache
def contents(seed=1) -> Contents:
    scans = dda_run(8, seed=seed)
    found = search({"run.mzML": scans})
    with TemporaryDirectory() as name:
        paths = [Path(name, file) for file in ("run.mzML", "run.mgf", "run.mzid", "proteins.fasta")]
        write_mzml(paths[0], scans)
        write_mgf(paths[1], scans)
        write_mzidentml(paths[2], found)
        write_fasta(paths[3], found.proteins)
        return Contents(*(path.read_bytes() for path in paths))
