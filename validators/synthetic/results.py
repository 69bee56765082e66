"""Made-up searches of the made-up runs, and the database that they were made against."""

import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from validators.synthetic.spectra import Scan, peptide_mz

PEPTIDES_PER_PROTEIN = 4
DECOY_PREFIX = "DECOY_"


@dataclass(frozen=True)
class Species:
    name: str
    taxonomy_id: int
    mnemonic: str


HUMAN = Species("Homo sapiens", 9606, "HUMAN")
MOUSE = Species("Mus musculus", 10090, "MOUSE")


@dataclass(frozen=True)
class Protein:
    """Named in UniProt's style. Neither name nor sequence is a real protein's."""

    number: int
    sequence: str
    species: Species
    decoy: bool = False

    @property
    def accession(self) -> str:
        return f"Z9Z9Z{self.number // 10:04d}{self.number % 10}"

    @property
    def gene(self) -> str:
        return f"SYN{self.number}"

    @property
    def id(self) -> str:
        return f"{DECOY_PREFIX * self.decoy}sp|{self.accession}|{self.gene}_{self.species.mnemonic}"

    @property
    def description(self) -> str:
        return f"Synthetic protein {self.number}"


@dataclass(frozen=True)
class Match:
    location: str
    spectrum: str
    scan: Scan
    peptide: str
    protein: Protein

    @property
    def calculated_mz(self) -> float:
        return round(peptide_mz(self.peptide, self.scan.charge), 6)


@dataclass(frozen=True)
class Search:
    locations: Sequence[str]
    matches: Sequence[Match]
    proteins: Sequence[Protein]  # the targets, then the decoys that were matched
    species: Species
    database: str


def search(
    runs: Mapping[str, Sequence[Scan]],
    *,
    decoys: int = 0,
    species: Species = HUMAN,
    database: str = "proteins.fasta",
    seed: int = 1,
) -> Search:
    """Identifies every fragment scan of `runs`, which are keyed by location, but `decoys` of them wrongly."""
    found = [(location, *one) for location, scans in runs.items() for one in _references(location, scans)]
    peptides = list(dict.fromkeys(scan.peptide for *_, scan in found))
    protein_of: dict[str, Protein] = {}
    for number, start in enumerate(range(0, len(peptides), PEPTIDES_PER_PROTEIN), start=1):
        group = peptides[start : start + PEPTIDES_PER_PROTEIN]
        protein_of |= dict.fromkeys(group, Protein(number, "MK" + "".join(group), species))
    matches = [
        Match(location, spectrum, scan, scan.peptide, protein_of[scan.peptide])
        for location, spectrum, scan in found
    ]
    for place in random.Random(seed).sample(range(len(matches)), decoys):
        matches[place] = _to_decoy(matches[place])
    proteins = dict.fromkeys([*protein_of.values(), *(match.protein for match in matches)])
    return Search(list(runs), matches, list(proteins), species, database)


def _references(location: str, scans: Sequence[Scan]) -> Iterator[tuple[str, Scan]]:
    """As search engines refer to spectra in the format that the location's ending names."""
    ending = location.lower().removesuffix(".gz").rpartition(".")[2]
    for position, scan in enumerate(scan for scan in scans if scan.peptide):
        yield {"mgf": f"index={position}", "mzxml": f"scan={scan.number}"}.get(ending, scan.id), scan


def _to_decoy(match: Match) -> Match:
    """Each peptide is reversed but for its last residue, so that its mass and cleavage site stay."""
    pieces = match.protein.sequence.replace("K", "K ").replace("R", "R ").split()
    protein = replace(match.protein, sequence="".join(map(_reversed, pieces)), decoy=True)
    return replace(match, peptide=_reversed(match.peptide), protein=protein)


def _reversed(peptide: str) -> str:
    return peptide[-2::-1] + peptide[-1]
