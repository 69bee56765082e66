"""A project as one viewer may see it.

Members and curators have the working copy, reviewers a preview of it, and the rest a published version.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any, TypeVar

from django.conf import settings
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from submissions.models import DataFile, Project, Version
from submissions.models.files import FileStatus
from submissions.models.projects import State
from submissions.refusals import NotFound
from submissions.services.access import (
    PREVIEWED_FILES,
    Permission,
    Viewer,
    permissions_of,
    visible_project,
    visible_projects,
    working_copies,
)
from submissions.services.creators import Creator, creators_of
from submissions.services.digests import waived
from submissions.services.remembering import until_changed
from submissions.services.reports import is_being_checked, report_json, waiver_reasons
from submissions.services.studies import RECORD_ID_COLUMNS, public_study, records_of, rows_of, study_of
from validators.standards.registry import FIELDS
from validators.standards.shared_fields import PUBLICATION_DOI, PUBLICATION_REFERENCE, PUBMED_IDS
from validators.study import Level, Record, Study

T = TypeVar("T")
PRIVATE_FIELDS = {(level, key) for level in FIELDS for key, field in FIELDS[level].items() if field.private}
PUBLICATION_KEYS = (PUBLICATION_REFERENCE.key, PUBLICATION_DOI.key, PUBMED_IDS.key)
TOMBSTONE_KEYS = ("title", *PUBLICATION_KEYS)
# What a list of versions has no use for.
BULKY_COLUMNS = ("study", "report", "waivers")


class NotReleased(NotFound):
    code = "not_released"


class Withdrawn(NotFound):
    code = "withdrawn"


@dataclass(frozen=True)
class Dataset:
    project: Project
    version: Version | None  # none for the working copy
    with_contact_details: bool  # for members and curators

    @property
    def described(self) -> Project | Version:
        """Either has `title`, `description`, `licence` and `standard_versions`."""
        return self.version or self.project

    @property
    def is_preview(self) -> bool:
        """The working copy, as the public will see it once it is published."""
        return self.version is None and not self.with_contact_details

    @property
    def is_withdrawn(self) -> bool:
        return self.project.state == State.WITHDRAWN

    @property
    def is_tombstone(self) -> bool:
        """Withdrawn, and seen from outside: only what a citation needs is left."""
        return self.is_withdrawn and not self.with_contact_details

    @property
    def files_released(self) -> bool:
        """False for a tombstone, and while only the metadata is public."""
        return not (self.is_tombstone or (self.version and self.version.is_announcement))

    def require_files(self) -> None:
        """Call before showing anything that comes from the data."""
        if self.is_tombstone:
            raise Withdrawn(_("This dataset has been withdrawn."))
        if not self.files_released:
            raise NotReleased(_("Only the description of this dataset is public so far."))

    @property
    def state(self) -> str:
        """That a correction is under way is nobody else's business."""
        if self.version is None or self.is_withdrawn:
            return self.project.state
        return State.APPROVED if self.version.is_announcement else State.PUBLIC

    @property
    def release_date(self) -> date | None:
        """When the files are due, if they are not public yet and a day is set."""
        is_due = self.project.awaits_release and (self.version is None or self.version.is_announcement)
        return self.project.release_date if is_due else None

    @property
    def url(self) -> str:
        """The landing page's whole address: a version's own, which is the one to cite."""
        if self.version and not self.version.is_announcement:
            route = reverse("dataset-version", args=[self.project.accession, self.version.number])
            return settings.SITE_URL + route
        return settings.SITE_URL + reverse("dataset", args=[self.project.accession])

    @property
    def doi(self) -> str:
        """Empty unless DataCite has registered one. A published working copy has its newest version's."""
        version = self.version or (self.project.current_version if self.state == State.PUBLIC else None)
        return version.doi if version else ""

    @property
    def pxd(self) -> str:
        return self.project.pxd

    @property
    def publication(self) -> dict[str, str]:
        """Those of `PUBLICATION_KEYS` that are known."""
        return self.project.publication if self.version else publication_in(self.project.field_values())

    @cached_property
    def creators(self) -> list[Creator]:
        return (
            self.version.creators if self.version else creators_of(self.project, self.project.field_values())
        )

    @cached_property
    def versions(self) -> list[Version]:
        """Every published one, newest first."""
        return list(self.project.versions.filter(is_announcement=False).defer(*BULKY_COLUMNS))

    @cached_property
    def study(self) -> Study:
        study = published_study(self.project, self.version) if self.version else study_of(self.project)
        if self.with_contact_details:
            return study
        if self.is_tombstone:
            values = {key: text for key, text in study.project.values.items() if key in TOMBSTONE_KEYS}
            return Study(Record(study.project.id, values))
        if self.is_preview:
            shown = set(self.files.values_list("path", flat=True))
            study = replace(study, files=[file for file in study.files if file.id in shown])
        return public_study(study)

    @property
    def files(self) -> QuerySet[DataFile]:
        if not self.files_released:
            return DataFile.objects.none()
        if self.version:
            return self.version.files.all()
        return self.project.files.filter(PREVIEWED_FILES) if self.is_preview else self.project.files.current()

    def status_of(self, file: DataFile) -> str:
        """What was published has passed, whatever a correction that shares the file makes of it."""
        return FileStatus.ACCEPTED if self.version else file.status

    def findings_of(self, file: DataFile) -> list[dict[str, Any]]:
        """What reading one file found, under the dataset's standards and waivers."""
        if file.inspection is None:
            return []
        reasons = self.version.waivers if self.version else waiver_reasons(self.project)
        return [
            waived(file.path, finding.to_json(), {file.path: file.sha256}, reasons)
            for finding in file.inspection.outcome.findings_under(self.described.standard_versions)
        ]

    @property
    def values(self) -> Mapping[str, str]:
        """The project's own fields."""
        if self.version is None and self.with_contact_details:
            return self.project.field_values()
        return self.study.project.values

    def record_ids(self, level: Level) -> Sequence[str] | QuerySet:
        """For paging: of a working copy, only the slice that is used is read."""
        if self.version or self.is_preview:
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
        self.require_files()
        if self.version:
            return self.version.report
        report = report_json(self.project)
        return report if self.with_contact_details else public_report(report)

    def remembered(self, name: str, work_out: Callable[["Dataset"], T]) -> T:
        """Shared only among those who see the same version, and as much of it."""
        if self.version is None and is_being_checked(self.project):
            return work_out(self)  # the verdict may arrive without any change to the project
        view = f"{name}:{self.version and self.version.pk}:{self.with_contact_details}"
        return until_changed(self.project, view, lambda: work_out(self))


