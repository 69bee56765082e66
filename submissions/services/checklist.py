"""Where a project stands on its way to submission, and what to do next."""

from dataclasses import dataclass
from enum import StrEnum

from django.db.models import Count, Sum
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from submissions.models import Project, ProjectReport
from submissions.models.files import BUSY_STATUSES, FileStatus
from submissions.models.inspections import Verdict
from submissions.services.hierarchy import unassigned_spectra
from submissions.services.reports import current_report, stored_report

# A larger project's page does not wait for a new verdict; it asks again once it is shown.
MAX_FILES_JUDGED_IN_PAGE = 200


class Mark(StrEnum):
    TO_DO = "to-do"
    BUSY = "busy"
    PROBLEM = "problem"
    DONE = "done"


@dataclass(frozen=True)
class Step:
    key: str
    title: str
    mark: Mark
    advice: str


@dataclass(frozen=True)
class Checklist:
    project: Project
    files_by_status: dict[str, int]
    size: int
    runs: int
    unassigned: int
    report: ProjectReport | None

    @property
    def file_count(self) -> int:
        return sum(self.files_by_status.values())

    @property
    def busy_count(self) -> int:
        return sum(count for status, count in self.files_by_status.items() if status in BUSY_STATUSES)

    @property
    def is_ready(self) -> bool:
        return self.report is not None and self.report.verdict == Verdict.ACCEPTED

    @property
    def steps(self) -> dict[str, Step]:
        return {
            "files": Step("files", _("Files"), *self._files()),
            "samples": Step("samples", _("Samples"), *self._samples()),
            "checks": Step("checks", _("Checks"), *self._checks()),
            "submit": Step("submit", _("Submit"), *self._submit()),
        }

    @property
    def next_step(self) -> Step | None:
        """The first that needs the user, so that samples are described while files are being checked."""
        steps = self.steps
        if self.is_ready:
            return steps["submit"] if self.project.is_editable else None
        needs_user = (steps[key] for key in ("files", "samples", "checks"))
        return next((step for step in needs_user if step.mark in {Mark.TO_DO, Mark.PROBLEM}), steps["checks"])

    def _files(self) -> tuple[Mark, str]:
        count = self.files_by_status.get
        if not self.file_count:
            return Mark.TO_DO, _("Add your instrument files, results and database.")
        if self.busy_count:
            return Mark.BUSY, _("Uploading or checking: %d to go.") % self.busy_count
        if (faulty := count(FileStatus.REJECTED, 0)) and not self.is_ready:
            return Mark.PROBLEM, ngettext(
                "%d file has errors. Replace or remove it.",
                "%d files have errors. Replace or remove them.",
                faulty,
            ) % faulty
        if count(FileStatus.FAILED):
            return Mark.PROBLEM, _("A check failed on our side. Try it again.")
        return Mark.DONE, ngettext(
            "%d file is stored.", "%d files are stored.", self.file_count
        ) % self.file_count

    def _samples(self) -> tuple[Mark, str]:
        if not self.runs and not self.is_ready:
            return Mark.TO_DO, _("Describe what was measured, and choose its files.")
        if self.unassigned:
            return Mark.DONE if self.is_ready else Mark.TO_DO, ngettext(
                "%d file of spectra has no sample yet.",
                "%d files of spectra have no sample yet.",
                self.unassigned,
            ) % self.unassigned
        return Mark.DONE, ngettext("%d run is described.", "%d runs are described.", self.runs) % self.runs

    def _checks(self) -> tuple[Mark, str]:
        if not self.file_count:
            return Mark.TO_DO, _("Checks start by themselves as files arrive.")
        if self.report is None:
            return Mark.BUSY, _("The verdict follows as soon as every file is checked.")
        if errors := self.report.digest["counts"]["error"]:
            return Mark.PROBLEM, ngettext("Mend %d error.", "Mend %d errors.", errors) % errors
        return Mark.DONE, _("No errors.")

    def _submit(self) -> tuple[Mark, str]:
        if not self.project.is_editable:
            return Mark.DONE, _("Submitted.")
        if self.is_ready:
            return Mark.TO_DO, _("Everything passes. Submit the project for review.")
        return Mark.TO_DO, _("Possible once no errors remain.")


def checklist_of(project: Project, *, patient: bool = False) -> Checklist:
    """A `patient` caller waits for a new verdict, whatever the project's size."""
    rows = list(project.files.current().order_by().values_list("status").annotate(Count("id"), Sum("size")))
    files_by_status = {status: count for status, count, _size in rows}
    judge_now = patient or sum(files_by_status.values()) <= MAX_FILES_JUDGED_IN_PAGE
    return Checklist(
        project,
        files_by_status,
        size=sum(size for _status, _count, size in rows),
        runs=project.runs.count(),
        unassigned=unassigned_spectra(project).exclude(inspection=None).count(),
        report=current_report(project) if judge_now else stored_report(project),
    )
