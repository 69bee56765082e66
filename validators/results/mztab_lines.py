"""The line structure that mzTab 1.0 and mzTab-M share: metadata, then tables with a header each."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from validators.findings import BadData, Findings, Rule, Severity
from validators.results.bookkeeping import Bookkeeping
from validators.text import Text

METADATA = "MTD"
COMMENT = "COM"
ROW_PREFIXES = {"PRH": "PRT", "PEH": "PEP", "PSH": "PSM", "SMH": "SML", "SFH": "SMF", "SEH": "SME"}

_FIRST_METADATA = re.compile(r'"?MTD"?([\t,;])', re.I)

CUT_OFF = Rule(
    "mztab.cut-off",
    Severity.ERROR,
    "The file is cut off: it ends at line {line:,}, {where}.",
    "The export or a copy was interrupted. Compare its size with the original's, or export it again.",
)
NO_HEADER = Rule(
    "mztab.no-header",
    Severity.ERROR,
    "Line {line:,} is a {value} row, but no header line for such rows comes before it.",
    "Without its header the table cannot be read. Export the file again.",
)
BROKEN_ROW = Rule(
    "mztab.broken-row",
    Severity.ERROR,
    "Line {line:,} stands among the tables but is no row of one: {value}",
    "The file was damaged, or a cell holds a line break. Export it again.",
)
STRAY_LINE = Rule(
    "mztab.stray-line",
    Severity.WARNING,
    "Line {line:,} starts with neither MTD nor COM, and was passed over: {value}",
    "Start it with COM and a tab if it is a comment.",
)
ROW_WIDTH = Rule(
    "mztab.row-width",
    Severity.WARNING,
    "The {value} row on line {line:,} has {found} cells, and its header {expected}.",
    "Values may stand under the wrong column. Every cell needs a value, or the word null.",
)
NOT_TABS = Rule(
    "mztab.separator",
    Severity.WARNING,
    "The cells are separated by “{value}”, where mzTab requires tabs.",
    "It was read all the same, but other programs will refuse it. Save it as tab-delimited text.",
)


class Row(NamedTuple):
    prefix: str
    columns: Mapping[str, int]
    cells: list[str]

    def get(self, column: str) -> str:
        """Takes a name in lower case. Nothing for `null`, or where there is no such cell."""
        place = self.columns.get(column, len(self.cells))
        value = self.cells[place].strip() if place < len(self.cells) else ""
        return "" if value.lower() == "null" else value


_METADATA_COLUMNS = {"key": 1, "value": 2}


class Lines:
    """Yields the rows of metadata (with the columns `key` and `value`) and of the tables."""

    def __init__(
        self, text: Text, findings: Findings, books: Bookkeeping, required: Mapping[str, tuple[str, ...]]
    ) -> None:
        self._text = text
        self._findings = findings
        self._books = books
        self._required = required
        self._separator = ""
        self._widths: dict[str, int] = {}
        self._last_width = 0
        self._unfinished = ""  # where the file was cut, should the line just read be its last and unended
        self.tables: dict[str, dict[str, int]] = {}
        self.counts: Counter[str] = Counter()

    def __iter__(self) -> Iterator[Row]:
        for number, line in enumerate(self._text.lines(), start=1):
            self._books.line, self._unfinished = number, ""
            if (cells := self._cells(line)) and (row := self._read(cells, number)):
                yield row
        if not self.tables:
            raise self.cut_off("before any table begins")
        if self._unfinished and not self._text.ended:
            raise self.cut_off(self._unfinished)
        self._books.line = 0

    def cut_off(self, where: str) -> BadData:
        line = self._text.line_count
        return BadData(CUT_OFF.finding({"line": line}, line=line, where=where))

    def _cells(self, line: str) -> list[str]:
        if not self._separator and (first := _FIRST_METADATA.match(line)):
            self._separator = first[1]
            if self._separator != "\t":
                self._findings.add(NOT_TABS, value=self._separator)
        cells = _split(line, self._separator or "\t")
        while cells and not cells[-1].strip():  # spreadsheets pad rows
            cells.pop()
        return cells

    def _read(self, cells: list[str], number: int) -> Row | None:
        prefix = cells[0].strip().upper()
        if prefix in self.tables:
            self._check_width(prefix, len(cells), number)
            self.counts[prefix] += 1
            return Row(prefix, self.tables[prefix], cells)
        if prefix == METADATA:
            return Row(prefix, _METADATA_COLUMNS, cells)
        if prefix in ROW_PREFIXES:
            self._begin_table(ROW_PREFIXES[prefix], cells)
        elif prefix in ROW_PREFIXES.values():
            raise BadData(NO_HEADER.finding({"line": number}, value=prefix, line=number))
        elif not prefix.startswith(COMMENT):
            self._stray(cells, number)
        return None

    def _begin_table(self, prefix: str, cells: list[str]) -> None:
        columns = self.tables[prefix] = {cell.strip().lower(): place for place, cell in enumerate(cells)}
        self._widths[prefix] = self._last_width = len(cells)
        missing = [column for column in self._required.get(prefix, ()) if column not in columns]
        for column in missing:
            self._books.required(None, f"column {column} of the {prefix} table")
        self._unfinished = "in a header line that no row follows"

    def _check_width(self, prefix: str, found: int, number: int) -> None:
        expected = self._widths[prefix]
        if found != expected:
            self._findings.add(
                ROW_WIDTH, {"line": number}, value=prefix, line=number, found=found, expected=expected
            )
        # Some programs write every row short, so a cut shows against the row above too.
        if found < min(expected, self._last_width):
            self._unfinished = "in the middle of a row"
        self._last_width = found

    def _stray(self, cells: list[str], number: int) -> None:
        self._unfinished = "in the middle of a row"
        if len(cells) > 1 or len(cells[0]) > 2 or number < self._text.line_count or self._text.ended:
            rule = BROKEN_ROW if self.tables else STRAY_LINE
            self._findings.add(rule, {"line": number}, value=" ".join(cells[:5]), line=number)


def _split(line: str, separator: str) -> list[str]:
    """mzTab has no quoting, but a spreadsheet that saved it may have added some."""
    if line.startswith('"') or f'{separator}"' in line:
        try:
            return next(csv.reader([line], delimiter=separator, strict=True))
        except csv.Error:
            pass
    return line.split(separator)
