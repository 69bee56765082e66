"""Reading again what is stored, to learn of decay while a good copy still exists somewhere."""

import errno
import hashlib
import logging
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path

from django.conf import settings
from django.core.mail import send_mail
from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from submissions.jobs.kinds import AUDIT_STORE, WRITE_ARCHIVE
from submissions.jobs.lease import Lease
from submissions.jobs.queue import enqueue
from submissions.models import Blob, DataFile, FilePart, Job, Version
from submissions.models.events import Action
from submissions.models.files import Damage
from submissions.services.access import curators
from submissions.services.editing import locked, record_event
from submissions.services.trees import tree_of
from submissions.storage import archive
from submissions.storage.blobs import blob_name, import_blob
from submissions.storage.folders import BLOCK_BYTES
from submissions.storage.store import store

logger = logging.getLogger(__name__)
# A scheduled round takes up no further blob after this, so that it is over before the next is due.
ROUND_SECONDS = 540
RECHECK_DAMAGED_AFTER = timedelta(days=1)
MAX_MAILED_PROBLEMS = 100


@dataclass(frozen=True)
class Problem:
    name: str  # in the store
    damage: Damage
    files: tuple[str, ...] = ()  # that have these bytes, by project and path
    is_new: bool = True

    def __str__(self) -> str:
        return "\n    ".join([f"{self.damage.label}: {self.name}", *self.files])


@dataclass
class Audit:
    """`after_block` is told the bytes read so far, and may wait or raise."""

    after_block: Callable[[int], None] = lambda bytes_read: None
    mend_trees: bool = False
    blobs_read: int = 0
    bytes_read: int = 0
    problems: list[Problem] = field(default_factory=list)
    mended_trees: list[str] = field(default_factory=list)

    def check_blob(self, blob: Blob) -> None:
        damage = self._damage_to(blob_name(blob.sha256), blob.sha256)
        self.blobs_read += 1
        with transaction.atomic():
            # An upload may have mended it during the read, or the clean-up removed it.
            untouched = Blob.objects.filter(pk=blob.pk, audited_at=blob.audited_at)
            if untouched.update(audited_at=timezone.now(), damage=damage or "") and damage:
                self.problems.append(_record_damage(blob, damage))

    def check_tree(self, version: Version) -> None:
        if Job.objects.filter(kind=WRITE_ARCHIVE.name, target=str(version.pk)).exists():
            return
        problems = self._problems_in_tree(version)
        if problems and self.mend_trees and _mend_tree(version):
            self.mended_trees.append(archive.tree_name(version.number, version.project.accession))
            problems = self._problems_in_tree(version)
        self.problems += problems

    def _problems_in_tree(self, version: Version) -> list[Problem]:
        place, tree = (version.number, version.project.accession), tree_of(version)
        checksums = f"{archive.tree_name(*place)}/{archive.CHECKSUMS}"
        try:
            if not archive.lists_exactly(*place, tree.blobs, tree.documents):
                return [Problem(checksums, Damage.CHANGED)]
            entries = archive.separate_entries(*place)
        except FileNotFoundError:
            return [Problem(checksums, Damage.MISSING)]
        return [
            Problem(name, damage)
            for name, sha256 in entries.items()
            if (damage := self._damage_to(name, sha256))
        ]

    def _damage_to(self, name: str, sha256: str) -> Damage | None:
        running = hashlib.sha256()
        try:
            with store().open(name) as stream:
                while block := stream.read(BLOCK_BYTES):
                    running.update(block)
                    self.bytes_read += len(block)
                    self.after_block(self.bytes_read)
        except (FileNotFoundError, IsADirectoryError, NotADirectoryError):
            return Damage.MISSING
        except OSError as error:
            if error.errno != errno.EIO:
                raise
            return Damage.CHANGED
        return None if running.hexdigest() == sha256 else Damage.CHANGED


def audit_everything(*, bytes_per_second: int = 0, mend_trees: bool = False) -> Audit:
    audit = Audit(_pacing(bytes_per_second), mend_trees)
    for blob in _oldest_first(_kept_blobs()):
        audit.check_blob(blob)
    _finish(audit, Version.objects.filter(is_announcement=False).values_list("pk", flat=True))
    return audit


