"""HIPC's table of protein intensities. That its proteins are in the FASTA is a rule between files."""

import re

from validators.findings import Rule, Severity
from validators.reading import Reading
from validators.results.names import NamesWriter
from validators.tables import columns
from validators.tables.frames import texts
from validators.tables.hipc import STANDARD, open_hipc_table
from validators.tables.measurements import measured_frames, shaped_for
from validators.tables.required import EMPTY_CELL, require
from validators.tables.sidecars import PROTEINS_SIDECAR, append_rows
from validators.tables.signatures import is_hipc_proteins
from validators.tables.table import Table

PROTEIN_GROUP = Rule(
    "hipc.protein-group",
    Severity.ERROR,
    "Row {row:,} names several proteins, “{value}”; HIPC takes one protein a row.",
    "Keep the leading protein here, and move the others to a column of their own.",
    STANDARD,
)
PROTEIN_AS_DATE = Rule(
    "hipc.protein-as-date",
    Severity.ERROR,
    "The protein in row {row:,} is a date, “{value}”: spreadsheets do that to names like SEPT2 and MARCH1.",
    "Use the UniProt id, or type the name again in a column formatted as text.",
    STANDARD,
)
PROTEIN_NAME = Rule(
    "hipc.protein-name",
    Severity.ERROR,
    "“{value}” in row {row:,} is neither a UniProt id nor a PRO short label.",
    "Name the protein as the FASTA does, such as P02768 or ALBU_HUMAN. Remove any rows of notes.",
    STANDARD,
)
REPEATED_PROTEIN = Rule(
    "hipc.repeated-protein",
    Severity.WARNING,
    "The protein {value} in row {row:,} is in row {first:,} already.",
    "Give each protein one row. Isoforms have ids of their own, such as P02768-2.",
    STANDARD,
)

_SEVERAL = re.compile(r"\w\s*[;,；，]\s*\w")
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_DATE = re.compile(rf"\d\d?[-./ ]+{_MONTH}(?:[-./ ]\d+)?|{_MONTH}-\d\d|\d+[-./]\d\d?[-./]\d+", re.I)
# PRO's labels have no grammar, so this only rules out what no id or label can be.
_NAME = re.compile(r"(?=.*[A-Za-z])[!-~]{1,255}")


def read(reading: Reading) -> None:
    table, samples = open_hipc_table(reading, is_hipc_proteins)
    protein = require(table, columns.PROTEIN)
    table = shaped_for(table, [protein, *samples.values()])
    first_rows: dict[str, int] = {}
    for frame, _ in measured_frames(reading, table, samples, words=[protein]):
        if protein is not None:
            for row, name in zip(frame.index.tolist(), texts(frame, protein), strict=True):
                _check_protein(table, row, protein, name, first_rows)
    names = NamesWriter(reading)
    for name in first_rows:
        names.add_protein(name)
    names.save()
    append_rows(reading.sidecars / PROTEINS_SIDECAR, ((row, name) for name, row in first_rows.items()))


def _check_protein(table: Table, row: int, column: int, name: str, first_rows: dict[str, int]) -> None:
    if not name:
        table.report(EMPTY_CELL, row, column)
    elif _SEVERAL.search(name):
        table.report(PROTEIN_GROUP, row, column, name)
    elif _DATE.fullmatch(name):
        table.report(PROTEIN_AS_DATE, row, column, name)
    elif not _NAME.fullmatch(name):
        table.report(PROTEIN_NAME, row, column, name)
    elif (first := first_rows.setdefault(name, row)) != row:
        table.report(REPEATED_PROTEIN, row, column, name, first=first)
