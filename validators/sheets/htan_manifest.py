"""Reads HTAN's five manifests. What concerns other files is judged with the project."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from validators.findings import Findings, Location, Rule, Severity
from validators.reading import Reading
from validators.sheets.sidecar import Tab, keep_rows, tables_like
from validators.sheets.signatures import is_htan_manifest
from validators.sheets.statements import ColumnReader, Statement, cleaners
from validators.standards.core_fields import SAMPLE_NAME, SPECIES
from validators.standards.definition import Case
from validators.standards.fields import OTHER, Field, InvalidValue, choose, split_values
from validators.standards.htan import attributes as htan
from validators.standards.htan.attributes import Column
from validators.standards.htan.manifests import Manifests
from validators.study import Level, Origin
from validators.tables.headers import Header, key_of
from validators.tables.numbers import is_missing
from validators.tables.table import Table, open_table

ATLAS_SPECIES = "Homo sapiens"
_ALL_HEADERS = {key_of(column.header) for columns in htan.COLUMNS.values() for column in columns}
_DERIVED = (htan.COMPONENT, htan.FORMAT, htan.PARENT_FILES, htan.PARENT_BIOSPECIMENS)
_LEVEL_IN_PATH = re.compile(r"level[ _-]?([234])(?!\d)", re.IGNORECASE)

OTHER_COMPONENT = Rule(
    "htan.component",
    Severity.ERROR,
    "The Component in row {row:,} is “{value}”, which is no manifest of mass spectrometry.",
    f"Use one of {', '.join(map(htan.component_of, htan.LEVELS))}.",
    htan.ID,
)
MIXED_COMPONENTS = Rule(
    "htan.mixed-components",
    Severity.WARNING,
    "The manifest mixes {value}, and HTAN takes one Component in each.",
    "Each row was read as its own Component says. The exported manifests keep the levels apart.",
    htan.ID,
)
MISSING_COLUMN = Rule(
    "htan.missing-column",
    Severity.ERROR,
    "The required column “{value}” is missing.",
    "Add it. If it is there under another heading, use HTAN's.",
    htan.ID,
)
MISSPELT_COLUMN = Rule(
    "htan.misspelt-column",
    Severity.ERROR,
    "The required column “{meant}” is missing; “{value}” looks like a misspelling of it.",
    "Correct the heading to “{meant}”.",
    htan.ID,
)
REPEATED_COLUMN = Rule(
    "htan.repeated-column",
    Severity.ERROR,
    "The manifest has more than one column “{value}”.",
    "Keep one of them.",
    htan.ID,
)
NO_PROTOCOL_LINK = Rule(
    "htan.no-protocol-link",
    Severity.WARNING,
    "No Protocol Link is given. Some copies of the standard leave it out, but HTAN's model requires it.",
    "Add a protocols.io id or a DOI link under “Protocol Link”.",
    htan.ID,
)
EMPTY_CELL = Rule(
    "htan.empty-cell",
    Severity.ERROR,
    "Row {row:,} has no {value}, which is required.",
    "Fill it in. {help}",
    htan.ID,
)
INVALID_CELL = Rule(
    "htan.invalid-value",
    Severity.ERROR,
    "“{value}” in row {row:,} is not a valid {column}.",
    "{problem}",
    htan.ID,
)
NO_ROWS = Rule(
    "htan.no-rows",
    Severity.ERROR,
    "The manifest has its headings, but no rows.",
    "Add a row for each file, or leave this manifest out.",
    htan.ID,
)


def read(reading: Reading) -> None:
    first = replace(open_table(reading.source, Findings(), is_htan_manifest), standard=htan.ID)
    tabs = keep_rows(reading, *manifest_tables(first, reading.findings))
    levels: dict[str, None] = {}
    for tab in tabs:
        manifest = Manifest(tab, "", reading.findings, whole=True)
        manifest.statements()
        levels |= manifest.stated_levels
    rows = sum(len(tab.rows) for tab in tabs)
    reading.facts.update(rows=rows, components=[*map(htan.component_of, levels)])


def manifest_tables(first: Table, findings: Findings) -> list[Table]:
    """A workbook may have a tab for each level, some unused, and one that lists valid values."""
    tables = tables_like(first, is_htan_manifest, findings)
    if len(tables) == 1:
        return tables
    return list(filter(_names_files, tables)) or tables[:1]


def _names_files(table: Table) -> bool:
    names = (htan.FILENAME.header, htan.OWN_ID.header)
    places = [place for name in names for place in table.header.find_all(name)]
    return any(row.cells[place] for row in table.quiet().rows() for place in places)


class Manifest:
    """A `whole` one must have every required cell; an import may mention only some."""

    def __init__(self, tab: Tab, sheet: str, findings: Findings, *, whole: bool) -> None:
        self._tab = tab
        self._sheet = sheet
        self._findings = findings
        self._whole = whole
        self.stated_levels: dict[str, None] = {}
        self.faulty: set[Field] = set()

    def statements(self) -> list[Statement]:
        if not self._tab.rows:
            self._findings.add(NO_ROWS)
        by_level: dict[str, list[tuple[int, list[str]]]] = {}
        for row in self._tab.rows:
            if (level := self._level_of(*row)) is not None:
                by_level.setdefault(level, []).append(row)
        if len(self.stated_levels) > 1:
            self._findings.add(MIXED_COMPONENTS, value=" and ".join(self.stated_levels))
        return [statement for level, rows in by_level.items() for statement in self._read(level, rows)]

    def _level_of(self, number: int, cells: list[str]) -> str | None:
        """None for a row of another assay. Empty where only its parents can tell Levels 2 to 4 apart."""
        header = self._tab.header
        component, filename = (header.find(column.header) for column in (htan.COMPONENT, htan.FILENAME))
        if component is None or not cells[component]:
            hint = _LEVEL_IN_PATH.search("" if filename is None else cells[filename])
            return _level_by_columns(header) or (f"Level {hint[1]}" if hint else "")
        try:
            level = htan.FILE_LEVEL.clean(cells[component])
        except InvalidValue:
            at = self._at(number, htan.COMPONENT.header)
            self._findings.add(OTHER_COMPONENT, at, value=cells[component], row=number)
            return None
        self.stated_levels[level] = None
        return level

    def _read(self, level: str, rows: Sequence[tuple[int, list[str]]]) -> Iterator[Statement]:
        places = self._find_columns(htan.COLUMNS[level or htan.LEVEL_2][1:])
        headers = {(column.field.level, column.field.key): column.header for column in places}
        clean = cleaners({place: column.field for column, place in places.items()}, rows)
        clean |= {
            place: partial(choose, choices=one.valid_values)
            for one, place in places.items()
            if one.valid_values
        }
        readers = [
            (place, column, ColumnReader(column.field, self._findings, clean[place], INVALID_CELL))
            for column, place in places.items()
        ]
        for number, cells in rows:
            statement = Statement(Origin(self._sheet, number, self._tab.header.sheet, headers))
            statement.say(htan.FILE_LEVEL, level)
            for place, column, reader in readers:
                if cells[place].strip(",; ") and (column.required or not is_missing(cells[place])):
                    statement.read(cells[place], reader)
                else:
                    self._lacks(column, number)
            yield statement

    def _find_columns(self, columns: Sequence[Column]) -> dict[Column, int]:
        header = self._tab.header
        unknown = Header(tuple(name for name in header.names if key_of(name) not in _ALL_HEADERS))
        places = {}
        for column in columns:
            found = header.find_all(column.header)
            if len(found) > 1:
                self._findings.add(REPEATED_COLUMN, self._at(header.row, column.header), value=column.header)
            if found:
                places[column] = found[0]
            elif column.required and (near := unknown.nearest(column.header)) is not None:
                name = unknown.names[near]
                self.faulty.add(column.field)
                self._findings.add(
                    MISSPELT_COLUMN, self._at(header.row, name), value=name, group=name, meant=column.header
                )
            else:
                self._lacks(column, header.row)
        return places

    def _lacks(self, column: Column, row: int) -> None:
        if not column.required or not (self._whole or column is htan.FILENAME):
            return
        self.faulty.add(column.field)
        if column is htan.PROTOCOL:
            rule = NO_PROTOCOL_LINK
        else:
            rule = MISSING_COLUMN if row == self._tab.header.row else EMPTY_CELL
        at = self._at(row, column.header)
        # The help of these fields is for the forms, where they follow from other values if left empty.
        advice = "" if column in _DERIVED else column.field.help
        self._findings.add(rule, at, value=column.header, group=column.header, row=row, help=advice)

    def _at(self, row: int, column: str) -> Location:
        return {**Origin(self._sheet, row, self._tab.header.sheet).at(Level.FILE, ""), "column": column}


def adapt_to_project(statements: Sequence[Statement], case: Case) -> None:
    """Drops what follows from the project already, and gives each new run its biospecimen as a sample."""
    manifests = Manifests(case)
    samples = {sample.get(htan.BIOSPECIMEN_IDS.key): sample for sample in case.tree.study.samples}
    narrowed = [column for column in htan.COLUMNS[htan.LEVEL_1] if OTHER in column.valid_values]
    for statement in statements:
        is_level_1 = statement.get(htan.FILE_LEVEL) == htan.LEVEL_1
        for column in (*_DERIVED, *(one for one in narrowed if statement.get(one.field) == OTHER)):
            if (said := statement.get(column.field)) and said == manifests.value(statement.path, column):
                statement.take(column.field)
        if not is_level_1:
            continue
        sample = next(iter(case.tree.samples_of(statement.path)), None)
        if sample is None:
            ids = statement.take(htan.PARENT_BIOSPECIMEN_IDS)
            sample = samples.get(ids) if ids else None
            name = ", ".join(split_values(ids)) or statement.path
            statement.say(SAMPLE_NAME, sample.id if sample else name[: SAMPLE_NAME.max_length])
            statement.say(htan.BIOSPECIMEN_IDS, ids)
        if not (sample and (sample.get(SPECIES.key) or sample.members)):
            statement.say(SPECIES, ATLAS_SPECIES)


def _level_by_columns(header: Header) -> str:
    if not header.has(htan.PARENT_FILES.header):
        processed = any(
            header.has(column.header)
            for column in htan.COLUMNS[htan.LEVEL_2]
            if column.field is htan.ASSAY_CATEGORY
        )
        return "" if processed else htan.LEVEL_1
    auxiliary = {key_of(column.header) for column in htan.COLUMNS[htan.AUXILIARY]}
    return htan.AUXILIARY if auxiliary.issuperset(_ALL_HEADERS.intersection(header.keys)) else ""
