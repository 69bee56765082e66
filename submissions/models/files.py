import uuid
from typing import ClassVar, Self

from django.conf import settings
from django.db import models
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from submissions.models.described import Described
from submissions.models.projects import Project
from validators.study import Level


class Damage(models.TextChoices):
    MISSING = "missing", _("missing")
    CHANGED = "changed", _("changed")


class Blob(models.Model):
    """Immutable stored bytes. Knowing the hash gives no access to them."""

    sha256 = models.CharField(max_length=64, primary_key=True)
    size = models.PositiveBigIntegerField()
    # ProteomeXchange's checksum list wants it, and reading 85 GB again for an export would not do.
    sha1 = models.CharField(max_length=40)
    created_at = models.DateTimeField(auto_now_add=True)
    audited_at = models.DateTimeField(default=timezone.now, db_index=True)
    damage = models.CharField(max_length=10, choices=Damage, blank=True)
    # When the clean-up first found nothing referring to it.
    orphaned_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return self.sha256


class DamagedBlob(Blob):
    """The name under which curators see what audits have found."""

    class Meta:
        proxy = True
        verbose_name = _("damaged file")
        verbose_name_plural = _("damaged files")


class FileStatus(models.TextChoices):
    UPLOADING = "uploading", _("Uploading")
    QUEUED = "queued", _("Waiting to be checked")
    CHECKING = "checking", _("Checking")
    ACCEPTED = "accepted", _("Accepted")
    REJECTED = "rejected", _("Has errors")
    FAILED = "failed", _("Could not be checked")


BUSY_STATUSES = frozenset({FileStatus.UPLOADING, FileStatus.QUEUED, FileStatus.CHECKING})


class DataFileQuerySet(models.QuerySet["DataFile"]):
    def current(self) -> Self:
        return self.filter(removed_at=None)


class DataFile(Described):
    """What the user calls a file, in one part or several.

    Once a version holds it, its parts and inspection never change: a correction works on a copy.
    """

    LEVEL = Level.FILE

    project = models.ForeignKey(Project, on_delete=models.CASCADE, related_name="files")
    path = models.TextField(_("path"))
    # A digest of `grouping.Place.key`: a long path would not fit PostgreSQL's index.
    path_key = models.CharField(max_length=64, editable=False)
    size = models.PositiveBigIntegerField(_("size"), default=0)
    sha256 = models.CharField("SHA-256", max_length=64, blank=True)
    status = models.CharField(_("status"), max_length=10, choices=FileStatus, default=FileStatus.UPLOADING)
    progress = models.PositiveSmallIntegerField(default=0, help_text=_("Of the running check, in per cent."))
    failure = models.TextField(blank=True, help_text=_("Why the check could not be done."))
    inspection = models.ForeignKey(
        "StoredInspection", on_delete=models.PROTECT, null=True, blank=True, related_name="files"
    )
    derived_from = models.ManyToManyField("self", symmetrical=False, related_name="derivatives", blank=True)
    pairings = models.JSONField(default=dict, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    removed_at = models.DateTimeField(null=True, blank=True)

    objects: ClassVar = DataFileQuerySet.as_manager()

    class Meta:
        ordering = ["path"]
        indexes = [models.Index(fields=["project", "status"])]
        constraints = [
            models.UniqueConstraint(
                fields=["project", "path_key"],
                condition=Q(removed_at=None),
                name="file_path_unique_in_project",
            ),
            models.CheckConstraint(condition=Q(status__in=FileStatus.values), name="file_status_known"),
            models.CheckConstraint(
                condition=~Q(status__in=[FileStatus.ACCEPTED, FileStatus.REJECTED])
                | Q(inspection__isnull=False),
                name="file_verdict_has_inspection",
            ),
        ]

    def __str__(self) -> str:
        return self.path

    @property
    def is_busy(self) -> bool:
        return self.status in BUSY_STATUSES


class Placed(models.Model):
    """An uploaded path, and its place within a data file."""

    name = models.TextField(blank=True)  # `grouping.Place.part`
    path = models.TextField()  # as uploaded
    # For comparing names, since SQLite knows the letter case of ASCII alone.
    folded_path = models.TextField(blank=True, editable=False)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.path


class FilePart(Placed):
    """One uploaded file within a data file."""

    file = models.ForeignKey(DataFile, on_delete=models.CASCADE, related_name="parts")
    blob = models.ForeignKey(Blob, on_delete=models.PROTECT, related_name="parts")
    # Whose quota it counts against.
    uploader = models.ForeignKey(
        settings.AUTH_USER_MODEL, on_delete=models.SET_NULL, null=True, blank=True, related_name="+"
    )

    class Meta:
        ordering = ["name"]


class UploadState(models.TextChoices):
    OPEN = "open"  # bytes are still to come
    RECEIVED = "received"
    SEALED = "sealed"  # stored as a blob, and waiting for the file's other uploads
    SETTLED = "settled"  # a part of its file; the row stays so that HEAD can answer


class UploadQuerySet(models.QuerySet["Upload"]):
    def pending(self) -> Self:
        return self.exclude(state=UploadState.SETTLED)

    def unfinished(self) -> Self:
        return self.filter(state=UploadState.OPEN)


class Upload(Placed):
    """A tus upload. `offset` counts only bytes that are safely on disk."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    file = models.ForeignKey(DataFile, on_delete=models.CASCADE, related_name="uploads")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, on_delete=models.PROTECT, related_name="uploads")
    metadata = models.TextField(blank=True)
    # The pending uploads are all of the file: they replace every part, and are cancelled as one.
    whole = models.BooleanField(default=False)
    length = models.PositiveBigIntegerField()
    offset = models.PositiveBigIntegerField(default=0)
    state = models.CharField(max_length=10, choices=UploadState, default=UploadState.OPEN)
    blob = models.ForeignKey(Blob, on_delete=models.PROTECT, null=True, blank=True, related_name="uploads")
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField(db_index=True)

    objects: ClassVar = UploadQuerySet.as_manager()

    class Meta:
        constraints = [
            models.CheckConstraint(condition=Q(offset__lte=F("length")), name="upload_within_length"),
            models.CheckConstraint(
                condition=Q(state=UploadState.OPEN) | Q(offset=F("length")), name="finished_upload_is_whole"
            ),
            models.CheckConstraint(
                condition=~Q(state=UploadState.SEALED) | Q(blob__isnull=False), name="sealed_upload_has_blob"
            ),
        ]

    @property
    def is_open(self) -> bool:
        return self.state == UploadState.OPEN


class Quota(models.Model):
    """A user's own allowance of unpublished data, in place of the portal's."""

    user = models.OneToOneField(
        settings.AUTH_USER_MODEL, on_delete=models.CASCADE, primary_key=True, related_name="quota"
    )
    max_bytes = models.PositiveBigIntegerField(_("bytes allowed"), help_text=_("0 sets no limit."))

    def __str__(self) -> str:
        return str(self.user)
