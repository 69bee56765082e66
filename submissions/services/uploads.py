"""Beginning, finding and cancelling uploads."""

from datetime import datetime, timedelta
from http import HTTPStatus
from uuid import UUID

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from submissions.jobs.kinds import SEAL_UPLOAD
from submissions.jobs.queue import enqueue
from submissions.models import DataFile, Project, Upload, User
from submissions.models.files import UploadQuerySet, UploadState
from submissions.refusals import NotFound, Refusal
from submissions.services import quotas
from submissions.services.access import Permission, require
from submissions.services.editing import editing
from submissions.services.parts import changeable
from submissions.services.paths import clean_path, file_at, path_key, require_no_clash
from submissions.services.settling import abandon, drop_uploads, expected_sizes, settle
from validators.grouping import place_of


class UploadGone(Refusal):
    code = "upload_gone"
    status = HTTPStatus.GONE
    default_message = _("This upload has expired or has been cancelled. Start it again.")


def create_upload(
    *, actor: User, project: Project, path: str, length: int, whole: bool = False, metadata: str = ""
) -> Upload:
    """The data file is there at once. A used name is replaced when the upload is done."""
    with editing(project, actor=actor):
        path = clean_path(path)
        quotas.require_file_size(length)
        file, name = _file_for(project, path), place_of(path).part
        # Finished uploads of the part stay, in case this one comes to nothing.
        drop_uploads(file.uploads.filter(name=name, state__in=[UploadState.OPEN, UploadState.SETTLED]))
        upload = file.uploads.create(
            user=actor,
            name=name,
            path=path,
            folded_path=path.casefold(),
            metadata=metadata,
            whole=whole,
            length=length,
            expires_at=next_expiry(),
        )
        _require_room_for(upload)
        if length:
            settle(file, owner=actor)
        else:
            finish_upload(upload)
    return upload


def find_upload(*, actor: User, upload_id: UUID) -> Upload:
    """An upload is its creator's alone, for as long as they may edit its project."""
    own = Upload.objects.filter(user=actor, file__removed_at=None)
    upload = own.select_related("file__project").filter(pk=upload_id).first()
    if upload is None:
        raise NotFound
    require(Permission.EDIT, actor=actor, project=upload.file.project)
    if upload.expires_at <= timezone.now():
        raise UploadGone
    return upload


def resumable_uploads(*, actor: User, project: Project) -> UploadQuerySet:
    """The user's unfinished uploads, with the finished ones of the same data files."""
    require(Permission.EDIT, actor=actor, project=project)
    own = Upload.objects.pending().filter(user=actor, file__project=project, expires_at__gt=timezone.now())
    return own.filter(file__in=own.unfinished().values("file")).order_by("created_at")


def finish_upload(upload: Upload) -> None:
    """Call while `editing`, once the last byte is on disk."""
    if (
        not Upload.objects.unfinished()
        .filter(pk=upload.pk)
        .update(state=UploadState.RECEIVED, offset=upload.length, expires_at=next_expiry())
    ):
        raise UploadGone
    upload.refresh_from_db()
    settle(upload.file, owner=upload.user)
    enqueue(SEAL_UPLOAD, upload.pk, owner=upload.user_id)


def cancel_upload(*, actor: User, upload: Upload) -> None:
    """Bytes that have all arrived stay in the project, and only the upload's address ends."""
    with editing(upload.file.project, actor=actor):
        try:
            upload = Upload.objects.select_related("file__project").get(pk=upload.pk)
        except Upload.DoesNotExist:
            raise UploadGone from None
        whole_unfinished = upload.whole and upload.file.uploads.unfinished().filter(whole=True).exists()
        if upload.is_open or (whole_unfinished and upload.state != UploadState.SETTLED):
            abandon(upload, actor=actor)
        else:
            Upload.objects.filter(pk=upload.pk).update(expires_at=timezone.now())


def next_expiry() -> datetime:
    return timezone.now() + timedelta(days=settings.UPLOAD_EXPIRY_DAYS)


def _file_for(project: Project, path: str) -> DataFile:
    file = file_at(project, path)
    require_no_clash(project, path, file=file)
    place = place_of(path)
    if file is None:
        file = project.files.create(path=place.data_file, path_key=path_key(place))
        quotas.require_file_count(project)
    return changeable(file)


def _require_room_for(upload: Upload) -> None:
    sizes = expected_sizes(upload.file)
    quotas.require_part_count(upload.file, len(sizes))
    quotas.require_file_size(sum(sizes.values()))
    quotas.require_quota(upload.user)
    quotas.require_disk_space(upload.length)
