"""Writes a statement's values into a draft, noticing where two rows disagree."""

from collections.abc import Mapping

from validators.findings import Findings, Rule, Severity
from validators.sheets.draft import Draft, Entry
from validators.sheets.statements import Statement
from validators.standards.hierarchy import NAME_KEYS, describe
from validators.standards.registry import FIELDS

CONFLICT = Rule(
    "sheet.conflict",
    Severity.ERROR,
    "Row {row:,} gives {record} the {label} “{value}”, but {earlier} gives “{other}”.",
    "Make the rows agree. If they are about different things, give those different names.",
)


def said_by_same_sheet(entry: Entry, key: str, statement: Statement) -> bool:
    earlier = entry.origins.get(key)
    return earlier is not None and earlier.row > 0 and earlier.file == statement.origin.file


class Writer:
    """Unless it may `overwrite`, it only fills in what is empty."""

    def __init__(self, draft: Draft, findings: Findings, *, overwrite: bool) -> None:
        self.draft = draft
        self.findings = findings
        self.overwrite = overwrite

    def write(self, entry: Entry, statement: Statement, values: Mapping[str, str] | None = None) -> None:
        """By default, the statement's values for the entry's level."""
        name_key = NAME_KEYS.get(entry.level)
        for key, text in (statement.values[entry.level] if values is None else values).items():
            held = entry.values.get(key)
            if key == name_key:
                continue
            if said_by_same_sheet(entry, key, statement):
                if held != text:
                    self.conflict(entry, statement, key, FIELDS[entry.level][key].label, text, held or "")
            elif self.overwrite or not held:
                entry.values[key] = text
                entry.origins[key] = statement.other_origins.get((entry.level, key), statement.origin)

    def conflict(
        self, entry: Entry, statement: Statement, key: str, label: str, text: str, held: str
    ) -> None:
        self.findings.add(
            CONFLICT,
            statement.origin.at(entry.level, key),
            value=text,
            group=f"{entry.level}.{key}",
            row=statement.origin.row,
            record=describe(entry.level, entry.name),
            label=label.lower() if label[1:].islower() else label,
            earlier=entry.origins[key],
            other=held,
        )
