"""A sheet's rows, kept with its inspection so that every judgement can read them."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from validators.checked import Sidecars
from validators.findings import BadData, Rule, Severity
from validators.limits import limits
from validators.reading import Reading
from validators.tables.headers import Header
from validators.tables.table import Table

TABS_SIDECAR = "sheet.json"

TOO_MANY_ROWS = Rule(
    "limit.manifest-rows",
    Severity.ERROR,
    "The sheet has more than {limit:,} rows, which is the limit.",
    "Split it into several sheets.",
)


@dataclass(frozen=True, slots=True)
class Tab:
    """One table of metadata: a text file, or a tab of a workbook. Each row comes with its number."""

    header: Header
    rows: list[tuple[int, list[str]]]


def read_tabs(tables: Iterable[Table]) -> list[Tab]:
    room = limit = limits().max_manifest_rows
    tabs = []
    for table in tables:
        rows = [(row.number, row.cells) for row in islice(table.rows(), room + 1)]
        room -= len(rows)
        if room < 0:
            raise BadData(TOO_MANY_ROWS.finding(limit=limit))
        tabs.append(Tab(table.header, rows))
    return tabs


def keep_rows(reading: Reading, *tables: Table) -> list[Tab]:
    tabs = read_tabs(tables)
    kept = [
        [tab.header.names, tab.header.row, tab.header.delimiter, tab.header.sheet, tab.rows] for tab in tabs
    ]
    (reading.sidecars / TABS_SIDECAR).write_text(json.dumps(kept))
    return tabs


def kept_tabs(sidecars: Sidecars) -> list[Tab]:
    path = sidecars.get(TABS_SIDECAR)
    kept = json.loads(path.read_bytes()) if path else []
    return [Tab(Header(tuple(names), *place), rows) for names, *place, rows in kept]