def visible_dataset(viewer: Viewer, accession: str, *, number: int | None = None) -> Dataset:
    """Without a version's `number`, the newest that the viewer may see."""
    project = visible_project(viewer, accession)
    is_insider = Permission.VIEW in permissions_of(viewer.user, project)
    if number is None and (is_insider or project.pk in viewer.reviewing):
        return Dataset(project, None, with_contact_details=is_insider)
    return Dataset(project, published_version(project, number), with_contact_details=is_insider)


def landing_dataset(viewer: Viewer, accession: str, *, number: int | None = None) -> Dataset:
    """What the public sees. Reviewers get a preview, and so do members while nothing is published."""
    project = visible_project(viewer, accession)
    if number is None and (project.pk in viewer.reviewing or project.current_version_id is None):
        return Dataset(project, None, with_contact_details=False)
    return Dataset(project, published_version(project, number), with_contact_details=False)


def working_copy(project: Project) -> Dataset:
    """For a caller who has checked `Permission.VIEW`."""
    return Dataset(project, None, with_contact_details=True)


def public_dataset(project: Project) -> Dataset | None:
    """What a visitor sees of it, if anything."""
    version = project.current_version
    return Dataset(project, version, with_contact_details=False) if version else None


def datasets_of(viewer: Viewer, projects: Sequence[Project]) -> list[Dataset]:
    """As `visible_dataset`, for a page of `listed_projects`."""
    among = working_copies(viewer.user).filter(pk__in=[project.pk for project in projects])
    inside = set(among.values_list("pk", flat=True))
    return [
        Dataset(project, None if project.pk in inside else project.current_version, project.pk in inside)
        for project in projects
    ]


def listed_projects(viewer: Viewer) -> QuerySet[Project]:
    """A reviewer link opens a project, but puts it on no list."""
    listed = visible_projects(Viewer(viewer.user)).select_related("current_version")
    return listed.defer(*(f"current_version__{column}" for column in BULKY_COLUMNS))


def dataset_holding(viewer: Viewer, file: DataFile) -> Dataset:
    """Takes a `visible_file`."""
    dataset = visible_dataset(viewer, file.project.accession)
    if not dataset.files.filter(pk=file.pk).exists():
        version = file.versions.defer(*BULKY_COLUMNS).first()
        if version is None:
            raise NotFound
        return replace(dataset, version=version)
    return dataset


def published_version(project: Project, number: int | None = None) -> Version:
    versions = project.versions.defer(*BULKY_COLUMNS)
    version = (versions if number is None else versions.filter(number=number)).first()
    if version is None:
        raise NotFound
    return version


def published_study(project: Project, version: Version) -> Study:
    """As it was frozen, but with the publication as it is known today."""
    study = Study.from_json(version.study)
    values = {key: text for key, text in study.project.values.items() if key not in PUBLICATION_KEYS}
    return replace(study, project=Record(study.project.id, values | project.publication))


def publication_in(values: Mapping[str, str]) -> dict[str, str]:
    return {key: values[key] for key in PUBLICATION_KEYS if key in values}


def public_report(report: Mapping[str, Any]) -> dict[str, Any]:
    """Without findings about contact details, which may quote them."""
    findings = [
        finding
        for finding in report["findings"]
        if (finding["location"].get("level"), finding["location"].get("field")) not in PRIVATE_FIELDS
    ]
    return {**report, "findings": findings}
