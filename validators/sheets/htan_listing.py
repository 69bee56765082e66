"""Which row of HTAN's manifests describes each data file, where several name it."""

from collections.abc import Iterator, Sequence
from typing import Any

from validators.findings import Findings, Rule, Severity
from validators.sheets.statements import Statement
from validators.standards import shared_fields as shared
from validators.standards.htan import attributes as htan
from validators.study import Origin

REPEATED_FILE = Rule(
    "htan.repeated-file",
    Severity.ERROR,
    "{value} is listed twice, with different values under “{column}”: in {earlier}, and in {later}.",
    "Keep one row for each file. Several parents go in one cell, with commas between them.",
    htan.ID,
)
ROW_OF_A_PART = Rule(
    "htan.row-of-a-part",
    Severity.WARNING,
    "{later} is about a part of {value}, which has a row of its own. Only that row was read.",
    "IonDock keeps the parts as one file, with one HTAN id. Name that id as a parent, not the part's.",
    htan.ID,
)

_COLUMNS = {column.field: column.header for columns in htan.COLUMNS.values() for column in columns}


class Listing:
    """Over all the manifests of a project."""

    def __init__(self) -> None:
        self._rows: dict[str, tuple[Origin, list[str]]] = {}

    def first_mentions(self, statements: Sequence[Statement], findings: Findings) -> Iterator[Statement]:
        for statement in sorted(statements, key=lambda one: one.names_a_part):
            if not statement.path:
                continue
            said = list(map(statement.get, _COLUMNS))
            if statement.path not in self._rows:
                self._rows[statement.path] = statement.origin, said
                yield statement
                continue
            earlier, held = self._rows[statement.path]
            details: dict[str, Any] = {"value": statement.path, "earlier": earlier, "later": statement.origin}
            differing = [
                field
                for field, one, other in zip(_COLUMNS, held, said, strict=True)
                if one and other and one != other
            ]
            if statement.names_a_part:
                findings.add(ROW_OF_A_PART, statement.at(shared.FILE_PATH), **details)
            elif differing:
                findings.add(
                    REPEATED_FILE, statement.at(differing[0]), column=_COLUMNS[differing[0]], **details
                )
