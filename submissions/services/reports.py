"""A project's verdict: judged when first asked for after a change, and kept until the next."""

from dataclasses import replace
from typing import Any

from django.db.models import QuerySet, Sum

from submissions.jobs.kinds import JUDGE_PROJECT
from submissions.jobs.queue import UNFINISHED, jobs_for
from submissions.models import CachedLink, DataFile, Project, ProjectReport
from submissions.models.curation import Waiver
from submissions.models.files import BUSY_STATUSES, FileStatus
from submissions.models.inspections import Verdict
from submissions.services.digests import digest_of, with_waivers
from submissions.services.editing import locked
from submissions.services.studies import checked_files, study_of
from validators.formats import Depth, Kind
from validators.inspection import UNKNOWN_FORMAT, Inspection
from validators.judge import judge
from validators.offline import OUR_FAULT
from validators.report import FileReport, Report

MAX_BYTES_LINKED_IN_REQUEST = 100_000_000


class ProjectLinkCache:
    """Read in one query, and written in one."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._known = dict(project.cached_links.values_list("key", "body"))
        self._new: list[CachedLink] = []

    def get(self, key: str, /) -> Any:
        return self._known.get(key)

    def __setitem__(self, key: str, value: Any, /) -> None:
        self._known[key] = value
        self._new.append(CachedLink(project=self._project, key=key, body=value))

    def save(self) -> None:
        CachedLink.objects.bulk_create(self._new, ignore_conflicts=True, batch_size=500)


def unfinished_files(project: Project) -> QuerySet[DataFile]:
    return project.files.current().filter(status__in=BUSY_STATUSES)


def stored_report(project: Project) -> ProjectReport | None:
    """The last judgement, if it still holds. Its `body` is loaded only when used."""
    return ProjectReport.objects.defer("body").filter(project=project, revision=project.revision).first()


def is_being_checked(project: Project) -> bool:
    """Whether files are still on their way, or a worker is to check the links between large ones."""
    if unfinished_files(project).exists():
        return True
    if not jobs_for(JUDGE_PROJECT, project.pk).filter(UNFINISHED).exists():
        return False
    return (
        project.files.current().aggregate(size=Sum("size", default=0))["size"] > MAX_BYTES_LINKED_IN_REQUEST
    )


def current_report(project: Project) -> ProjectReport | None:
    """None while checks run."""
    return stored_report(project) or (None if is_being_checked(project) else judge_project(project))


def report_json(project: Project) -> dict[str, Any]:
    """While checks run, the verdict is `pending` and the files that are done are listed."""
    if report := current_report(project):
        return report.body
    done = [
        FileReport(
            file.path,
            file.inspection,
            file.inspection.findings_under(project.standard_versions),
            file.size,
            file.sha256,
        )
        for file in checked_files(project.files.current())
    ]
    body = Report(done, links=[], findings=[], standards={}).to_json()
    return {**with_waivers(body, waiver_reasons(project)), "verdict": Verdict.PENDING.value}


def waiver_reasons(project: Project) -> dict[str, str]:
    return dict(Waiver.objects.filter(project=project).values_list("finding_id", "reason"))


def judge_project(project: Project) -> ProjectReport | None:
    """Judge without holding the project, and keep the verdict only if nothing changed meanwhile."""
    revision = project.revision
    if unfinished_files(project).exists():
        return None
    links = ProjectLinkCache(project)
    body = with_waivers(_judged(project, links).to_json(), waiver_reasons(project))
    report = ProjectReport(project=project, revision=revision, verdict=body["verdict"], body=body)
    report.digest = digest_of(body)
    with locked(project):
        links.save()
        if project.revision != revision:
            return None
        report.save()
        _accept_excused_files(project, body)
    return report


def _accept_excused_files(project: Project, body: dict[str, Any]) -> None:
    """Those whose every error is waived."""
    excused = [
        file["path"]
        for file in body["files"]
        if file["verdict"] == Verdict.ACCEPTED and any("waiver" in finding for finding in file["findings"])
    ]
    rejected = project.files.current().filter(status=FileStatus.REJECTED)
    rejected.filter(path__in=excused).update(status=FileStatus.ACCEPTED)


def _judged(project: Project, links: ProjectLinkCache) -> Report:
    report = judge(
        checked_files(project.files.current()),
        standards=project.standards,
        study=study_of(project),
        as_submission=True,
        link_cache=links,
    )
    failed = project.files.current().filter(status=FileStatus.FAILED)
    return replace(report, files=[*report.files, *map(_failure_report, failed)])


def _failure_report(file: DataFile) -> FileReport:
    findings = (OUR_FAULT.finding(value=file.failure),)
    unread = Inspection(UNKNOWN_FORMAT, Kind.OTHER, Depth.SIGNATURE, {}, findings)
    return FileReport(file.path, unread, findings, file.size, file.sha256, failed=True)
