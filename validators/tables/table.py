"""The one reader of tables: delimited text or a workbook in, numbered rows of text out."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from validators.findings import BadData, Findings, Location, Rule, Severity
from validators.limits import MB
from validators.signatures import HEAD_BYTES
from validators.source import Source
from validators.tables.delimited import DELIMITERS, clean_cell, filled_width, split_rows
from validators.tables.headers import Header, HeaderScore, best_header, headers_in_text, headers_in_workbook
from validators.tables.workbooks import Workbook, is_workbook
from validators.text import decode_head, open_text

# So many rows of one width show that a program wrote the table, and that it leaves no cell out.
ROWS_THAT_SET_A_WIDTH = 3
MAX_HEADER_BYTES = 8 * MB  # a study of many labelled samples has tens of thousands of columns
# The fence around a table copied from a README, and the rows on which Perseus describes the columns.
_MARKUP = ("```", "#!{")
TOTAL_ROWS = frozenset({"total", "totals", "grand total", "subtotal", "合计", "总计"})
SUMMARY_ROWS = TOTAL_ROWS | {"sum", "mean", "average"}  # among an engine's rows, these could be peptides

NO_TABLE = Rule(
    "table.no-header",
    Severity.ERROR,
    "No row of column names was found.",
    "Save the table as CSV, tab-separated text or xlsx, with the column names above the data.",
)
CUT_OFF = Rule(
    "table.cut-off",
    Severity.ERROR,
    "The file stops in the middle of row {row:,}, after {cells} of {columns} cells.",
    "The copy or export was probably interrupted: make it again. If the row is whole, add its empty cells.",
)
MAYBE_CUT_OFF = Rule(
    "table.unended",
    Severity.WARNING,
    "The last row, {row:,}, has no line end, so the file may have been cut off.",
    "Check that this row is whole and is really the last.",
)
SHORT_ROW = Rule(
    "table.short-row",
    Severity.ERROR,
    "Row {row:,} has only {cells} of {columns} cells.",
    "Part of the row is lost, or a line break has split it. Copy or export the file again.",
)
EXTRA_CELLS = Rule(
    "table.extra-cells",
    Severity.ERROR,
    "Row {row:,} has {cells} cells but the header names {columns} columns; “{value}” is left over.",
    "Name the column. Or, if a cell holds {separators} of its own (a decimal comma, say), put it in quotes.",
)
UNNAMED_CELLS = Rule(
    "table.unnamed-cells",
    Severity.WARNING,
    "Row {row:,} has {cells} cells but the header names {columns} columns; “{value}” is left over.",
    "Some programs write such rows. If the file was edited, check that its columns still line up.",
)
NOT_DATA = Rule(
    "table.summary-row",
    Severity.WARNING,
    "Row {row:,}, “{value}”, sums up the others, so it was not counted.",
    "Remove it, since other programs will take it for a measurement.",
)
OTHER_SHEET = Rule(
    "table.other-sheet",
    Severity.WARNING,
    "Only the sheet “{read}” was read, though “{value}” holds such a table too.",
    "Save each table as a file of its own.",
)


@dataclass(frozen=True, slots=True)
class Row:
    number: int  # as a spreadsheet shows it
    cells: list[str]  # as many as the header has names


@dataclass(frozen=True, slots=True)
class Shape:
    """What a kind of table allows of its rows."""

    # A last row with no line end and fewer cells than this was cut off.
    least_cells: int = 0
    # For a row with more cells than the header; none where the last column spills over, joined by tabs.
    extra_cells: Rule | None = EXTRA_CELLS
    # A program ends every line and drops no cell, so there a short row anywhere is damage.
    by_program: bool = False
    # The first cell, in lower case, of rows that hold something else. `SUMMARY_ROWS` are reported.
    not_data: Collection[str] = ()


@dataclass(frozen=True)
class Table:
    """Each call of `rows` reads the file afresh. Empty rows, and repeats of the header, are left out."""

    source: Source
    header: Header
    findings: Findings
    workbook: Workbook | None = None
    shape: Shape = Shape()
    standard: str = ""  # where only a standard asks for such a table, faults in cells count only under it

    def rows(self) -> Iterator[Row]:
        """Cells are as typed, but for the white space around them."""
        for number, cells in self.raw_rows():
            yield Row(number, list(map(clean_cell, cells)))

    def raw_rows(self) -> Iterator[tuple[int, list[str]]]:
        """Faster than `rows`, since the cells are not trimmed."""
        names, width, not_data = self.header.names, len(self.header.names), self.shape.not_data
        for number, cells in self._workbook_rows(self.workbook) if self.workbook else self._text_rows():
            if not any(map(str.strip, cells)) or cells[0].startswith(_MARKUP):
                continue
            if not_data and (first := cells[0].strip(" :").lower()) in not_data:
                if first in SUMMARY_ROWS:
                    self.findings.add(NOT_DATA, {"row": number}, value=cells[0], row=number)
                continue
            if len(cells) != width:
                cells = self._fitted(number, cells, width)
            if cells[-1].strip() != names[-1] or tuple(map(clean_cell, cells)) != names:
                yield number, cells

    def quiet(self) -> "Table":
        """For looking ahead, without reporting what will be met again."""
        return replace(self, findings=Findings())

    def at(self, row: int, column: int) -> Location:
        return {"row": int(row), "column": self.header.names[column]}

    def report(self, rule: Rule, row: int, column: int, value: object = "", **details: Any) -> None:
        """Records a fault in one cell. The rule's texts may name the `row` and the `column`."""
        name = self.header.names[column]
        at = self.at(row, column)
        self.findings.add(self.bound(rule), at, value=value, row=int(row), column=name, **details)

    def bound(self, rule: Rule) -> Rule:
        return replace(rule, standard=self.standard) if self.standard else rule

    def _workbook_rows(self, workbook: Workbook) -> Iterator[tuple[int, list[str]]]:
        return islice(enumerate(workbook.rows(self.header.sheet), start=1), self.header.row, None)

    def _text_rows(self) -> Iterator[tuple[int, list[str]]]:
        """Runs one row ahead, to know the last when it comes."""
        width = len(self.header.names)
        widths: set[int] = set()
        count = 0
        with open_text(self.source, self.findings) as text:
            numbered = enumerate(split_rows(text.lines(), self.header.delimiter), start=1)
            rows = islice(numbered, self.header.row, None)
            held = next(rows, None)
            if held is None:
                return
            for following in rows:
                if len(held[1]) > 1:
                    widths.add(min(len(held[1]), width))
                    count += 1
                yield held
                held = following
        if not text.ended and any(map(str.strip, held[1])):
            enough = self.shape.by_program or count >= ROWS_THAT_SET_A_WIDTH
            usual = widths.pop() if len(widths) == 1 and enough else 0
            self._check_unended(held[0], len(held[1]), usual)
        yield held

    def _check_unended(self, row: int, cells: int, usual: int) -> None:
        width = len(self.header.names)
        if cells < max(usual, self.shape.least_cells):
            raise BadData(CUT_OFF.finding({"row": row}, row=row, cells=cells, columns=width))
        if self.shape.by_program or cells < (usual or width):
            self.findings.add(MAYBE_CUT_OFF, {"row": row}, row=row)

    def _fitted(self, row: int, cells: list[str], width: int) -> list[str]:
        if len(cells) < width:
            if self.shape.by_program and len(cells) < self.shape.least_cells:
                self.findings.add(SHORT_ROW, {"row": row}, row=row, cells=len(cells), columns=width)
            return cells + [""] * (width - len(cells))
        filled = filled_width(cells)
        if filled > width and self.shape.extra_cells is None:
            return [*cells[: width - 1], "\t".join(cells[width - 1 : filled])]
        if filled > width and self.shape.extra_cells:
            self.findings.add(
                self.bound(self.shape.extra_cells),
                {"row": row},
                value=cells[filled - 1],
                row=row,
                cells=filled,
                columns=width,
                separators=DELIMITERS.get(self.header.delimiter, "separators"),
            )
        return cells[:width]


def open_table(source: Source, findings: Findings, score: HeaderScore | None = None) -> Table:
    """The header is the row, of any sheet, that `score` rates highest; else the first widest one."""
    with source.open() as stream:
        start = stream.read(HEAD_BYTES) + stream.readline(MAX_HEADER_BYTES)
    workbook = Workbook(source) if is_workbook(start) else None
    headers = headers_in_workbook(workbook) if workbook else headers_in_text(decode_head(start))
    header = best_header(headers, score)
    if header is None or not header.names:
        raise BadData(NO_TABLE.finding())
    if score and score(header):
        rivals = {other.sheet: None for other in headers if score(other) == score(header)}
        for sheet in rivals:
            if sheet != header.sheet:
                findings.add(OTHER_SHEET, value=sheet, read=header.sheet)
    return Table(source, header, findings, workbook)
