"""mzTab-M 2.0, the PSI's summary of a metabolomics study: molecules, their features, and the evidence."""

import re
from itertools import zip_longest

from validators.reading import Reading
from validators.results.bookkeeping import Bookkeeping
from validators.results.identifications import IdentificationWriter
from validators.results.mztab_lines import METADATA, Lines, Row
from validators.results.mztab_metadata import Metadata
from validators.results.names import NamesWriter
from validators.text import open_text

REQUIRED_COLUMNS = {"SML": ("sml_id", "chemical_name"), "SMF": ("smf_id",), "SME": ("sme_id", "spectra_ref")}
COUNTED_AS = {"SML": "small_molecules", "SMF": "features", "SME": "evidence"}
REFERS_TO = {"SML": "SMF", "SMF": "SME"}

# Exporters also write their own feature numbers and file names in spectra_ref. Those name only the run.
_NATIVE_ID = re.compile(r"\b(?:scan|scanId|index|spectrum|cycle)=\d")


def read(reading: Reading) -> None:
    with (
        open_text(reading.source, reading.findings) as text,
        IdentificationWriter(reading) as identifications,
    ):
        reader = _Reader(reading, identifications)
        lines = Lines(text, reading.findings, reader.books, REQUIRED_COLUMNS)
        for row in lines:
            reader.read(row)
        reader.metadata.finish()
        reader.check_references(lines)
    reading.facts.update({fact: lines.counts[prefix] for prefix, fact in COUNTED_AS.items()})
    reader.books.expect_some(lines.counts["SML"], "small molecules")
    reader.names.save()


class _Reader:
    def __init__(self, reading: Reading, identifications: IdentificationWriter) -> None:
        self.identifications = identifications
        self.books = Bookkeeping(reading.findings)
        self.metadata = Metadata(reading, self.books, identifications)
        self.names = NamesWriter(reading)
        self.ids: dict[str, set[str]] = {prefix: set() for prefix in COUNTED_AS}
        self.awaited: dict[str, dict[str, int]] = {prefix: {} for prefix in REFERS_TO.values()}  # id: line

    def read(self, row: Row) -> None:
        if row.prefix == METADATA:
            self.metadata.read(row)
        elif row.prefix in COUNTED_AS:
            self.read_ids(row)
        if row.prefix == "SML":
            self.read_molecule(row)
        elif row.prefix == "SME" and row.get("spectra_ref"):
            self.read_evidence(row)

    def read_ids(self, row: Row) -> None:
        known = self.ids[row.prefix]
        known.add(self.books.new_id(row.get(f"{row.prefix.lower()}_id"), known, f"{row.prefix} row"))
        if table := REFERS_TO.get(row.prefix):
            for identifier in filter(None, _listed(row.get(f"{table.lower()}_id_refs"))):
                self.awaited[table].setdefault(identifier, self.books.line)

    def read_molecule(self, row: Row) -> None:
        names, identifiers = _listed(row.get("chemical_name")), _listed(row.get("database_identifier"))
        for name, identifier in zip_longest(names, identifiers, fillvalue=""):
            self.names.add_metabolite(name, identifier)
        for column in row.columns:
            if column.startswith("abundance_"):
                self.books.number(row.get(column), "an abundance")

    def read_evidence(self, row: Row) -> None:
        """Its m/z may be a fragment's, so it is not compared with the spectrum's precursor."""
        for location, spectrum in self.metadata.references(row.get("spectra_ref")):
            self.identifications.add(
                location,
                spectrum if _NATIVE_ID.search(spectrum) else "",
                charge=self.books.integer(row.get("charge"), "charge"),
                rank=self.books.integer(row.get("rank"), "rank", 1),
            )

    def check_references(self, lines: Lines) -> None:
        for table, awaited in self.awaited.items():
            if awaited and table not in lines.tables:
                raise lines.cut_off(f"without the {table} table that its rows refer to")
            for identifier, line in awaited.items():
                self.books.line = line
                self.books.refers(identifier, self.ids[table], f"{table} row")


def _listed(cell: str) -> list[str]:
    parts = (part.strip() for part in cell.split("|"))
    return ["" if part.rpartition(":")[2].lower() == "null" else part for part in parts]
