"""Having each file inspected, once for any given bytes."""

import hashlib
import time
from collections.abc import Collection
from contextlib import ExitStack, suppress

from django.conf import settings
from django.db import connection
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from submissions.jobs.kinds import CHECK_FILE, JUDGE_PROJECT
from submissions.jobs.lease import Lease
from submissions.jobs.queue import enqueue, forget
from submissions.jobs.worker import DATABASE_OUTAGES
from submissions.models import DataFile, Project, StoredInspection, User
from submissions.models.files import FileStatus
from submissions.models.jobs import Lane
from submissions.models.projects import EDITABLE_STATES
from submissions.refusals import NotFound, WrongState
from submissions.services.editing import editing, locked, outdate_report
from submissions.services.parts import parts_of
from submissions.services.reports import judge_project, stored_report, unfinished_files
from submissions.storage.blobs import local_copy, stored_size
from submissions.storage.folders import scratch_folder
from submissions.storage.sidecars import writing_sidecars
from submissions.storage.staging import require_room
from validators.checksums import combined_sha256
from validators.findings import has_errors
from validators.inspection import VALIDATOR_VERSION
from validators.isolation import InspectionFailed, ReaderKilled, inspect_isolated
from validators.source import extension_of

PROGRESS_INTERVAL_SECONDS = 0.5
RECHECKS_AT_A_TIME = 200


def request_check(file: DataFile, *, owner: User | int | None) -> None:
    """Call while the project is `locked`, once the file's parts are settled."""
    file.status, file.inspection, file.progress, file.failure = FileStatus.QUEUED, None, 0, ""
    file.save(update_fields=["status", "inspection", "progress", "failure"])
    forget(CHECK_FILE, file.pk)
    lane = Lane.BULK if file.size > settings.LARGE_FILE_BYTES else Lane.CHECKS
    enqueue(CHECK_FILE, file.pk, owner=owner, lane=lane)


def retry_check(*, actor: User, file: DataFile) -> None:
    with editing(file.project, actor=actor):
        file.refresh_from_db()
        if file.status != FileStatus.FAILED or file.removed_at:
            raise WrongState(_("Only a check that failed can be tried again."))
        request_check(file, owner=actor)


def recheck_outdated() -> None:
    """After an upgrade, drafts get the new readers' verdicts. What has been handed in keeps its own."""
    outdated = DataFile.objects.current().filter(
        inspection__validator_version__lt=VALIDATOR_VERSION, project__state__in=EDITABLE_STATES, versions=None
    )
    for project in Project.objects.filter(pk__in=outdated.values("project")):
        with suppress(NotFound):
            while _recheck_some(project, outdated):
                pass


def check_file(file_id: str, lease: Lease) -> None:
    file = _awaiting_check().filter(pk=int(file_id)).select_related("project").first()
    if file is None:
        return
    unchanged = _awaiting_check().filter(pk=file.pk, sha256=file.sha256)
    try:
        stored = _inspection_of(file, unchanged, lease)
    except _Superseded:
        return
    except InspectionFailed as failure:
        if isinstance(failure, ReaderKilled) and lease.job.attempts != CHECK_FILE.max_attempts:
            raise
        require_room()  # on a full disk every check would fail, so they wait instead
        lease.check()
        _fail(file.project, unchanged, str(failure))
        return
    with suppress(NotFound), locked(file.project):
        if unchanged.update(inspection=stored, status=_status_under(stored, file.project.standard_versions)):
            outdate_report(file.project)
            if not unfinished_files(file.project).exists():
                enqueue(JUDGE_PROJECT, file.project.pk, owner=lease.job.owner_id)


def give_up_check(file_id: str) -> None:
    unchecked = _awaiting_check().filter(pk=int(file_id))
    if file := unchecked.first():
        _fail(file.project, unchecked, _("The check was interrupted several times."))


def judge_ahead(project_id: str, lease: Lease) -> None:
    """Links between large files are slow the first time, so a worker pays for that and no request does."""
    project = Project.objects.filter(pk=int(project_id)).first()
    if project and not stored_report(project):
        with suppress(NotFound):
            judge_project(project)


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
            self._tell(int(100 * fraction))
            self._told_at = time.monotonic()

    def _tell(self, per_cent: int) -> None:
        """Hours of reading outlast a restart of the database that is shorter than the lease."""
        try:
            if not self._unchanged.update(progress=per_cent):
                raise _Superseded
        except DATABASE_OUTAGES:
            connection.close()


def _recheck_some(project: Project, outdated: QuerySet[DataFile]) -> bool:
    """A few at a time, since on SQLite every other writer waits meanwhile."""
    with locked(project):
        files = list(outdated.filter(project=project)[:RECHECKS_AT_A_TIME])
        for file in files:
            request_check(file, owner=None)
        if files:
            outdate_report(project)
    return bool(files)


def _awaiting_check() -> QuerySet[DataFile]:
    """A file that has no hash yet is queued for sealing, not for us."""
    sealed = DataFile.objects.current().exclude(sha256="")
    return sealed.filter(status__in=[FileStatus.QUEUED, FileStatus.CHECKING])


def _inspection_of(file: DataFile, unchanged: QuerySet[DataFile], lease: Lease) -> StoredInspection:
    extension = extension_of(file.path)
    key = hashlib.sha256(f"{VALIDATOR_VERSION}\n{file.sha256}\n{extension}".encode()).hexdigest()
    if stored := StoredInspection.objects.filter(key=key).first():
        return stored
    unchanged.update(status=FileStatus.CHECKING, progress=0)
    blobs = _sound_blobs(file)
    with ExitStack() as stack:
        outcome = inspect_isolated(
            extension=extension,
            parts={name: stack.enter_context(local_copy(sha256)) for name, sha256 in blobs.items()},
            sidecars=stack.enter_context(writing_sidecars(key)),
            scratch_in=stack.enter_context(scratch_folder()),
            on_progress=_Progress(unchanged, lease),
        )
    described = {"format": outcome.format, "kind": outcome.kind.value, "body": outcome.to_json()}
    return StoredInspection.objects.get_or_create(
        key=key, defaults={"validator_version": VALIDATOR_VERSION, **described}
    )[0]


def _sound_blobs(file: DataFile) -> dict[str, str]:
    """By the parts' names. The outcome is kept under the file's hash, so no other bytes will do."""
    blobs = {name: part.blob for name, part in parts_of(file).items()}
    hashes = {name: blob.sha256 for name, blob in blobs.items()}
    if combined_sha256(hashes) != file.sha256:
        raise _Superseded
    if any(blob.damage or stored_size(blob.sha256) != blob.size for blob in blobs.values()):
        raise InspectionFailed(_("The stored copy is missing or has changed. Upload the file again."))
    return hashes


def _status_under(stored: StoredInspection, standard_ids: Collection[str]) -> FileStatus:
    rejected = has_errors(stored.outcome.findings_under(standard_ids))
    return FileStatus.REJECTED if rejected else FileStatus.ACCEPTED


def _fail(project: Project, unchanged: QuerySet[DataFile], reason: str) -> None:
    with suppress(NotFound), locked(project):
        if unchanged.update(status=FileStatus.FAILED, failure=reason):
            outdate_report(project)
