"""A project as one viewer may see it: the working copy for its members, a published version for the rest."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from django.db.models import QuerySet

from submissions.models import DataFile, Project, Version
from submissions.models.projects import State
from submissions.refusals import NotFound
from submissions.services.access import (
    Permission,
    Viewer,
    permissions_of,
    visible_project,
    visible_projects,
    working_copies,
)
from submissions.services.reports import report_json
from submissions.services.studies import RECORD_ID_COLUMNS, public_study, records_of, rows_of, study_of
from validators.standards.registry import FIELDS
from validators.study import Level, Record, Study

PRIVATE_FIELDS = {(level, key) for level in FIELDS for key, field in FIELDS[level].items() if field.private}


@dataclass(frozen=True)
class Dataset:
    project: Project
    version: Version | None  # none for the working copy
    with_contact_details: bool

    @property
    def described(self) -> Project | Version:
        """Either has `title`, `description`, `licence` and `standard_versions`."""
        return self.version or self.project

    @cached_property
    def study(self) -> Study:
        study = Study.from_json(self.version.study) if self.version else study_of(self.project)
        return study if self.with_contact_details else public_study(study)

    @property
    def files(self) -> QuerySet[DataFile]:
        return self.version.files.all() if self.version else self.project.files.current()

    @property
    def state(self) -> str:
        """That a correction is under way is nobody else's business."""
        if self.version and self.project.state != State.WITHDRAWN:
            return State.PUBLIC
        return self.project.state

    @property
    def values(self) -> Mapping[str, str]:
        """The project's own fields."""
        if self.version is None and self.with_contact_details:
            return self.project.field_values()
        return self.study.project.values

    def record_ids(self, level: Level) -> Sequence[str] | QuerySet:
        """For paging: of a working copy, only the slice that is used is read."""
        if self.version:
            return [record.id for record in self.study.records(level)]
        return rows_of(self.project, level).values_list(RECORD_ID_COLUMNS[level], flat=True)

    def records(self, level: Level, ids: Collection[str]) -> Sequence[Record]:
        if self.version is None and self.with_contact_details:
            rows = rows_of(self.project, level).filter(**{f"{RECORD_ID_COLUMNS[level]}__in": ids})
            return records_of(level, rows)
        wanted = set(ids)
        return [record for record in self.study.records(level) if record.id in wanted]

    def files_of_runs(self, runs: Collection[str]) -> Mapping[str, list[int]]:
        """The files' ids, by run accession."""
        found: dict[str, list[int]] = {run: [] for run in runs}
        if self.version:
            ids = dict(self.files.values_list("path", "pk"))
            pairs = [(run, ids[file.id]) for file in self.study.files for run in file.runs if run in found]
        else:
            pairs = list(self.files.filter(runs__accession__in=runs).values_list("runs__accession", "pk"))
        for run, file_id in pairs:
            found[run].append(file_id)
        return found

    @cached_property
    def report(self) -> dict[str, Any]:
        if self.version:
            return self.version.report
        report = report_json(self.project)
        return report if self.with_contact_details else public_report(report)


def visible_dataset(viewer: Viewer, accession: str, *, number: int | None = None) -> Dataset:
    """Without a version's `number`, the newest that the viewer may see."""
    project = visible_project(viewer, accession)
    is_insider = Permission.VIEW in permissions_of(viewer.user, project)
    if is_insider and number is None:
        return Dataset(project, None, with_contact_details=True)
    return Dataset(project, published_version(project, number), with_contact_details=is_insider)


def datasets_of(viewer: Viewer, projects: Sequence[Project]) -> list[Dataset]:
    """As `visible_dataset`, for a page of `listed_projects`."""
    among = working_copies(viewer.user).filter(pk__in=[project.pk for project in projects])
    inside = set(among.values_list("pk", flat=True))
    return [
        Dataset(project, None if project.pk in inside else project.current_version, project.pk in inside)
        for project in projects
    ]


def listed_projects(viewer: Viewer) -> QuerySet[Project]:
    listed = visible_projects(viewer).select_related("current_version")
    return listed.defer("current_version__study", "current_version__report")


def dataset_holding(viewer: Viewer, file: DataFile) -> Dataset:
    """Takes a `visible_file`."""
    dataset = visible_dataset(viewer, file.project.accession)
    if not dataset.files.filter(pk=file.pk).exists():
        version = file.versions.defer("study", "report").first()
        if version is None:
            raise NotFound
        return replace(dataset, version=version)
    return dataset


def published_version(project: Project, number: int | None = None) -> Version:
    versions = project.versions.defer("study", "report")
    version = (versions if number is None else versions.filter(number=number)).first()
    if version is None:
        raise NotFound
    return version


def public_report(report: Mapping[str, Any]) -> dict[str, Any]:
    """Without findings about contact details, which may quote them."""
    findings = [
        finding
        for finding in report["findings"]
        if (finding["location"].get("level"), finding["location"].get("field")) not in PRIVATE_FIELDS
    ]
    return {**report, "findings": findings}
