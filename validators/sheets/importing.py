"""From a sheet to changes: one that a person imports, or those that lie among a project's files."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from validators.checked import CheckedFile
from validators.findings import BadData, Finding, Findings, Rule, Severity, has_errors
from validators.formats import SPECTRA_KINDS, Kind
from validators.grouping import place_of
from validators.sheets.changes import Changes
from validators.sheets.draft import Draft
from validators.sheets.file_names import FileFinder
from validators.sheets.htan_listing import Listing
from validators.sheets.htan_manifest import Manifest, adapt_to_project, manifest_tables
from validators.sheets.own import names_fields, own_statements, own_tables, unescaped
from validators.sheets.placing import Placer
from validators.sheets.sdrf import group_channels, sdrf_statements
from validators.sheets.sidecar import Tab, kept_tabs, read_tabs
from validators.sheets.signatures import OWN_FORMAT, is_htan_manifest
from validators.sheets.statements import Statement
from validators.sheets.writing import Writer
from validators.source import Source, extension_of
from validators.standards import gcms
from validators.standards import shared_fields as shared
from validators.standards.definition import Case, Claim, Need, Standard
from validators.standards.fields import Field
from validators.standards.htan.attributes import MANIFEST_FORMAT
from validators.standards.registry import FIELDS
from validators.study import EMPTY_STUDY, FileRecord, Level, Study
from validators.tables.headers import Header
from validators.tables.signatures import is_sdrf
from validators.tables.table import open_table

SDRF_FORMAT = "sdrf"
_PRIVATE = [field for fields in FIELDS.values() for field in fields.values() if field.private]

NOT_A_SHEET = Rule(
    "sheet.unknown-kind",
    Severity.ERROR,
    "No heading in {value} names a field, so it is no template, HTAN manifest or SDRF table.",
    "Download the template and copy your values into it, or use its headings, such as “Sample name”.",
)
CONTACT_DETAILS = Rule(
    "sheet.contact-details",
    Severity.WARNING,
    "{value} holds contact details ({labels}). If it stays among the project's files, anyone can download "
    "it and read them once the project is public.",
    "Remove it from the files, and import it with “Use a spreadsheet”, which keeps them private. "
    "“iondock submit” does so by itself.",
)
FILES_NOT_GIVEN = Rule(
    "sheet.files-not-given",
    Severity.INFO,
    "No data files were given, so the files and parents that {value} names were not looked for.",
    "Check the whole folder to have them compared.",
)


@dataclass(frozen=True, slots=True)
class SheetImport:
    """All or nothing: there are no changes while a finding is an error."""

    format: str
    changes: Changes
    findings: Sequence[Finding]


@dataclass(frozen=True, slots=True)
class Sheet:
    """A sheet's cells, not yet compared with any project. It has no format if it could not be read."""

    name: str
    format: str
    tabs: Sequence[Tab]
    findings: Sequence[Finding]


def read_sheet(path: Path, *, name: str) -> Sheet:
    findings = Findings()
    try:
        sheet_format, tabs = _open(Source(extension_of(name), {"": path}), name, findings)
    except BadData as bad:
        return Sheet(name, "", [], [*findings, bad.finding])
    return Sheet(name, sheet_format, tabs, list(findings))


def import_sheet(
    sheet: Sheet, *, files: Sequence[CheckedFile], study: Study, standards: Iterable[Standard] = ()
) -> SheetImport:
    """What the sheet would change. Its values replace the study's."""
    findings = Findings(sheet.findings)
    importer = _Importer(Case(files, (), study, as_submission=True), standards, overwrite=True)
    importer.add(sheet.format, sheet.tabs, sheet.name, findings)
    found = list(findings)
    return SheetImport(sheet.format, Changes() if has_errors(found) else importer.draft.changes(), found)


