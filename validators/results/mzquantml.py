"""mzQuantML, the PSI's format for quantities: https://www.psidev.info/mzquantml"""

from functools import partial

from validators.findings import Rule, Severity
from validators.reading import Reading
from validators.results import facts
from validators.results.bookkeeping import Bookkeeping
from validators.results.cross_references import CrossReferences
from validators.results.elements import Handlers, first_name, walk
from validators.results.names import NamesWriter
from validators.xml import Element

COUNTED_AS = {"Protein": "proteins", "PeptideConsensus": "peptides", "Feature": "features", "Assay": "assays"}
OTHER_SUBJECTS = ("ProteinGroup", "SmallMolecule")
SUBJECT = "protein, peptide, molecule, feature or assay"  # one set of ids: a row may be about any of them

ROW_WIDTH = Rule(
    "mzquantml.row-width",
    Severity.WARNING,
    "The row for “{value}” has {found} values, and its table {expected} columns.",
    "Values may stand under the wrong column. Export the file again.",
)


def read(reading: Reading) -> None:
    reader = _Reader(reading)
    subjects = {name: partial(reader.read_subject, name) for name in (*COUNTED_AS, *OTHER_SUBJECTS)}
    whole = {
        "Software": lambda one: facts.note_software(
            reading, first_name(one) or one.get("id"), one.get("version")
        ),
        "ColumnIndex": reader.read_columns,
        "ColumnDefinition": reader.read_columns,
        "Row": reader.read_row,
        "PeptideConsensus_refs": lambda ids: reader.ids.refer(SUBJECT, *(ids.text or "").split()),
    }
    opening: Handlers = {
        **subjects,
        "MzQuantML": lambda root: facts.note(reading, "version", root.get("version")),
        "SearchDatabase": lambda database: facts.note_database(reading, database.get("location")),
        "RawFile": lambda raw: facts.note_among(reading, "spectra_locations", raw.get("location")),
        "EvidenceRef": lambda evidence: reader.ids.refer(SUBJECT, evidence.get("feature_ref")),
    }
    walk(reading, reader.books, whole=whole, opening=opening)
    reader.ids.check()
    reading.facts.update(reader.counts)
    reader.books.expect_some(reader.rows + reader.counts["features"], "quantities")
    reader.names.save()


class _Reader:
    def __init__(self, reading: Reading) -> None:
        self.books = Bookkeeping(reading.findings)
        self.ids = CrossReferences(self.books)
        self.names = NamesWriter(reading)
        self.counts = dict.fromkeys(COUNTED_AS.values(), 0)
        self.columns = self.rows = 0

    def read_subject(self, name: str, subject: Element) -> None:
        self.ids.define(SUBJECT, subject.get("id"))
        if name in COUNTED_AS:
            self.counts[COUNTED_AS[name]] += 1
        if name == "Protein":
            self.names.add_protein(subject.get("accession", ""))

    def read_columns(self, columns: Element) -> None:
        self.columns = len(columns) or len((columns.text or "").split())

    def read_row(self, row: Element) -> None:
        self.rows += 1
        self.ids.refer(SUBJECT, row.get("object_ref"))
        values = (row.text or "").split()
        if len(values) != self.columns:
            self.books.warn(ROW_WIDTH, row.get("object_ref", ""), found=len(values), expected=self.columns)
