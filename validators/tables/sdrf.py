"""SDRF-Proteomics 1.1: one row for each link between a sample and a data file."""

import re
import unicodedata
from dataclasses import replace

from validators.findings import Rule, Severity, printable
from validators.reading import Reading
from validators.sheets.sidecar import keep_rows
from validators.tables.columns import Column
from validators.tables.required import EMPTY_CELL, NO_ROWS, report_header, require
from validators.tables.signatures import is_sdrf
from validators.tables.table import Row, Shape, Table, open_table

SOURCE = "source name"
DATA_FILE = "comment[data file]"
UNIQUE_TOGETHER = (SOURCE, "assay name", "comment[label]")
# The template `ms-proteomics` requires these too, but most published tables are older than some of them.
EXPECTED = (
    "characteristics[organism]",
    "characteristics[organism part]",
    "characteristics[biological replicate]",
    "assay name",
    "technology type",
    "comment[proteomics data acquisition method]",
    "comment[label]",
    "comment[instrument]",
    "comment[cleavage agent details]",
    "comment[fraction identifier]",
    "comment[technical replicate]",
)
RESERVED = frozenset({"not available", "not applicable", "anonymized", "pooled"})
_WHOLE_NUMBER = (r"\d+(?:\.0)?", "a whole number")
_TOLERANCE = (r"\d*[.,]?\d+ ?(?:ppm|da|mmu)", "a number with ppm, Da or mmu")
FORMS = {
    "characteristics[biological replicate]": _WHOLE_NUMBER,
    "comment[fraction identifier]": _WHOLE_NUMBER,
    "comment[technical replicate]": _WHOLE_NUMBER,
    "comment[precursor mass tolerance]": _TOLERANCE,
    "comment[fragment mass tolerance]": _TOLERANCE,
}
LISTED_FACTS = {"species": "characteristics[organism]", "instruments": "comment[instrument]"}
MAX_LISTED = 50

MISSING_COLUMN = Rule(
    "sdrf.missing-column",
    Severity.WARNING,
    "The column “{value}”, which SDRF-Proteomics 1.1 requires, is missing.",
    "Add it, with “not available” where the value is unknown.",
)
BLANK_CELL = Rule(
    "sdrf.blank-cell",
    Severity.WARNING,
    "Row {row:,} is blank under “{column}”.",
    "SDRF has no empty cells: write “not available” or “not applicable”.",
)
BAD_FORM = Rule(
    "sdrf.value",
    Severity.WARNING,
    "“{value}” in row {row:,}, column “{column}”, should be {form}.",
    "Correct it, or write “not available”.",
)
REPEATED_ROW = Rule(
    "sdrf.repeated-row",
    Severity.WARNING,
    "Row {row:,} has the same source name, assay name and label as row {first:,}.",
    "Give each run an assay name of its own, or remove the repeated row.",
)

_TERM_NAME = re.compile(r"(?:^|;)\s*NT=([^;]*)", re.I)


def read(reading: Reading) -> None:
    table = open_table(reading.source, reading.findings, is_sdrf)
    header = table.header
    table = replace(table, shape=Shape(least_cells=len(header.names)))
    (kept,) = keep_rows(reading, table)
    required = [require(table, Column(name)) for name in (SOURCE, DATA_FILE)]
    for name in EXPECTED:
        if not header.has(name):
            report_header(table, MISSING_COLUMN, name)
    rows = [Row(*row) for row in kept.rows]
    for row in rows:
        _check_cells(table, row, required)
    _check_forms(table, rows)
    _check_repeats(table, rows)
    if not rows:
        reading.findings.add(NO_ROWS)
    reading.facts.update(rows=len(rows), samples=len(_distinct(table, rows, SOURCE)))
    reading.facts.update(
        {fact: _distinct(table, rows, name)[:MAX_LISTED] for fact, name in LISTED_FACTS.items()}
    )


def _check_cells(table: Table, row: Row, required: list[int | None]) -> None:
    for column, cell in enumerate(row.cells):
        if not cell and table.header.names[column]:
            table.report(EMPTY_CELL if column in required else BLANK_CELL, row.number, column)


def _check_forms(table: Table, rows: list[Row]) -> None:
    for name, (pattern, form) in FORMS.items():
        for column in table.header.find_all(name):
            for row in rows:
                cell = row.cells[column]
                if cell and cell.lower() not in RESERVED and not re.fullmatch(pattern, cell[:100], re.I):
                    table.report(BAD_FORM, row.number, column, cell, form=form)


def _check_repeats(table: Table, rows: list[Row]) -> None:
    if not table.header.has(*UNIQUE_TOGETHER):
        return
    columns = [table.header.find_all(name)[0] for name in UNIQUE_TOGETHER]
    first_rows: dict[tuple[str, ...], int] = {}
    for row in rows:
        first = first_rows.setdefault(tuple(row.cells[column].casefold() for column in columns), row.number)
        if first != row.number:
            table.report(REPEATED_ROW, row.number, columns[0], row.cells[columns[0]], first=first)


def _distinct(table: Table, rows: list[Row], name: str) -> list[str]:
    """The terms in a column, by their names. SDRF's values ignore letter case."""
    cells = {row.cells[column]: None for column in table.header.find_all(name) for row in rows}
    terms = (named[1].strip() if (named := _TERM_NAME.search(cell)) else cell for cell in cells)
    spellings: dict[str, str] = {}
    for term in terms:
        spellings.setdefault(unicodedata.normalize("NFKC", term).casefold(), printable(term[:200]))
    return [term for folded, term in spellings.items() if term and folded not in RESERVED]
