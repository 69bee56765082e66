"""Spreadsheets of metadata: written out filled in, and read back."""

from dataclasses import dataclass
from http import HTTPStatus
from pathlib import Path

from django.conf import settings
from django.core.files.uploadedfile import TemporaryUploadedFile
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from submissions.models import Project, User
from submissions.refusals import NotFound, Refusal
from submissions.services.access import Permission, require
from submissions.services.changes import apply_changes, require_previewed, uploaded_sheet_changes
from submissions.services.quotas import readable_size
from submissions.services.studies import checked_files, study_of
from validators.findings import has_errors, printable
from validators.sheets.changes import Changes
from validators.sheets.importing import Sheet, SheetImport, import_sheet
from validators.sheets.isolation import read_sheet_isolated
from validators.sheets.templates import TABS, templates
from validators.sheets.writers import as_csv, as_xlsx

WORKBOOK = "metadata.xlsx"
CSV_TABS = {f"{tab.lower()}.csv": tab for tab in TABS}
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class SheetTooLarge(Refusal):
    code = "too_large"
    status = HTTPStatus.REQUEST_ENTITY_TOO_LARGE


class FaultySheet(Refusal):
    code = "faulty_sheet"
    status = HTTPStatus.BAD_REQUEST
    default_message = gettext_lazy("The sheet has errors, so nothing of it was imported.")


@dataclass(frozen=True)
class FilledSheet:
    filename: str
    content_type: str
    content: bytes


def fill_sheet(project: Project, name: str) -> FilledSheet:
    """`name` is `WORKBOOK`, which has every tab, or one of `CSV_TABS`."""
    if name != WORKBOOK and name not in CSV_TABS:
        raise NotFound
    study = uploaded_sheet_changes(project).applied_to(study_of(project))
    tabs = templates(checked_files(project.files.current()), study, project.standards)
    filename = f"{project.accession}-{name}"
    if name == WORKBOOK:
        return FilledSheet(filename, XLSX_TYPE, as_xlsx(tabs.values()))
    return FilledSheet(filename, "text/csv; charset=utf-8", as_csv(tabs[CSV_TABS[name]]))


def receive_sheet(upload: TemporaryUploadedFile, *, name: str = "") -> Sheet:
    """`name` is the sheet's path among the data, if the files that it names lie beside it."""
    if (upload.size or 0) > settings.MAX_SHEET_BYTES:
        problem = _("A sheet of metadata may have at most %s. Upload data files on the project's overview.")
        raise SheetTooLarge(problem % readable_size(settings.MAX_SHEET_BYTES))
    return read_sheet_isolated(Path(upload.temporary_file_path()), name=printable(name or upload.name or ""))


def preview_import(*, actor: User, project: Project, sheet: Sheet) -> SheetImport:
    require(Permission.EDIT, actor=actor, project=project)
    files = checked_files(project.files.current())
    return import_sheet(sheet, files=files, study=study_of(project), standards=project.standards)


def apply_import(*, actor: User, project: Project, sheet: Sheet, fingerprint: str = "") -> SheetImport:
    """All or nothing. With a preview's `fingerprint`, only if it would do just what that showed."""
    attempts: list[SheetImport] = []

    def plan() -> Changes:
        attempts.append(outcome := preview_import(actor=actor, project=project, sheet=sheet))
        if has_errors(outcome.findings):
            raise FaultySheet(reasons=[finding.to_json() for finding in outcome.findings])
        return require_previewed(outcome.changes, fingerprint)

    apply_changes(actor=actor, project=project, plan=plan, origin=_("from %s") % sheet.name)
    return attempts[-1]
