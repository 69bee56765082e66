"""A few runs of which one has failed, a search of them, and a table."""

from validators.synthetic.results import search
from validators.synthetic.results_files import write_mzidentml
from validators.synthetic.spectra import dda_run
from validators.synthetic.spectra_files import write_mzml
from validators.synthetic.tables import write_protein_table

FAILED_RUN = "liver_3.mzML"


def write_study(folder, *, peptides=24, samples=("fed", "fasted", "refed")):
    """The scans, by the name of their file."""
    folder.mkdir(exist_ok=True)
    runs = {f"liver_{seed}.mzML": dda_run(peptides, seed=seed) for seed in (1, 2)}
    runs[FAILED_RUN] = dda_run(peptides // 4, seed=3, signal=0.01, minutes=12)
    for name, scans in runs.items():
        write_mzml(folder / name, scans)
    found = search(runs, decoys=2)
    write_mzidentml(folder / "search.mzid", found)
    write_protein_table(folder / "proteins.csv", [f"P{10_000 + number}" for number in range(40)], samples)
    return runs