def changes_from_uploaded_sheets(
    files: Sequence[CheckedFile], study: Study, standards: Sequence[Standard]
) -> Changes:
    """What the sheets among the files add to the study. They fill gaps, and overrule nothing."""
    case = Case(files, (), study, as_submission=True)
    return (
        _read_uploaded(case, standards, Findings()).draft.changes()
        if _uploaded(case, standards)
        else Changes()
    )


def with_uploaded_sheets(case: Case, standards: Sequence[Standard], findings: Findings) -> Case:
    """The case as it is judged: its study, filled in from the sheets among its files."""
    sheets = _uploaded(case, standards)
    if not sheets:
        return case
    importer = _read_uploaded(case, standards, findings)
    has_own = any(sheet.inspection.format == OWN_FORMAT for sheet in sheets)
    entries = (entry for level in Level for entry in importer.draft.entries[level].values())
    return replace(
        case,
        study=importer.draft.study(),
        partial=case.study is None and not (has_own and case.as_submission),
        origins={(entry.level, entry.id): entry.origins for entry in entries if entry.origins},
        claims=importer.claims,
        reported=importer.reported,
    )


def sheet_formats(standards: Sequence[Standard]) -> list[str]:
    """Of the sheets that count under these standards, the most trusted first."""
    return [OWN_FORMAT, SDRF_FORMAT, *(one.manifest_format for one in standards if one.manifest_format)]


def processed_paths(files: Iterable[CheckedFile]) -> set[str]:
    """The files that are no acquisition. A GC-MS table stands for its run, as the raw file does."""
    return {
        file.path
        for file in files
        if file.inspection.kind not in SPECTRA_KINDS and file.inspection.format != gcms.TABLE
    }


def _open(source: Source, name: str, findings: Findings) -> tuple[str, list[Tab]]:
    table = open_table(source, Findings(), _as_any_sheet)
    if is_htan_manifest(table.header):
        return MANIFEST_FORMAT, read_tabs(manifest_tables(table, findings))
    if is_sdrf(table.header):
        return SDRF_FORMAT, read_tabs([replace(table, findings=findings)])
    if not names_fields(table.header):
        raise BadData(NOT_A_SHEET.finding(value=name))
    return OWN_FORMAT, read_tabs(own_tables(table, findings))


def _as_any_sheet(header: Header) -> int:
    return max(is_htan_manifest(header), is_sdrf(header), names_fields(header))


def _uploaded(case: Case, standards: Sequence[Standard]) -> list[CheckedFile]:
    """What is read first stands."""
    formats = sheet_formats(standards)
    sheets = [sheet for sheet in case.of_kind(Kind.METADATA) if sheet.inspection.format in formats]
    return sorted(sheets, key=lambda sheet: (formats.index(sheet.inspection.format), sheet.path))


def _read_uploaded(case: Case, standards: Sequence[Standard], findings: Findings) -> "_Importer":
    importer = _Importer(case, standards, overwrite=False)
    for sheet in _uploaded(case, standards):
        own_findings = Findings()
        importer.add(sheet.inspection.format, kept_tabs(sheet.sidecars), sheet.path, own_findings)
        if sheet.inspection.format == SDRF_FORMAT and not case.as_submission:
            # No standard asks for SDRF, so it binds only what is submitted.
            findings.extend(_at_most_warning(finding) for finding in own_findings)
        else:
            findings.extend(own_findings)
    if case.study and case.study.runs:  # or a sample that was renamed since would come back
        importer.draft.drop_unused()
    return importer


def _check_privacy(statements: Sequence[Statement], sheet: str, findings: Findings) -> None:
    if labels := [field.label for field in _PRIVATE if any(statement.get(field) for statement in statements)]:
        findings.add(CONTACT_DETAILS, {"file": sheet}, value=sheet, labels=", ".join(labels))


def _at_most_warning(finding: Finding) -> Finding:
    return replace(finding, severity=Severity.WARNING) if finding.severity is Severity.ERROR else finding


