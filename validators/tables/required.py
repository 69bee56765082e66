"""Columns, cells and rows that a table must have."""

from collections.abc import Sequence
from typing import Any

from validators.findings import Location, Rule, Severity
from validators.tables.columns import Column
from validators.tables.table import Table

MISSING_COLUMN = Rule(
    "table.missing-column",
    Severity.ERROR,
    "The required column “{value}” is missing.",
    "Add a column headed “{value}”.",
)
MISNAMED_COLUMN = Rule(
    "table.misnamed-column",
    Severity.ERROR,
    "The required column “{wanted}” is missing, but there is one headed “{value}”.",
    "If that is the one, rename it “{wanted}”.",
)
REPEATED_COLUMN = Rule(
    "table.repeated-column",
    Severity.ERROR,
    "There are {columns} columns for “{value}”, so it is unclear which one counts.",
    "Keep one, and remove or rename the others.",
)
EMPTY_CELL = Rule(
    "table.empty-cell",
    Severity.ERROR,
    "Row {row:,} has no value for “{column}”, which every row needs.",
    "Fill in the cell. If the row is only a note, remove it.",
)
NO_ROWS = Rule(
    "table.no-rows",
    Severity.WARNING,
    "The table has a header but no rows.",
    "Check that the export finished, and that this is the file you meant.",
)


def require(table: Table, column: Column) -> int | None:
    """The column's position. A misnamed one is reported and used, so that its cells are checked too."""
    header = table.header
    found, meant = column.find_all(header), column.meant(header)
    if meant is None:
        report_header(table, MISSING_COLUMN, column.name, group=column.name)
    elif not found:
        report_header(table, MISNAMED_COLUMN, header.names[meant], group=column.name, wanted=column.name)
    elif len({header.keys[position] for position in found}) < len(found):
        report_header(table, REPEATED_COLUMN, column.name, columns=len(found))
    return meant


def report_header(table: Table, rule: Rule, name: str, *, group: str = "", **details: Any) -> None:
    at: Location = {"row": table.header.row, "column": name}
    table.findings.add(table.bound(rule), at, value=name, group=group, **details)


def present(columns: Sequence[int | None]) -> list[int]:
    """Each once, without those that the table lacks."""
    return [column for column in dict.fromkeys(columns) if column is not None]
