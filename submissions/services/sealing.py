"""Turning a finished upload into a blob."""

import hashlib
from contextlib import suppress
from functools import partial

from django.db import transaction
from django.utils import timezone

from submissions.jobs.lease import Lease
from submissions.models import Blob, Upload
from submissions.models.files import UploadState
from submissions.refusals import NotFound
from submissions.services.editing import locked, outdate_report
from submissions.services.settling import settle
from submissions.storage.blobs import put_blob
from submissions.storage.folders import BLOCK_BYTES
from submissions.storage.staging import stage_empty, staged_path, staged_size, unstage


def seal_upload(upload_id: str, lease: Lease) -> None:
    """The staged bytes go last, so after a crash at any step the next run starts afresh."""
    upload = Upload.objects.select_related("file__project", "user").filter(pk=upload_id).first()
    if upload is None:
        return
    if upload.state == UploadState.RECEIVED:
        if (size := staged_size(upload.pk)) < upload.length:
            # As after a restore without the uploads folder: the client can send the rest again.
            _advance(upload, state=UploadState.OPEN, offset=size, blob=None)
            return
        blob = _refer_to(upload, _hashed(upload, lease))
        put_blob(blob.sha256, staged_path(upload.pk))
        Blob.objects.filter(pk=blob.pk).update(damage="", audited_at=timezone.now())
        _advance(upload, state=UploadState.SEALED)
    if not upload.is_open:
        unstage(upload.pk)


def _hashed(upload: Upload, lease: Lease) -> Blob:
    sha256, sha1 = hashlib.sha256(), hashlib.sha1(usedforsecurity=False)
    if upload.length == 0:
        stage_empty(upload.pk)
    with staged_path(upload.pk).open("rb") as staged:
        for block in iter(partial(staged.read, BLOCK_BYTES), b""):
            lease.check()
            sha256.update(block)
            sha1.update(block)
    return Blob(sha256=sha256.hexdigest(), sha1=sha1.hexdigest(), size=upload.length)


@transaction.atomic
def _refer_to(upload: Upload, hashed: Blob) -> Blob:
    """Before the bytes are stored, so that the clean-up leaves them alone."""
    described = {"size": hashed.size, "sha1": hashed.sha1, "orphaned_at": None}
    blob, _ = Blob.objects.update_or_create(sha256=hashed.sha256, defaults=described)
    Upload.objects.filter(pk=upload.pk).update(blob=blob)
    return blob


def _advance(upload: Upload, **changes: object) -> None:
    """Does nothing if the upload has been cancelled meanwhile, or its project deleted."""
    file = upload.file
    with suppress(NotFound), locked(file.project):
        if Upload.objects.filter(pk=upload.pk, state=UploadState.RECEIVED).update(**changes):
            settle(file.project.files.get(pk=file.pk), owner=upload.user)
            outdate_report(file.project)
