"""What `iondock validate` costs besides its readers: `python -m benchmarks.validate`."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import iondock, measure, python, ratio_table
from validators.synthetic.spectra import dda_run
from validators.synthetic.spectra_files import write_mgf, write_mzml

SMALL_FILES = 1_000
LARGE_FILES = 4
READ_WITH_PYTEOMICS = """
import sys
from pathlib import Path
from pyteomics import mgf
for path in sorted(Path(sys.argv[1]).iterdir()):
    with mgf.MGF(str(path)) as spectra:
        sum(1 for _ in spectra)
"""


def one_small_file(folder: Path) -> str:
    path = write_mzml(folder / "run.mzML", dda_run(20))
    measured = {
        "iondock validate": measure(iondock("validate", path), repeats=5),
        "import pyteomics.mzml": measure(python("import pyteomics.mzml"), repeats=3),
    }
    return ratio_table(measured, peer="import pyteomics.mzml")


def many_small_files(folder: Path) -> str:
    for number in range(SMALL_FILES):
        write_mgf(folder / f"run_{number}.mgf", dda_run(5, seed=number))
    measured = {
        "iondock validate": measure(iondock("validate", folder)),
        "pyteomics, read": measure(python(READ_WITH_PYTEOMICS, folder)),
    }
    return ratio_table(measured, peer="pyteomics, read")


def several_large_files(folder: Path) -> str:
    """On idle cores, the wall time of all should be a fraction of their CPU time."""
    first = write_mzml(folder / "run_0.mzML", dda_run(5_000))
    for number in range(1, LARGE_FILES):
        shutil.copy(first, folder / f"run_{number}.mzML")
    measured = {
        "one file": measure(iondock("validate", first)),
        f"{LARGE_FILES} files": measure(iondock("validate", folder)),
    }
    return ratio_table(measured, peer="one file")


if __name__ == "__main__":
    for benchmark in (one_small_file, many_small_files, several_large_files):
        with TemporaryDirectory() as work:
            print(
                f"{benchmark.__name__.replace('_', ' ').capitalize()}\n\n{benchmark(Path(work))}\n",
                flush=True,
            )
