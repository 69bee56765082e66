"""What the examples of shotgun proteomics share."""

from collections.abc import Collection, Sequence
from pathlib import Path

from validators.synthetic.results import Search, Species, search
from validators.synthetic.results_files import ENGINE, write_fasta
from validators.synthetic.spectra import SURVEY_WINDOW, dda_run, tryptic_peptides
from validators.synthetic.spectra_files import Q_EXACTIVE, write_mzml

DATABASE = "proteins.fasta"
PEPTIDES = 160
SAMPLE_PROTOCOL = (
    "Proteins were extracted in 8 M urea, reduced, alkylated and digested with trypsin overnight. "
    "Peptides were desalted on C18 and separated over a 30-minute gradient."
)
DATA_PROTOCOL = (
    "Spectra were searched against a target and reversed-decoy database, with tolerances of 10 ppm "
    "for precursors and 20 ppm for fragments, and with oxidation of methionine as a variable modification."
)
PROTOCOLS = {"sample_protocol": SAMPLE_PROTOCOL, "data_protocol": DATA_PROTOCOL}
SEARCH_PARAMETERS = "Trypsin, two missed cleavages, 10 ppm for precursors, 20 ppm for fragments."
METHOD = {
    "name": "Label-free DDA, 30 min",
    "experiment_type": "Shotgun proteomics",
    "enzyme": "Trypsin",
    "labelling": "none",
    "quantification_method": "Label_free",
    "instrument": Q_EXACTIVE.name,
    "ion_source": "nESI",
    "polarity": "positive",
    "mz_low": f"{SURVEY_WINDOW[0]:g}",
    "mz_high": f"{SURVEY_WINDOW[1]:g}",
    "acquisition": "DDA",
    "modifications": "Oxidation (M)",
    "precursor_tolerance": "10 ppm",
    "fragment_tolerance": "20 ppm",
}
SEARCH_SOFTWARE = {"search_software": ENGINE, "search_software_version": "1.0"}


def measure(
    folder: Path, paths: Sequence[str], species: Species, *, seed: int, failed: Collection[str] = ()
) -> Search:
    """Writes the runs and the database, and returns what a search of them finds."""
    peptides = tryptic_peptides(PEPTIDES, seed=seed)
    runs = {
        path: dda_run(peptides[::8], seed=seed + number, signal=0.01)
        if path in failed
        else dda_run(peptides, seed=seed + number)
        for number, path in enumerate(paths)
    }
    for path, scans in runs.items():
        write_mzml(folder / path, scans)
    found = search(runs, decoys=1, species=species, database=DATABASE)
    write_fasta(folder / DATABASE, found.proteins)
    return found


def target_accessions(found: Search) -> list[str]:
    return [protein.accession for protein in found.proteins if not protein.decoy]
