"""What one row says, whichever kind of sheet it is in, and the cleaning of its cells."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from validators.findings import Findings, Location, Rule, Severity
from validators.standards.fields import Field, FieldType, InvalidValue
from validators.study import Level, Origin
from validators.tables.numbers import UNKNOWN_MARK, marks_shown

INVALID_CELL = Rule(
    "sheet.invalid-value",
    Severity.ERROR,
    "“{value}” in row {row:,} will not do for {column}.",
    "{problem}",
)


@dataclass(slots=True)
class Statement:
    """Values for at most one record of each level. Those records belong together."""

    origin: Origin
    values: defaultdict[Level, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))
    # Of the values that came from elsewhere than the rest.
    other_origins: dict[tuple[Level, str], Origin] = field(default_factory=dict)
    faulty: tuple[Field, ...] = ()  # those whose cells were reported, and are left out
    path: str = ""  # of the project's file that the row names, once that is found
    names_a_part: bool = False  # of that file, such as its .wiff.scan

    def say(self, of: Field, value: str) -> None:
        if value:
            self.values[of.level][of.key] = value

    def read(self, cell: str, reader: "ColumnReader") -> None:
        self.say(reader.field, reader.read(cell, self.origin))
        if reader.refused(cell):
            self.faulty += (reader.field,)

    def get(self, of: Field) -> str:
        return self.values[of.level].get(of.key, "")

    def take(self, of: Field) -> str:
        return self.values[of.level].pop(of.key, "")

    def at(self, of: Field) -> Location:
        return self.origin.at(of.level, of.key)

    def heading(self, of: Field) -> str:
        """Nothing if the sheet has no column for the field."""
        return self.at(of).get("column", "")


def cleaners(
    fields: Mapping[int, Field], rows: Sequence[tuple[int, list[str]]]
) -> dict[int, Callable[[str], str]]:
    """For each column. Numbers are read with the decimal mark that the table shows, if it shows one."""
    numeric = [column for column, of in fields.items() if of.type is FieldType.NUMBER]
    marks = marks_shown({cells[column] for _, cells in rows for column in numeric})
    mark = marks.pop() if len(marks) == 1 else UNKNOWN_MARK
    return {
        column: partial(of.clean_number, decimal_mark=mark) if column in numeric else of.clean
        for column, of in fields.items()
    }


class ColumnReader:
    """Cleans one column's cells, each distinct one once."""

    def __init__(
        self,
        of: Field,
        findings: Findings,
        clean: Callable[[str], str] | None = None,
        rule: Rule = INVALID_CELL,
    ) -> None:
        self.field = of
        self._findings = findings
        self._clean = clean or of.clean
        self._rule = rule
        self._cleaned: dict[str, str] = {"": ""}

    def read(self, cell: str, origin: Origin) -> str:
        """Nothing for a cell that is empty, or that has been reported as invalid."""
        cleaned = self._cleaned.get(cell)
        if cleaned is None:
            try:
                cleaned = self._cleaned[cell] = self._clean(cell)
            except InvalidValue as problem:
                self._report(cell, origin, problem)
        return cleaned or ""

    def refused(self, cell: str) -> bool:
        """Of a cell that has been read."""
        return cell not in self._cleaned

    def _report(self, cell: str, origin: Origin, problem: InvalidValue) -> None:
        at = origin.at(self.field.level, self.field.key)
        column = at.get("column", self.field.label)
        group = f"{origin.file}/{origin.tab}/{column}"
        self._findings.add(
            self._rule, at, value=cell, group=group, row=origin.row, column=column, problem=problem
        )
