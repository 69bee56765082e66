"""mzIdentML 1.0 to 1.3, the PSI's format for identifications: https://www.psidev.info/mzidentml"""

import math
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from validators.reading import Reading
from validators.results import mzidentml_search
from validators.results.bookkeeping import Bookkeeping
from validators.results.elements import is_true, params, walk
from validators.results.facts import note, note_among
from validators.results.identifications import UNNAMED_SPECTRUM, IdentificationWriter
from validators.results.locations import file_name
from validators.results.names import NamesWriter
from validators.results.peptides import proforma
from validators.xml import Element, children, descendants
from validators.xml_schema import SchemaSample

PROTEIN_DESCRIPTION = "MS:1001088"
SPECTRUM_TITLE = "MS:1000796"
SCAN_NUMBERS = "MS:1001115"
PEAK_LIST_SCANS = "MS:1000797"

# How version 1.0 spelled references.
_OLD_SPELLINGS = {
    "peptide_ref": ("Peptide_ref",),
    "spectraData_ref": ("SpectraData_ref",),
    "dBSequence_ref": ("DBSequence_Ref", "DBSequence_ref"),
}


class Evidence(NamedTuple):
    accession: str
    decoy: bool


def read(reading: Reading) -> None:
    with IdentificationWriter(reading) as identifications:
        _Reader(reading, identifications).read()


