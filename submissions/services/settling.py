"""A data file follows its uploads: it keeps its old parts until all the new ones are stored.

Call each function while the project is `locked`.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from itertools import zip_longest

from django.db import transaction

from submissions.models import DataFile, FilePart, Upload, User
from submissions.models.events import Action
from submissions.models.files import FileStatus, UploadState
from submissions.services.checks import request_check
from submissions.services.editing import record_event
from submissions.services.parts import keep_restorable, parts_of, replace_parts
from submissions.storage.staging import unstage


def settle(file: DataFile, *, owner: User | None) -> None:
    """Brings the file into line with its uploads. One that has neither parts nor uploads is deleted."""
    states = set(file.uploads.pending().values_list("state", flat=True).distinct())
    if states - {UploadState.SEALED}:
        _mark_arriving(file, FileStatus.UPLOADING if UploadState.OPEN in states else FileStatus.QUEUED)
        return
    if states:
        _take_uploads(file)
    elif parts := parts_of(file):
        replace_parts(file, parts)
    else:
        file.delete()
        return
    request_check(file, owner=owner)


def abandon(upload: Upload, *, actor: User | None) -> None:
    """Drops an unfinished upload, and with it the rest of a file that is being sent whole."""
    file = upload.file
    pending = file.uploads.pending()
    drop_uploads(pending.filter(whole=True) if upload.whole else pending.filter(pk=upload.pk))
    path = file.path if upload.whole else upload.path
    action = Action.UPLOAD_CANCELLED if actor else Action.UPLOAD_EXPIRED
    record_event(file.project, action, actor=actor, detail=path)
    settle(file, owner=actor)


def drop_uploads(uploads: Iterable[Upload]) -> None:
    for upload in uploads:
        transaction.on_commit(partial(unstage, upload.pk), robust=True)
        upload.delete()


def expected_sizes(file: DataFile) -> dict[str, int]:
    """By name, the parts that the file will have once its uploads are done."""
    pending = file.uploads.pending()
    whole = pending.filter(whole=True).exists()
    kept = {} if whole else dict(file.parts.values_list("name", "blob__size"))
    return kept | dict(pending.order_by("created_at").values_list("name", "length"))


def _mark_arriving(file: DataFile, status: FileStatus) -> None:
    # Without a hash, a check of the former bytes that is still running cannot save its verdict.
    file.status, file.sha256, file.inspection, file.progress, file.failure = status, "", None, 0, ""
    file.size = sum(expected_sizes(file).values())
    file.save(update_fields=["status", "sha256", "inspection", "progress", "failure", "size"])


def _take_uploads(file: DataFile) -> None:
    uploads = list(file.uploads.pending().select_related("blob", "user").order_by("-created_at"))
    former = parts_of(file)
    newest, *overtaken = _generations(uploads)
    parts = newest if any(upload.whole for upload in uploads) else former | newest
    replace_parts(file, parts)
    for generation in reversed(overtaken):
        keep_restorable(file, parts | generation, successors=parts)
    file.uploads.pending().update(state=UploadState.SETTLED, blob=None)
    action = Action.FILE_REPLACED if former.keys() & newest.keys() else Action.FILE_UPLOADED
    path = uploads[0].path if len(newest) == 1 else file.path
    record_event(file.project, action, actor=uploads[0].user, detail=path)


def _generations(newest_first: list[Upload]) -> list[dict[str, FilePart]]:
    """Usually one. There are more if a part was sent again before the worker had stored it."""
    histories = defaultdict(list)
    for upload in newest_first:
        assert upload.blob
        place = {"name": upload.name, "path": upload.path, "folded_path": upload.folded_path}
        histories[upload.name].append(FilePart(**place, blob=upload.blob, uploader=upload.user))
    return [{part.name: part for part in parts if part} for parts in zip_longest(*histories.values())]
