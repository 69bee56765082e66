"""A sheet's rows, kept with its inspection so that every judgement can read them."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Self

from validators.checked import Sidecars
from validators.findings import BadData, Findings, Rule, Severity
from validators.limits import limits
from validators.reading import Reading
from validators.tables.headers import Header, HeaderScore, best_header, headers_in_workbook
from validators.tables.table import Table

TABS_SIDECAR = "sheet.json"
MAX_CHARACTERS = 60_000_000
CELL_OVERHEAD = 4  # an empty cell costs memory too

TOO_MANY_ROWS = Rule(
    "limit.manifest-rows",
    Severity.ERROR,
    "The sheet has more than {limit:,} rows, which is the limit.",
    "Split it into several sheets.",
)
TOO_MUCH_TEXT = Rule(
    "limit.manifest-text",
    Severity.ERROR,
    "The sheet's cells come to more than {limit:,} characters, which is the limit.",
    "Delete the columns that hold no metadata, or split it into several sheets.",
)


@dataclass(frozen=True, slots=True)
class Tab:
    """One table of metadata: a text file, or a tab of a workbook. Each row comes with its number."""

    header: Header
    rows: list[tuple[int, list[str]]]

    def to_json(self) -> list[Any]:
        return [self.header.names, self.header.row, self.header.delimiter, self.header.sheet, self.rows]

    @classmethod
    def from_json(cls, data: list[Any]) -> Self:
        names, *place, rows = data
        return cls(Header(tuple(names), *place), rows)


def tables_like(first: Table, score: HeaderScore, findings: Findings) -> list[Table]:
    """The table, or that of every tab of its workbook whose header scores."""
    if first.workbook is None or len(first.workbook.sheets) == 1:
        return [replace(first, findings=findings)]
    rows = headers_in_workbook(first.workbook)
    headers = (best_header([row for row in rows if row.sheet == tab], score) for tab in first.workbook.sheets)
    return [
        replace(first, header=header, findings=findings) for header in headers if header and score(header)
    ]


def read_tabs(tables: Iterable[Table]) -> list[Tab]:
    """Bounded, since whoever judges or imports a sheet holds all of its rows."""
    tabs, rows, characters = [], 0, 0
    for table in tables:
        tabs.append(Tab(table.header, []))
        for row in table.rows():
            rows += 1
            characters += sum(map(len, row.cells)) + CELL_OVERHEAD * len(row.cells)
            if rows > limits().max_manifest_rows:
                raise BadData(TOO_MANY_ROWS.finding(limit=limits().max_manifest_rows))
            if characters > MAX_CHARACTERS:
                raise BadData(TOO_MUCH_TEXT.finding(limit=MAX_CHARACTERS))
            tabs[-1].rows.append((row.number, row.cells))
    return tabs


def keep_rows(reading: Reading, *tables: Table) -> list[Tab]:
    tabs = read_tabs(tables)
    (reading.sidecars / TABS_SIDECAR).write_text(json.dumps([tab.to_json() for tab in tabs]))
    return tabs


def kept_tabs(sidecars: Sidecars) -> list[Tab]:
    path = sidecars.get(TABS_SIDECAR)
    return [Tab.from_json(kept) for kept in json.loads(path.read_bytes())] if path else []