class _Reader:
    """One pass will do, because the schema has everything defined before it is referred to."""

    def __init__(self, reading: Reading, identifications: IdentificationWriter) -> None:
        self.reading = reading
        self.identifications = identifications
        self.books = Bookkeeping(reading.findings)
        self.schema = SchemaSample(reading.findings)
        self.counts = dict.fromkeys(("psms", "identified_spectra", "proteins"), 0)
        self.species: Counter[str] = Counter()
        # By id:
        self.locations: dict[str, str] = {}
        self.accessions: dict[str, str] = {}
        self.peptides: dict[str, str] = {}
        self.evidence: dict[str, Evidence] = {}
        self.items: set[str] = set()
        # By accession:
        self.descriptions: dict[str, str] = {}
        self.decoys: set[str] = set()
        self.matched: set[str] = set()
        self.inferred: dict[str, bool] = {}

    def read(self) -> None:
        handlers: dict[str, Callable[[Element], None]] = {
            "AnalysisSoftware": partial(mzidentml_search.read_software, self.reading),
            "SpectrumIdentificationProtocol": partial(mzidentml_search.read_protocol, self.reading),
            "SearchDatabase": partial(mzidentml_search.read_database, self.reading),
            "DBSequence": self.read_protein,
            "Peptide": self.read_peptide,
            "PeptideEvidence": self.read_evidence,
            "SpectraData": self.read_spectra_data,
            "SpectrumIdentificationResult": self.read_result,
            "ProteinDetectionHypothesis": self.read_hypothesis,
        }
        whole = {name: partial(self.check_and, handler) for name, handler in handlers.items()}
        roots = dict.fromkeys(("MzIdentML", "mzIdentML"), self.read_root)
        walk(self.reading, self.books, whole=whole, opening=roots)
        self.reading.facts.update(self.counts)
        self.books.expect_some(self.counts["psms"], "identifications")
        for species, _ in self.species.most_common():
            note_among(self.reading, "species", species)
        self.save_names()

    def check_and(self, handler: Callable[[Element], None], element: Element) -> None:
        self.schema.offer(element)
        handler(element)

    def read_root(self, root: Element) -> None:
        note(self.reading, "version", root.get("version"))

    def read_protein(self, protein: Element) -> None:
        self.counts["proteins"] += 1
        identifier = self.books.new_id(protein.get("id"), self.accessions, "DBSequence")
        accession = self.accessions[identifier] = self.books.required(protein.get("accession"), "accession")
        self.descriptions.setdefault(accession, protein.get("name", ""))
        for param in params(protein):
            if param.accession == PROTEIN_DESCRIPTION:
                self.descriptions[accession] = param.value
            elif param.accession == mzidentml_search.SPECIES_NAME:
                self.species[param.value] += 1

    def read_peptide(self, peptide: Element) -> None:
        sequence = ""
        modifications = []
        substitutions = {}
        for part in peptide:
            if part.tag.endswith("eptideSequence"):
                sequence = (part.text or "").strip()
            elif part.tag.endswith("SubstitutionModification"):
                substitutions[self.position(part)] = part.get("replacementResidue", "")
            elif part.tag.endswith("Modification"):
                modifications.append((self.position(part), self.mass_or_name(part)))
        if substitutions:
            sequence = "".join(substitutions.get(at) or residue for at, residue in enumerate(sequence, 1))
        identifier = self.books.new_id(peptide.get("id"), self.peptides, "Peptide")
        self.peptides[identifier] = proforma(self.books.required(sequence, "PeptideSequence"), modifications)

    def position(self, modification: Element) -> int:
        return self.books.integer(modification.get("location"), "a modification's location", -1)

    def mass_or_name(self, modification: Element) -> float | str:
        shift = modification.get("monoisotopicMassDelta") or modification.get("avgMassDelta")
        mass = self.books.number(shift, "a modification's mass")
        if math.isnan(mass):
            return next((param.accession or param.name for param in params(modification)), "unknown")
        return mass

    def read_evidence(self, evidence: Element) -> None:
        identifier = self.books.new_id(evidence.get("id"), self.evidence, "PeptideEvidence")
        self.books.refers(evidence.get("peptide_ref"), self.peptides, "Peptide")
        accession = self.follow(evidence, "dBSequence_ref", self.accessions, "DBSequence")
        decoy = is_true(evidence.get("isDecoy"))
        self.evidence[identifier] = Evidence(accession, decoy)
        if decoy:
            self.decoys.add(accession)

    def read_spectra_data(self, spectra: Element) -> None:
        identifier = self.books.new_id(spectra.get("id"), self.locations, "SpectraData")
        location = spectra.get("location", "")
        if not file_name(location):
            location = spectra.get("name") or location
        if not file_name(location) and location in self.locations.values():
            location = identifier  # so that nameless files can be told apart, and paired by hand
        self.locations[identifier] = location
        self.identifications.declare(location, other_name=spectra.get("name", ""))

    def read_result(self, result: Element) -> None:
        self.counts["identified_spectra"] += 1
        location = self.location_of(result)
        spectrum = self.books.required(result.get("spectrumID"), "spectrumID").strip() or UNNAMED_SPECTRUM
        title = _other_name(result)
        ranked = [
            (self.books.integer(item.get("rank"), "rank", 1), item)
            for item in children(result, "SpectrumIdentificationItem")
        ]
        if not ranked:
            self.identifications.add(location, spectrum, title=title, passed=False)
        ranked.sort(key=lambda pair: pair[0])
        for place, (rank, item) in enumerate(ranked):
            self.read_item(item, location, spectrum, title, rank=rank, best=place == 0)

    def location_of(self, result: Element) -> str:
        reference = self.books.required(_reference(result, "spectraData_ref"), "spectraData_ref")
        if self.books.refers(reference or None, self.locations, "SpectraData"):
            return self.locations[reference]
        return next(iter(self.locations.values())) if len(self.locations) == 1 else reference

    def read_item(
        self, item: Element, location: str, spectrum: str, title: str, *, rank: int, best: bool
    ) -> None:
        books = self.books
        self.counts["psms"] += 1
        self.items.add(books.new_id(item.get("id"), self.items, "SpectrumIdentificationItem"))
        # Version 1.0 holds the evidence itself here.
        named = (
            part.get("peptideEvidence_ref") or part.get("id", "")
            for part in item.iterchildren("{*}PeptideEvidenceRef", "{*}PeptideEvidence")
        )
        evidence = [
            self.evidence[one] for one in named if books.refers(one, self.evidence, "PeptideEvidence")
        ]
        proteins = list(dict.fromkeys(one.accession for one in evidence if one.accession))
        passed = is_true(item.get("passThreshold", "true"))
        if passed and rank <= 1:
            self.matched.update(proteins)
        self.identifications.add(
            location,
            spectrum,
            title=title,
            precursor_mz=books.number(item.get("experimentalMassToCharge"), "experimentalMassToCharge"),
            charge=books.integer(item.get("chargeState"), "chargeState"),
            peptidoform=self.follow(item, "peptide_ref", self.peptides, "Peptide"),
            calculated_mz=books.number(item.get("calculatedMassToCharge"), "calculatedMassToCharge"),
            proteins=proteins,
            decoy=bool(evidence) and all(one.decoy for one in evidence),
            passed=passed,
            rank=rank,
            references=int(best),
        )

    def read_hypothesis(self, hypothesis: Element) -> None:
        if accession := self.follow(hypothesis, "dBSequence_ref", self.accessions, "DBSequence"):
            passed = is_true(hypothesis.get("passThreshold", "true"))
            self.inferred[accession] = passed or self.inferred.get(accession, False)
        for peptide in children(hypothesis, "PeptideHypothesis"):
            self.books.refers(peptide.get("peptideEvidence_ref"), self.evidence, "PeptideEvidence")
        for item in descendants(hypothesis, "SpectrumIdentificationItemRef"):
            reference = item.get("spectrumIdentificationItem_ref")
            self.books.refers(reference, self.items, "SpectrumIdentificationItem")

    def follow(self, element: Element, attribute: str, known: dict[str, str], kind: str) -> str:
        reference = _reference(element, attribute)
        return known[reference] if self.books.refers(reference or None, known, kind) else ""

    def save_names(self) -> None:
        """A protein passes by the file's protein inference or, without one, by its matches."""
        names = NamesWriter(self.reading)
        for accession, description in self.descriptions.items():
            passed = self.inferred.get(accession, False) if self.inferred else accession in self.matched
            names.add_protein(accession, description, decoy=accession in self.decoys, passed=passed)
        names.save(fdr=bool(self.inferred))


def _reference(element: Element, attribute: str) -> str:
    return element.get(attribute) or next(filter(None, map(element.get, _OLD_SPELLINGS[attribute])), "")


def _other_name(result: Element) -> str:
    """The spectrum's scan number or title, which survive a conversion where its position does not."""
    terms = {param.get("accession"): param.get("value", "") for param in children(result, "cvParam")}
    return terms.get(SPECTRUM_TITLE) or terms.get(SCAN_NUMBERS) or terms.get(PEAK_LIST_SCANS, "")
