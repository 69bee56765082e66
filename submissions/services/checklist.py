"""Where a project stands on its way to submission, and what to do next."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any

from django.db.models import Count, Sum
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from submissions.models import Project, ProjectReport
from submissions.models.files import BUSY_STATUSES, FileStatus
from submissions.models.inspections import Verdict
from submissions.services.hierarchy import unassigned_spectra
from submissions.services.pairings import PAIRING_CODES
from submissions.services.reports import current_report, stored_report
from validators.findings import Severity
from validators.standards import basic, gcms, hipc, metadata, shenzhen
from validators.standards.proteomexchange import standard as proteomexchange
from validators.study import Level

# A larger project's page does not wait for a new verdict; it asks again once it is shown.
MAX_FILES_JUDGED_IN_PAGE = 200
# Errors that only say what has not been done yet, by the step at which it is done.
STEP_OF_TASK = {
    rule.code: step
    for step, rules in {
        "files": (
            *(basic.NO_SPECTRA, proteomexchange.NO_RAW, proteomexchange.NO_RESULTS),
            *(hipc.MISSING_FILE, gcms.NO_FILES, shenzhen.NO_RAW),
        ),
        "samples": (basic.NO_RUN, basic.UNASSIGNED),
        "checks": (metadata.MISSING_VALUE, metadata.NO_METHOD),
    }.items()
    for rule in rules
}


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
class Task:
    step: str
    finding: dict[str, Any]
    url: str

    @property
    def is_of_sample(self) -> bool:
        return self.finding["location"].get("level") == Level.SAMPLE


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

    @cached_property
    def tasks(self) -> list[Task]:
        return [
            Task(STEP_OF_TASK[topic["code"]], finding, self._place_for(finding))
            for topic in self._topics
            if _is_task(topic)
            for finding in topic["findings"]
        ]

    @property
    def digest(self) -> dict[str, Any]:
        """The report's, without what is listed as a task."""
        others = [topic for topic in self._topics if not _is_task(topic)]
        return {**self.report.digest, "topics": others} if self.report else {}

    @property
    def faults(self) -> int:
        """The errors that are more than unfinished work."""
        unfinished = sum(len(topic["findings"]) + topic["more"] for topic in self._topics if _is_task(topic))
        return self.report.digest["counts"]["error"] - unfinished if self.report else 0

    @property
    def gaps(self) -> list[Task]:
        """The fields that are needed and empty, with those of samples first."""
        return sorted(
            (task for task in self.tasks if task.step == "checks"), key=lambda gap: not gap.is_of_sample
        )

    @property
    def pairing_may_help(self) -> bool:
        return any(topic["code"] in PAIRING_CODES for topic in self._topics)

    @property
    def protein_fdr_percent(self) -> float:
        assert self.report
        return 100 * self.report.digest["standards"]["proteomexchange"]["hpp"]["protein_fdr"]

    @cached_property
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

    @property
    def _topics(self) -> list[dict[str, Any]]:
        return self.report.digest["topics"] if self.report else []

    def _first_task(self, step: str) -> Task | None:
        return next((task for task in self.tasks if task.step == step), None)

    def _place_for(self, finding: dict[str, Any]) -> str:
        """A form for one gap, and the grid for many."""
        at, accession = finding["location"], self.project.accession
        if "field" not in at:
            return "#step-samples"
        if at["level"] == Level.PROJECT:
            return f"{reverse('project-edit', args=[accession])}#id_{at['field']}"
        if finding["code"] == metadata.NO_METHOD.code and not self.has_methods:
            return reverse("method-new", args=[accession])
        if finding["count"] > 1 or at["level"] == Level.FILE:
            return reverse(f"{at['level']}-grid", args=[accession])
        return f"{reverse(at['level'] + '-edit', args=[accession, at['record']])}#id_{at['field']}"

    @cached_property
    def has_methods(self) -> bool:
        return self.project.methods.exists()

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
        if lacking := self._first_task("files"):
            return Mark.TO_DO, lacking.finding["message"]
        return Mark.DONE, ngettext(
            "%d file is stored.", "%d files are stored.", self.file_count
        ) % self.file_count

    def _samples(self) -> tuple[Mark, str]:
        if not self.runs:
            if self.is_ready:
                return Mark.DONE, _("Your uploaded sheets describe them.")
            if self.report and self.unassigned:
                return Mark.TO_DO, _("Accept what your files suggest, or describe them yourself.")
            return Mark.TO_DO, _("They are suggested from your files, once those are checked.")
        if self.unassigned:
            return Mark.DONE if self.is_ready else Mark.TO_DO, ngettext(
                "%d file of spectra has no sample yet.",
                "%d files of spectra have no sample yet.",
                self.unassigned,
            ) % self.unassigned
        if gaps := sum(gap.is_of_sample for gap in self.gaps):
            return Mark.TO_DO, _still_empty(gaps)
        return Mark.DONE, ngettext("%d run is described.", "%d runs are described.", self.runs) % self.runs

    def _checks(self) -> tuple[Mark, str]:
        if not self.file_count:
            return Mark.TO_DO, _("Checks start by themselves as files arrive.")
        if self.report is None:
            return Mark.BUSY, _("The verdict follows as soon as every file is checked.")
        if self.faults:
            advice = ngettext("Mend %d error.", "Mend %d errors.", self.faults) % self.faults
            return Mark.PROBLEM, f"{advice} {_still_empty(len(self.gaps))}" if self.gaps else advice
        if self.gaps:
            return Mark.TO_DO, _still_empty(len(self.gaps))
        if self.tasks:
            return Mark.TO_DO, _("No faults so far.")
        return Mark.DONE, _("No errors.")

    def _submit(self) -> tuple[Mark, str]:
        if not self.project.is_editable:
            return Mark.DONE, _("Submitted.")
        if self.is_ready:
            return Mark.TO_DO, _("Everything passes. Submit the project for review.")
        return Mark.TO_DO, _("Possible once no errors remain.")


def _still_empty(count: int) -> str:
    return ngettext("%d field is still empty.", "%d fields are still empty.", count) % count


def _is_task(topic: dict[str, Any]) -> bool:
    return topic["code"] in STEP_OF_TASK and topic["severity"] == Severity.ERROR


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
