"""mzTab 1.0, the PSI's tab-separated summary of a proteomics study: https://www.psidev.info/mztab"""

import re
from collections.abc import Iterator
from itertools import groupby

from validators.reading import Reading
from validators.results import facts
from validators.results.bookkeeping import Bookkeeping
from validators.results.elements import is_true
from validators.results.identifications import UNNAMED_SPECTRUM, IdentificationWriter
from validators.results.mztab_lines import METADATA, Lines, Row
from validators.results.mztab_metadata import Metadata
from validators.results.names import NamesWriter
from validators.results.peptides import proforma
from validators.text import open_text

REQUIRED_COLUMNS = {"PRT": ("accession",), "PEP": ("sequence",), "PSM": ("sequence", "psm_id", "spectra_ref")}
DECOY_PEPTIDE = "opt_global_cv_ms:1002217_decoy_peptide"
DECOY_PROTEIN = "opt_global_cv_pride:0000303_decoy_hit"
RANK = "opt_global_cv_pride:0000091_rank"

_SCORE = re.compile(r"\[[^\[\]]*\]")
_MODIFICATION = re.compile(r"\s*(?:(null|[\d|]{1,100})-)?([A-Za-z]+):(\S+)\s*", re.A)
_MASS = re.compile(r"[+-]?\d{1,9}(?:\.\d*)?", re.A)


def read(reading: Reading) -> None:
    with (
        open_text(reading.source, reading.findings) as text,
        IdentificationWriter(reading) as identifications,
    ):
        reader = _Reader(reading, identifications)
        lines = Lines(text, reading.findings, reader.books, REQUIRED_COLUMNS)
        # A match is written once for each of its proteins.
        for _, rows in groupby(lines, key=_match_key):
            reader.read(rows)
        reader.metadata.finish()
    counts = lines.counts
    reading.facts.update(psms=counts["PSM"], proteins=counts["PRT"], peptides=counts["PEP"])
    if counts["SML"]:
        reading.facts["small_molecules"] = counts["SML"]
    reader.books.expect_some(counts.total(), "identifications")
    if counts.total() and "psm_search_engine_score" in reader.metadata.keys:
        reader.books.expect_some(counts["PSM"], "PSM rows, although its metadata names their scores")
    reader.names.save(fdr=reader.lists_proteins)


def _match_key(row: Row) -> tuple[str, ...] | None:
    if row.prefix != "PSM":
        return None
    return row.get("psm_id"), row.get("spectra_ref"), row.get("sequence"), row.get("modifications")


class _Reader:
    def __init__(self, reading: Reading, identifications: IdentificationWriter) -> None:
        self.reading = reading
        self.identifications = identifications
        self.books = Bookkeeping(reading.findings)
        self.metadata = Metadata(reading, self.books, identifications)
        self.names = NamesWriter(reading)
        self.lists_proteins = False
        self.databases: set[str] = set()

    def read(self, rows: Iterator[Row]) -> None:
        for row in rows:
            if row.prefix == "PSM":
                self.read_match(row, rows)
            elif row.prefix == METADATA:
                self.metadata.read(row)
            elif row.prefix == "PRT":
                self.read_protein(row)
            elif row.prefix == "SML":
                self.names.add_metabolite(row.get("description"), row.get("identifier"))

    def read_protein(self, row: Row) -> None:
        self.lists_proteins = True
        accession = self.books.required(row.get("accession"), "accession")
        self.names.add_protein(accession, row.get("description"), decoy=is_true(row.get(DECOY_PROTEIN)))
        facts.note_species(self.reading, row.get("species"), row.get("taxid"))
        self.note_database(row)

    def read_match(self, row: Row, repeats: Iterator[Row]) -> None:
        books = self.books
        precursor_mz = books.number(row.get("exp_mass_to_charge"), "exp_mass_to_charge")
        calculated_mz = books.number(row.get("calc_mass_to_charge"), "calc_mass_to_charge")
        charge, rank = books.integer(row.get("charge"), "charge"), books.integer(row.get(RANK), "rank", 1)
        sequence = books.required(row.get("sequence"), "sequence")
        peptidoform = (
            proforma(sequence, _modifications(row.get("modifications"))) if sequence.isalpha() else sequence
        )
        references = list(self.metadata.references(row.get("spectra_ref")))
        self.note_database(row)
        # Last, because reading on moves the line that warnings point to.
        hits = [(one.get("accession"), is_true(one.get(DECOY_PEPTIDE))) for one in (row, *repeats)]
        for accession, decoy in hits:
            self.names.add_protein(accession, decoy=decoy, passed=not self.lists_proteins)
        for location, spectrum in references:
            self.identifications.add(
                location,
                spectrum or UNNAMED_SPECTRUM,
                precursor_mz=precursor_mz,
                charge=charge,
                peptidoform=peptidoform,
                calculated_mz=calculated_mz,
                proteins=[accession for accession, _ in hits if accession],
                decoy=all(decoy for _, decoy in hits),
                rank=rank,
                references=len(hits),
            )

    def note_database(self, row: Row) -> None:
        database = row.get("database")
        if database not in self.databases and len(self.databases) < facts.MAX_VALUES:
            self.databases.add(database)
            for location in database.split(";"):
                facts.note_database(self.reading, location)


def _modifications(cell: str) -> Iterator[tuple[int | None, float | str]]:
    """From `3-UNIMOD:35,5|7-CHEMMOD:+79.97`. Scores and neutral losses, in brackets, are left out."""
    for match in filter(None, map(_MODIFICATION.fullmatch, _SCORE.sub("", cell).split(","))):
        position, vocabulary, value = match.groups("")
        place = int(position) if position.isdigit() else None
        if vocabulary.upper() == "CHEMMOD":
            yield place, float(value) if _MASS.fullmatch(value) else f"Formula:{value.lstrip('+')}"
        elif vocabulary.upper() != "SUBST":
            yield place, f"{vocabulary.upper()}:{value}"
