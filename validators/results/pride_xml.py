"""PRIDE XML, the archive's former format: spectra as mzData, then the proteins that they identify."""

import math

from validators.findings import BadData
from validators.reading import Reading
from validators.results import facts
from validators.results.bookkeeping import Bookkeeping
from validators.results.elements import is_true, params, walk
from validators.results.identifications import UNNAMED_SPECTRUM, IdentificationWriter
from validators.results.names import NamesWriter
from validators.results.peptides import proforma
from validators.spectra import mzdata
from validators.spectra.survey import NO_DATA
from validators.xml import Element, child_text, children, descendants

CHARGE = "MS:1000041"
PRECURSOR_MZ = "MS:1000744"
RANK = "PRIDE:0000091"
PROTEIN_DESCRIPTION = "PRIDE:0000063"
ENZYME = "PRIDE:0000160"
DECOY_HIT = "PRIDE:0000303"


def read(reading: Reading) -> None:
    """Two passes, so that the spectra are decoded and indexed exactly as those of an mzData file."""
    try:
        mzdata.read(reading)
        reading.facts["holds_spectra"] = True
    except BadData as bad:
        if bad.finding.code != NO_DATA.code:  # identifications may be deposited without their spectra
            raise
    with IdentificationWriter(reading) as identifications:
        reader = _Reader(reading, identifications)
        whole = {
            "GelFreeIdentification": reader.read_protein,
            "TwoDimensionalIdentification": reader.read_protein,
            "Title": lambda title: facts.note(reading, "title", title.text),
            "Protocol": reader.read_protocol,
            "sampleDescription": reader.read_sample,
        }
        opening = {"ExperimentCollection": lambda root: facts.note(reading, "version", root.get("version"))}
        walk(reading, reader.books, whole=whole, opening=opening)
    reading.facts.update(reader.counts)
    reader.books.expect_some(reader.counts["proteins"], "identifications")
    reader.names.save()


class _Reader:
    def __init__(self, reading: Reading, identifications: IdentificationWriter) -> None:
        self.reading = reading
        self.identifications = identifications
        self.books = Bookkeeping(reading.findings)
        self.names = NamesWriter(reading)
        self.counts = dict.fromkeys(("psms", "proteins"), 0)

    def read_protocol(self, protocol: Element) -> None:
        for term in params(protocol):
            if term.accession == ENZYME:
                facts.note(self.reading, "enzyme", term.value)

    def read_sample(self, sample: Element) -> None:
        for term in descendants(sample, "cvParam"):
            if term.get("cvLabel") == "NEWT":
                facts.note_species(self.reading, term.get("name", ""), term.get("accession", ""))

    def read_protein(self, protein: Element) -> None:
        self.counts["proteins"] += 1
        accession = self.books.required(child_text(protein, "Accession"), "Accession")
        terms = _terms(protein)
        decoy = DECOY_HIT in terms and is_true(terms[DECOY_HIT] or "true")
        self.names.add_protein(accession, terms.get(PROTEIN_DESCRIPTION, ""), decoy=decoy)
        facts.note_among(self.reading, "software", child_text(protein, "SearchEngine"))
        facts.note_database(self.reading, child_text(protein, "Database"))
        for peptide in children(protein, "PeptideItem"):
            self.read_peptide(peptide, accession, decoy=decoy)

    def read_peptide(self, peptide: Element, accession: str, *, decoy: bool) -> None:
        self.counts["psms"] += 1
        terms, spectrum = _terms(peptide), child_text(peptide, "SpectrumReference")
        sequence = self.books.required(child_text(peptide, "Sequence"), "Sequence")
        self.identifications.add(
            "",
            f"spectrum={spectrum}" if spectrum else UNNAMED_SPECTRUM,
            precursor_mz=self.books.number(terms.get(PRECURSOR_MZ), "a precursor's m/z"),
            charge=self.books.integer(terms.get(CHARGE), "a charge"),
            peptidoform=proforma(sequence, map(self.modification, children(peptide, "ModificationItem"))),
            proteins=[accession],
            decoy=decoy,
            rank=self.books.integer(terms.get(RANK), "a rank", 1),
        )

    def modification(self, item: Element) -> tuple[int, float | str]:
        accession = child_text(item, "ModAccession")
        name = next((term.name for term in params(item) if term.accession == accession), accession)
        facts.note_modification(self.reading, name, accession=accession)
        shift = self.books.number(child_text(item, "ModMonoDelta"), "ModMonoDelta")
        position = self.books.integer(child_text(item, "ModLocation"), "ModLocation", -1)
        return position, accession if math.isnan(shift) else shift


def _terms(element: Element) -> dict[str, str]:
    """The element's own terms by accession, without those of its parts."""
    return {
        term.accession: term.value for holder in children(element, "additional") for term in params(holder)
    }
