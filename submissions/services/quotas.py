"""How much may be uploaded: the limits on files, a user's quota, and the room on the disk."""

from http import HTTPStatus

from django.conf import settings
from django.db.models import Sum
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from submissions.models import DataFile, FilePart, Project, Quota, Upload, User
from submissions.refusals import Refusal
from submissions.storage.staging import free_bytes
from validators.limits import limits

UNITS = ("kB", "MB", "GB", "TB", "PB")


class TooLarge(Refusal):
    code = "too_large"
    status = HTTPStatus.REQUEST_ENTITY_TOO_LARGE


class TooManyFiles(TooLarge):
    code = "too_many_files"


class OverQuota(TooLarge):
    code = "over_quota"


class DiskFull(Refusal):
    code = "disk_full"
    status = HTTPStatus.INSUFFICIENT_STORAGE
    default_message = gettext_lazy(
        "The portal's disk has no room for this upload. What has arrived is safe. "
        "Tell the people who run the portal, then try again."
    )


def require_file_size(size: int) -> None:
    if size > limits().max_file_bytes:
        problem = _("The file is larger than %(limit)s, the limit for one file.")
        raise TooLarge(problem % {"limit": readable_size(limits().max_file_bytes)})


def require_file_count(project: Project) -> None:
    """Call once the file has been added, in its transaction."""
    if project.files.current().count() > limits().max_project_files:
        problem = _(
            "A project can hold %(limit)s files. Pack small files into an archive, or split the project."
        )
        raise TooManyFiles(problem % {"limit": f"{limits().max_project_files:,}"})


def require_part_count(file: DataFile, count: int) -> None:
    if count > limits().max_project_files:
        problem = _("The folder “%(path)s” can hold %(limit)s files. Upload it as a zip archive.")
        raise TooManyFiles(problem % {"path": file.path, "limit": f"{limits().max_project_files:,}"})


def require_disk_space(size: int) -> None:
    if size > free_bytes():
        raise DiskFull


def require_quota(user: User) -> None:
    """Call once the bytes have been promised, in that transaction."""
    allowed = quota_of(user)
    if not allowed:
        return
    # Uploads to different projects hold different locks.
    User.objects.select_for_update(no_key=True).get(pk=user.pk)
    needed = bytes_used_by(user)
    if needed > allowed:
        problem = _(
            "With this file you would have %(needed)s of unpublished data, and your quota is %(allowed)s."
            " Remove files that you no longer need, or ask a curator for more room."
        )
        raise OverQuota(problem % {"needed": readable_size(needed), "allowed": readable_size(allowed)})


def quota_of(user: User) -> int:
    """0 is no limit."""
    own = Quota.objects.filter(user=user).first()
    return own.max_bytes if own else settings.USER_QUOTA_BYTES


def bytes_used_by(user: User) -> int:
    """What the user has uploaded or begun to, less what is published, removed or being replaced."""
    arriving = Upload.objects.pending().filter(user=user, file__removed_at=None)
    own = FilePart.objects.filter(uploader=user)
    # No subquery refers to the outer row: SQLite would take seconds over a few thousand files.
    kept = (
        own.filter(file__removed_at=None)
        .exclude(blob__in=own.filter(file__versions__isnull=False).values("blob"))
        .exclude(file__in=arriving.filter(whole=True).values("file"))
        .exclude(file__in=arriving.values("file"), folded_path__in=arriving.values("folded_path"))
    )
    return (
        arriving.aggregate(total=Sum("length", default=0))["total"]
        + kept.aggregate(total=Sum("blob__size", default=0))["total"]
    )


def readable_size(size: int) -> str:
    """In the decimal units in which the limits are stated."""
    for power, unit in reversed(list(enumerate(UNITS, start=1))):
        if size >= 0.9995 * 1000**power:  # where rounding would give 1000 of the smaller unit
            return f"{size / 1000**power:.3g} {unit}"
    return _("%d bytes") % size
