"""Having each file inspected, once for any given bytes."""

import hashlib
import time
from collections.abc import Collection
from contextlib import ExitStack

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from submissions.jobs.kinds import CHECK_FILE
from submissions.jobs.lease import Lease
from submissions.jobs.queue import enqueue
from submissions.models import DataFile, Project, StoredInspection, User
from submissions.models.files import FileStatus
from submissions.refusals import WrongState
from submissions.services.editing import editing, locked, outdate_report
from submissions.services.reports import judge_project, unfinished_files
from submissions.storage.blobs import local_copy
from submissions.storage.sidecars import writing_sidecars
from validators.findings import has_errors
from validators.inspection import VALIDATOR_VERSION
from validators.isolation import InspectionFailed, inspect_isolated
from validators.source import extension_of

PROGRESS_INTERVAL_SECONDS = 0.5


def request_check(file: DataFile, *, owner: User | int | None) -> None:
    """Call while the project is `locked`, once the file's parts are settled."""
    file.status, file.inspection, file.progress, file.failure = FileStatus.QUEUED, None, 0, ""
    file.save(update_fields=["status", "inspection", "progress", "failure"])
    enqueue(CHECK_FILE, file.pk, owner=owner)


def retry_check(*, actor: User, file: DataFile) -> None:
    with editing(file.project, actor=actor):
        file.refresh_from_db()
        if file.status != FileStatus.FAILED or file.removed_at:
            raise WrongState(_("Only a check that failed can be tried again."))
        request_check(file, owner=actor)


def check_file(file_id: str, lease: Lease) -> None:
    file = _awaiting_check().filter(pk=int(file_id)).select_related("project").first()
    if file is None:
        return
    # The hash is read before the parts, so a replacement in between leaves `unchanged` empty.
    unchanged = _awaiting_check().filter(pk=file.pk, sha256=file.sha256)
    unchanged.update(status=FileStatus.CHECKING, progress=0)
    try:
        stored = _inspection_of(file, unchanged, lease)
    except _Superseded:
        return
    except InspectionFailed as failure:
        _fail(file.project, unchanged, str(failure))
        return
    with locked(file.project):
        if unchanged.update(inspection=stored, status=_status_under(stored, file.project.standard_versions)):
            outdate_report(file.project)
    if not unfinished_files(file.project).exists():
        _judge_ahead(file.project)


def give_up_check(file_id: str) -> None:
    unchecked = _awaiting_check().filter(pk=int(file_id))
    if file := unchecked.first():
        _fail(file.project, unchecked, _("The check was interrupted several times."))


def restate_files(project: Project) -> None:
    """Call while `locked`, when the standards change: some findings count only under one of them."""
    judged = project.files.current().filter(status__in=[FileStatus.ACCEPTED, FileStatus.REJECTED])
    changed = []
    for file in judged.select_related("inspection"):
        assert file.inspection
        status = _status_under(file.inspection, project.standard_versions)
        if status != file.status:
            file.status = status
            changed.append(file)
    DataFile.objects.bulk_update(changed, ["status"], batch_size=500)


class _Superseded(Exception):
    """The file was replaced or removed during its check."""


class _Progress:
    def __init__(self, unchanged: QuerySet[DataFile], lease: Lease) -> None:
        self._unchanged, self._lease = unchanged, lease
        self._told_at = time.monotonic()

    def __call__(self, fraction: float) -> None:
        self._lease.check()
        if time.monotonic() - self._told_at >= PROGRESS_INTERVAL_SECONDS:
            self._told_at = time.monotonic()
            if not self._unchanged.update(progress=int(100 * fraction)):
                raise _Superseded


def _awaiting_check() -> QuerySet[DataFile]:
    """A file that has no hash yet is queued for sealing, not for us."""
    sealed = DataFile.objects.current().exclude(sha256="")
    return sealed.filter(status__in=[FileStatus.QUEUED, FileStatus.CHECKING])


def _inspection_of(file: DataFile, unchanged: QuerySet[DataFile], lease: Lease) -> StoredInspection:
    extension = extension_of(file.path)
    key = hashlib.sha256(f"{VALIDATOR_VERSION}\n{file.sha256}\n{extension}".encode()).hexdigest()
    if stored := StoredInspection.objects.filter(key=key).first():
        return stored
    blobs = dict(file.parts.values_list("name", "blob"))
    if not unchanged.exists():
        raise _Superseded
    with ExitStack() as stack:
        parts = {name: stack.enter_context(local_copy(sha256)) for name, sha256 in blobs.items()}
        sidecars = stack.enter_context(writing_sidecars(key))
        outcome = inspect_isolated(
            extension=extension, parts=parts, sidecars=sidecars, on_progress=_Progress(unchanged, lease)
        )
    described = {"format": outcome.format, "kind": outcome.kind.value, "body": outcome.to_json()}
    return StoredInspection.objects.get_or_create(
        key=key, defaults={"validator_version": VALIDATOR_VERSION, **described}
    )[0]


def _status_under(stored: StoredInspection, standard_ids: Collection[str]) -> FileStatus:
    rejected = has_errors(stored.outcome.findings_under(standard_ids))
    return FileStatus.REJECTED if rejected else FileStatus.ACCEPTED


def _fail(project: Project, unchanged: QuerySet[DataFile], reason: str) -> None:
    with locked(project):
        if unchanged.update(status=FileStatus.FAILED, failure=reason):
            outdate_report(project)


def _judge_ahead(project: Project) -> None:
    """Links between large files are slow the first time, so a worker pays for that and no request does."""
    project.refresh_from_db()
    judge_project(project)
