"""Giving space back. Nothing goes while anything refers to it, or while it is arriving."""

from contextlib import suppress
from datetime import timedelta

from django.db import IntegrityError, transaction
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from submissions.models import Blob, DataFile, FilePart, Project, StoredInspection, Upload
from submissions.models.files import UploadState
from submissions.refusals import NotFound
from submissions.services.editing import locked, outdate_report
from submissions.services.files import restorable_since
from submissions.services.settling import abandon
from submissions.storage.blobs import delete_blob
from submissions.storage.folders import clear_scratch
from submissions.storage.sidecars import delete_sidecars
from submissions.storage.staging import staged_before, unstage

# Longer than any check, download or backup that began while the bytes were still in use.
GRACE = timedelta(days=2)


def clean_up() -> None:
    """Safe to run at any time, and twice at once."""
    _expire_uploads()
    _purge_removed_files()
    _delete_orphaned_blobs()
    _delete_unused_inspections()
    _delete_leftovers()


def _expire_uploads() -> None:
    expired = Upload.objects.filter(expires_at__lte=timezone.now())
    expired.filter(state=UploadState.SETTLED).delete()
    for project in Project.objects.filter(pk__in=expired.unfinished().values("file__project")):
        with suppress(NotFound), locked(project):
            while upload := expired.unfinished().filter(file__project=project).first():
                abandon(upload, actor=None)
            outdate_report(project)


def _purge_removed_files() -> None:
    arriving = Upload.objects.pending().filter(file=OuterRef("pk"))
    due = DataFile.objects.filter(~Exists(arriving), removed_at__lte=restorable_since(), versions=None)
    for project in Project.objects.filter(pk__in=due.values("project")):
        with suppress(NotFound), locked(project):
            due.filter(project=project).delete()


def _delete_orphaned_blobs() -> None:
    in_use = Q(Exists(FilePart.objects.filter(blob=OuterRef("pk")))) | Q(
        Exists(Upload.objects.filter(blob=OuterRef("pk")))
    )
    Blob.objects.filter(in_use).exclude(orphaned_at=None).update(orphaned_at=None)
    Blob.objects.filter(~in_use, orphaned_at=None).update(orphaned_at=timezone.now())
    due = Blob.objects.filter(~in_use, orphaned_at__lte=timezone.now() - GRACE)
    for sha256 in list(due.values_list("pk", flat=True)):
        # An upload of the same bytes waits for the row, and then stores them afresh.
        with transaction.atomic():
            if blob := due.select_for_update().filter(pk=sha256).first():
                blob.delete()
                delete_blob(sha256)


def _delete_unused_inspections() -> None:
    unused = StoredInspection.objects.filter(files=None, created_at__lte=restorable_since() - GRACE)
    for key in list(unused.values_list("pk", flat=True)):
        with suppress(IntegrityError):  # a check has just taken it up again
            deleted, _ = unused.filter(pk=key).delete()
            if deleted:
                delete_sidecars(key, unless_written_since=timezone.now() - GRACE)


def _delete_leftovers() -> None:
    """Of processes that were killed between two steps."""
    long_ago = timezone.now() - GRACE
    for upload_id in staged_before(long_ago) - set(Upload.objects.pending().values_list("pk", flat=True)):
        unstage(upload_id)
    clear_scratch(before=long_ago)
