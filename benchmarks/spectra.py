"""mzML and MGF beside other readers: `python -m benchmarks.spectra [--spectra N] [--large]`.

IonDock's figures are for the whole of `iondock validate`; the peers merely read. pyOpenMS is optional.
"""

import argparse
import subprocess
import sys
import time
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import iondock, measure, python, ratio_table
from tests.support.shared import SHARED
from validators.checked import Sidecars
from validators.inspection import inspect
from validators.source import Source
from validators.spectra.access import read_spectrum
from validators.synthetic.spectra import dda_run
from validators.synthetic.spectra_files import write_mgf

SPECTRA_IN_2_GB = 283_000
PYTEOMICS_MZML = """
import sys
from psims.controlled_vocabulary.controlled_vocabulary import obo_cache
from pyteomics import mzml
obo_cache.use_remote = False
for spectrum in mzml.read(sys.argv[1]): pass
"""
PYTEOMICS_MGF = """
import sys
from pyteomics import mgf
for spectrum in mgf.read(sys.argv[1], use_index=False): pass
"""
PYOPENMS_MZML = """
import os, sys
os.environ["OMP_NUM_THREADS"] = "1"
import pyopenms
pyopenms.MzMLFile().load(sys.argv[1], pyopenms.MSExperiment())
"""


def make_run(path: Path, spectra: int) -> Path:
    command = [sys.executable, str(SHARED / "tools" / "make_run.py"), str(path), "--spectra", str(spectra)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return path


def compare(path: Path, peers: dict[str, str]) -> None:
    runs = {name: measure(python(code, path)) for name, code in peers.items()}
    print(f"\n{path.name}, {path.stat().st_size / 1e6:,.0f} MB\n")
    runs["IonDock"] = measure(iondock("validate", path), repeats=2 if peers else 1)
    print(ratio_table(runs, peer=next(iter(runs))))


def time_single_spectra(path: Path) -> None:
    source = Source(".mzml", {"": path})
    count = inspect(source, sidecars=path.parent, scratch=path.parent).facts["spectra"]
    slowest = 0.0
    for position in range(0, count, max(count // 50, 1)):
        started = time.perf_counter()
        read_spectrum(format_id="mzml", source=source, sidecars=Sidecars(path.parent), position=position)
        slowest = max(slowest, time.perf_counter() - started)
    print(f"\nThe slowest of 50 single spectra opened in {slowest * 1000:.0f} ms.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--spectra", type=int, default=30_000)
    parser.add_argument("--large", action="store_true", help="also 2 GB of mzML, for memory and the viewer")
    options = parser.parse_args()
    with TemporaryDirectory() as name:
        folder = Path(name)
        peers = {"pyteomics": PYTEOMICS_MZML} | ({"pyOpenMS": PYOPENMS_MZML} if find_spec("pyopenms") else {})
        compare(make_run(folder / "run.mzML", options.spectra), peers)
        compare(write_mgf(folder / "run.mgf", dda_run(2 * options.spectra)), {"pyteomics": PYTEOMICS_MGF})
        compare(make_run(folder / "small.mzML", 50), {})
        if options.large:
            compare(make_run(folder / "run.mzML", SPECTRA_IN_2_GB), {})
        time_single_spectra(folder / "run.mzML")


if __name__ == "__main__":
    main()
