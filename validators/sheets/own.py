"""Reads our own sheets: any table whose headers name fields. Templates are one way to lay them out."""

import re
from collections.abc import Collection, Iterator, Mapping
from difflib import get_close_matches
from functools import cache

from validators.findings import Findings, Location, Rule, Severity
from validators.reading import Reading
from validators.sheets.sidecar import Tab, keep_rows, tables_like
from validators.sheets.signatures import CHINESE_HEADERS, KEY_FIELDS, LINK_FIELDS, PROJECT_HEADERS
from validators.sheets.statements import ColumnReader, Statement, cleaners
from validators.standards import core_fields as core
from validators.standards import shared_fields as shared
from validators.standards.fields import Field
from validators.standards.registry import FIELDS, VERSIONS
from validators.study import Level, Origin
from validators.tables.headers import NEAR_ENOUGH, Header, key_of
from validators.tables.table import Table, open_table

HELP_MARK = "# Help:"
_HELP = re.compile(rf"(?:{HELP_MARK} )?(?:Required|Recommended|Optional)\b.*\.")
LISTS_TAB = "Lists"
# A text file has no way to mark a cell as text but a quotation mark, which is taken off again.
FORMULA_START = re.compile(r"'*[=+\-@＝＋－＠]")
# A workbook needs the mark only where the table reader would unwrap `="007"`.
WRAPPED_TEXT = re.compile(r"'*=\"")
_OTHER_HEADERS = {
    shared.FILE_PATH: ("File name", "Path", "Raw file", "Data file"),
    core.SAMPLE_NAME: ("Sample",),
    core.METHOD_NAME: ("Method",),
    core.EXPERIMENT_TITLE: ("Experiment",),
    core.RUN_NAME: ("Run",),
    core.SPECIES: ("Organism",),
    core.TECHNICAL_REPLICATE: ("Replicate",),
}

MISSPELT_HEADER = Rule(
    "sheet.misspelt-header",
    Severity.ERROR,
    "There is no field “{value}”. Did you mean “{meant}”?",
    "Correct the heading to “{meant}”.",
)
UNKNOWN_HEADER = Rule(
    "sheet.unknown-header",
    Severity.WARNING,
    "There is no field “{value}”, so what it holds was not read.{suggestion}",
    "The template has the names of all fields.",
)
REPEATED_HEADER = Rule(
    "sheet.repeated-header",
    Severity.ERROR,
    "“{value}” stands for {label}, as another heading does.",
    "Keep one of the two.",
)


def read(reading: Reading) -> None:
    """Its cells are checked when the project is judged, since terms depend on the vocabularies at hand."""
    tabs = keep_rows(
        reading, *own_tables(open_table(reading.source, Findings(), names_fields), reading.findings)
    )
    reading.facts["rows"] = sum(not _is_help(cells) for tab in tabs for _, cells in tab.rows)


def names_fields(header: Header) -> int:
    if header.has(*PROJECT_HEADERS):
        return len(_fields_by_header())
    return len(_fields_by_header().keys() & set(header.keys))


def own_tables(first: Table, findings: Findings) -> list[Table]:
    return [table for table in tables_like(first, names_fields, findings) if table.header.sheet != LISTS_TAB]


def unescaped(tab: Tab) -> Tab:
    """Without the quotation marks that kept cells from being taken for formulas."""
    escaped = WRAPPED_TEXT if tab.header.sheet else FORMULA_START
    rows = [(number, [_unescaped(cell, escaped) for cell in cells]) for number, cells in tab.rows]
    return Tab(tab.header, rows)


def own_statements(
    tab: Tab, sheet: str, required: Collection[Field], findings: Findings
) -> Iterator[Statement]:
    rows = [(number, cells) for number, cells in tab.rows if not _is_help(cells)]
    read_rows = _project_rows if tab.header.has(*PROJECT_HEADERS) else _record_rows
    return read_rows(Tab(tab.header, rows), sheet, required, findings)


def _is_help(cells: list[str]) -> bool:
    """The column with the mark may have been moved, or deleted."""
    return cells[0].startswith(HELP_MARK) or all(map(_HELP.fullmatch, filter(None, cells)))


def _record_rows(
    tab: Tab, sheet: str, required: Collection[Field], findings: Findings
) -> Iterator[Statement]:
    fields: dict[int, Field] = {}
    headers: dict[tuple[Level, str], str] = {}
    top = Origin(sheet, tab.header.row, tab.header.sheet).at(Level.PROJECT, "")
    for column, name in enumerate(tab.header.names):
        at: Location = {**top, "column": name}
        if field := name and _field_named(name, at, required, findings):
            if (field.level, field.key) in headers:
                findings.add(REPEATED_HEADER, at, value=name, label=field.label)
            headers[field.level, field.key] = name
            fields[column] = field
    readers = {
        column: ColumnReader(fields[column], findings, clean)
        for column, clean in cleaners(fields, tab.rows).items()
    }
    for number, cells in tab.rows:
        statement = Statement(Origin(sheet, number, tab.header.sheet, headers))
        for column, reader in readers.items():
            if cells[column]:
                statement.read(cells[column], reader)
        yield statement


def _project_rows(
    tab: Tab, sheet: str, required: Collection[Field], findings: Findings
) -> Iterator[Statement]:
    label, value = (tab.header.keys.index(key_of(name)) for name in PROJECT_HEADERS)
    for number, cells in tab.rows:
        origin = Origin(sheet, number, tab.header.sheet)
        if field := cells[value] and _field_named(
            cells[label], origin.at(Level.PROJECT, ""), required, findings
        ):
            statement = Statement(origin)
            statement.read(cells[value], ColumnReader(field, findings))
            yield statement


def _field_named(name: str, at: Location, required: Collection[Field], findings: Findings) -> Field | None:
    fields = _fields_by_header()
    if field := fields.get(key_of(name)):
        return field
    meant = next((fields[key] for key in get_close_matches(key_of(name)[:100], fields, 1, NEAR_ENOUGH)), None)
    if meant and (meant in KEY_FIELDS or meant in required):
        findings.add(MISSPELT_HEADER, at, value=name, group=meant.label, meant=meant.label)
    else:
        findings.add(
            UNKNOWN_HEADER, at, value=name, suggestion=f" Did you mean “{meant.label}”?" if meant else ""
        )
    return None


def _unescaped(cell: str, escaped: re.Pattern[str]) -> str:
    return cell[1:] if cell.startswith("'") and escaped.match(cell) else cell


@cache
def _fields_by_header() -> Mapping[str, Field]:
    """A field is known by its label, its key, and each standard's name for it. Labels win."""
    fields = [*(field for by_key in FIELDS.values() for field in by_key.values()), *LINK_FIELDS]
    names = [(field.key, field) for field in fields if field not in KEY_FIELDS]
    names += [
        (name, use.field)
        for standard in VERSIONS
        for use in standard.requirements
        for name in (use.header, use.identifier, use.chinese, use.field.label + use.chinese)
    ]
    names += [
        (name, field)
        for field, others in (*_OTHER_HEADERS.items(), *CHINESE_HEADERS.items())
        for name in others
    ]
    names += [(field.label, field) for field in fields]
    return {key_of(name): field for name, field in names if name}
