"""The proteins and metabolites that a result reports: for the check against the database, and for search."""

import json
from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from validators.checked import Sidecars
from validators.findings import printable
from validators.reading import Reading
from validators.results.fdr import note_fdr
from validators.sequences.accessions import is_contaminant, is_decoy

NAMES_SIDECAR = "names.jsonl"
MAX_NAME_LENGTH = 300


class Molecule(StrEnum):
    PROTEIN = "protein"
    METABOLITE = "metabolite"


class Name(NamedTuple):
    molecule: Molecule
    accession: str
    description: str
    decoy: bool
    contaminant: bool
    passed: bool


class NamesWriter:
    """Collects names, each once, until `save`."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._names: dict[str | tuple[str, str], Name] = {}

    def add_protein(
        self,
        accession: str,
        description: str = "",
        *,
        decoy: bool = False,
        contaminant: bool = False,
        passed: bool = True,
    ) -> None:
        """Marks in the accession (`REV__`, `CON__`) count too. A protein that passed once has passed."""
        known = self._names.get(accession)
        if known is None and accession:
            decoy, contaminant = decoy or is_decoy(accession), contaminant or is_contaminant(accession)
            self._names[accession] = Name(
                Molecule.PROTEIN, _short(accession), _short(description), decoy, contaminant, passed
            )
        elif known and passed and not known.passed:
            self._names[accession] = known._replace(passed=True)

    def add_metabolite(self, name: str, accession: str = "") -> None:
        if name or accession:
            self._names[name, accession] = Name(
                Molecule.METABOLITE, _short(accession), _short(name), False, False, True
            )

    def save(self, *, fdr: bool = True) -> None:
        """Pass `fdr=False` for a mere list of matches: a rate among proteins presumes their inference."""
        with (self._reading.sidecars / NAMES_SIDECAR).open("w", encoding="ascii") as out:
            out.writelines(json.dumps(name) + "\n" for name in self._names.values())
        proteins = [name for name in self._names.values() if name.molecule is Molecule.PROTEIN]
        if proteins:
            self._reading.facts["protein_accessions"] = len(proteins)
        if fdr and any(protein.decoy for protein in proteins):
            passed = [protein.decoy for protein in proteins if protein.passed]
            note_fdr(self._reading, "protein", targets=passed.count(False), decoys=passed.count(True))


def reported_names(sidecars: Sidecars) -> Iterator[Name]:
    """Nothing for a file that reports none."""
    if path := sidecars.get(NAMES_SIDECAR):
        with path.open(encoding="ascii") as lines:
            for molecule, *rest in map(json.loads, lines):
                yield Name(Molecule(molecule), *rest)


def _short(text: str) -> str:
    return printable(text[:MAX_NAME_LENGTH]).strip()