class _Importer:
    def __init__(self, case: Case, standards: Iterable[Standard], *, overwrite: bool) -> None:
        self._case = case
        self._overwrite = overwrite
        self._required = {
            use.field for one in standards for use in one.requirements if use.need is Need.REQUIRED
        }
        study = case.study or replace(EMPTY_STUDY, files=[FileRecord(path, {}) for path in case.by_path])
        self._finder = FileFinder([*case.by_path, *(file.id for file in study.files)])
        self._processed = processed_paths(case.files)
        self._listing = Listing()
        self.draft = Draft(study)
        self.claims: list[Claim] = []
        self.reported: set[Field] = set()

    def add(self, sheet_format: str, tabs: Sequence[Tab], sheet: str, findings: Findings) -> None:
        statements = [
            one for tab in tabs for one in self._read(sheet_format, unescaped(tab), sheet, findings)
        ]
        for statement in statements:
            self._find_files(statement, findings, any_ending=sheet_format == SDRF_FORMAT)
            self.reported.update(statement.faulty)
        if not self._overwrite:
            _check_privacy(statements, sheet, findings)
        if self._case.only_sheets and any(statement.path for statement in statements):
            findings.add(FILES_NOT_GIVEN, {"file": sheet}, value=sheet)
        if sheet_format == MANIFEST_FORMAT:
            statements = list(self._listing.first_mentions(statements, findings))
        self.claims += [
            Claim(one.path, dict(one.values[Level.METHOD]), one.origin) for one in statements if one.path
        ]
        if sheet_format == MANIFEST_FORMAT:
            adapt_to_project(statements, self._so_far())
        elif sheet_format == SDRF_FORMAT:
            statements = list(group_channels(statements, self._so_far()))
        Placer(
            Writer(self.draft, findings, overwrite=self._overwrite), statements, self._processed
        ).place_all()

    def _so_far(self) -> Case:
        return replace(self._case, study=self.draft.study())

    def _read(self, sheet_format: str, tab: Tab, sheet: str, findings: Findings) -> Iterable[Statement]:
        if sheet_format == OWN_FORMAT:
            return own_statements(tab, sheet, self._required, findings)
        if sheet_format == SDRF_FORMAT:
            return sdrf_statements(tab, sheet, findings)
        # An uploaded manifest's own faults were reported when it was inspected.
        manifest = Manifest(
            tab, sheet, findings if self._overwrite else Findings(), whole=not self._overwrite
        )
        statements = manifest.statements()
        self.reported |= manifest.faulty
        return statements

    def _find_files(self, statement: Statement, findings: Findings, *, any_ending: bool) -> None:
        if written := statement.take(shared.FILE_PATH):
            statement.path = self._find(written, statement, shared.FILE_PATH, findings, any_ending=any_ending)
            statement.names_a_part = written != statement.path and bool(place_of(written).part)
        sources = statement.take(shared.DERIVED_FROM)
        if sources and statement.path:
            self._link_sources(statement, sources, findings)

    def _link_sources(self, statement: Statement, cell: str, findings: Findings) -> None:
        as_one_name = self._finder.candidates(cell, beside=statement.origin.file)
        if as_one_name and ";" in as_one_name[0]:  # the semicolon is part of a file's name
            names = [cell]
        else:
            names = [name.strip() for name in cell.split(";") if name.strip()]
        paths = dict.fromkeys(self._find(name, statement, shared.DERIVED_FROM, findings) for name in names)
        file = self.draft.file(statement.path)
        if self._overwrite or not file.link("derived_from"):
            file.set_link("derived_from", [path for path in paths if path != file.id], statement.origin)

    def _find(
        self,
        written: str,
        statement: Statement,
        column: Field,
        findings: Findings,
        *,
        any_ending: bool = False,
    ) -> str:
        """A file that is not there keeps its name, so that the rest of its row is still checked."""
        candidates = self._finder.candidates(written, beside=statement.origin.file, any_ending=any_ending)
        if len(candidates) == 1:
            return candidates[0]
        if not self._case.only_sheets:
            self._finder.report(findings, written, candidates, statement.at(column))
        return written