def schedule_audit() -> None:
    if settings.AUDIT_INTERVAL_DAYS and _due_blobs().exists():
        enqueue(AUDIT_STORE, "due")


def audit_due(target: str, lease: Lease) -> None:
    """One throttled round over the blobs longest unread, and the trees that hold them."""
    audit = Audit(_pacing(settings.AUDIT_BYTES_PER_SECOND, lease.check))
    deadline = time.monotonic() + ROUND_SECONDS
    versions: set[int] = set()
    for blob in _oldest_first(_due_blobs()):
        audit.check_blob(blob)
        versions.update(Version.objects.filter(files__parts__blob=blob).values_list("pk", flat=True))
        if time.monotonic() > deadline:
            break
    _finish(audit, versions)


def mend_from(*, source: Path) -> bool:
    """Stores a copy of the file if the portal knows its bytes. False if it does not."""
    with source.open("rb") as stream:
        blob = Blob.objects.filter(pk=hashlib.file_digest(stream, "sha256").hexdigest()).first()
    if blob is not None:
        import_blob(blob.sha256, source)
    return blob is not None


def _mend_tree(version: Version) -> bool:
    """Not while one of its blobs is damaged: the tree may hold the only good copy."""
    with locked(version.project):  # or a withdrawal might be undone
        if FilePart.objects.filter(file__versions=version).exclude(blob__damage="").exists():
            return False
        tree = tree_of(version)
        archive.mend_version(version.number, version.project.accession, tree.blobs, tree.documents)
    return True


def _kept_blobs() -> QuerySet[Blob]:
    return Blob.objects.filter(Exists(FilePart.objects.filter(blob=OuterRef("pk"))))


def _due_blobs() -> QuerySet[Blob]:
    now = timezone.now()
    long_unread = Q(audited_at__lte=now - timedelta(days=settings.AUDIT_INTERVAL_DAYS))
    maybe_mended = ~Q(damage="") & Q(audited_at__lte=now - RECHECK_DAMAGED_AFTER)
    return _kept_blobs().filter(long_unread | maybe_mended)


def _oldest_first(blobs: QuerySet[Blob]) -> Iterator[Blob]:
    """Each is fetched when its turn comes, so no cursor stays open for hours."""
    waiting = blobs.filter(audited_at__lte=timezone.now()).order_by("audited_at")
    while blob := waiting.first():
        yield blob


def _pacing(bytes_per_second: int, go_on: Callable[[], None] = lambda: None) -> Callable[[int], None]:
    began = time.monotonic()

    def pace(bytes_read: int) -> None:
        go_on()
        if bytes_per_second:
            time.sleep(max(0, began + bytes_read / bytes_per_second - time.monotonic()))

    return pace


def _record_damage(blob: Blob, damage: Damage) -> Problem:
    files = DataFile.objects.filter(parts__blob=blob).select_related("project")
    places = dict.fromkeys((file.project, file.path) for file in files)
    if is_new := blob.damage != damage:
        for project, path in places:
            record_event(project, Action.FILE_DAMAGED, actor=None, detail=path)
    return Problem(
        blob_name(blob.sha256), damage, tuple(f"{project} {path}" for project, path in places), is_new
    )


def _finish(audit: Audit, version_ids: Iterable[int]) -> None:
    versions = Version.objects.select_related("project")
    for version_id in version_ids:
        audit.check_tree(versions.get(pk=version_id))
    if news := [problem for problem in audit.problems if problem.is_new]:
        _tell_curators(news)


def _tell_curators(problems: list[Problem]) -> None:
    logger.error("The audit found %d stored files missing or changed.", len(problems))
    opening = _(
        "The audit found stored files that are missing or have changed (%d in all). "
        "Those in blobs/ cannot be downloaded or published until they are mended: upload the same bytes "
        "again, to any project, or give a good copy to `iondock audit --mend`. That command also repairs "
        "those in archive/."
    )
    send_mail(
        subject=_("%s: stored files are damaged") % settings.SITE_NAME,
        message="\n\n".join([opening % len(problems), *map(str, problems[:MAX_MAILED_PROBLEMS])]),
        from_email=None,
        recipient_list=[curator.email for curator in curators()],
        fail_silently=True,  # the log, the projects' histories and the admin tell of it too
    )
