from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from submissions.models.projects import Project


class Action(models.TextChoices):
    CREATED = "created", _("Created the project")
    EDITED = "edited", _("Edited")
    ADDED = "added", _("Added")
    DELETED = "deleted", _("Deleted")
    MEMBER_SET = "member_set", _("Gave access")
    MEMBER_REMOVED = "member_removed", _("Ended access")
    FILE_UPLOADED = "file_uploaded", _("Uploaded")
    FILE_REPLACED = "file_replaced", _("Replaced")
    FILE_REMOVED = "file_removed", _("Removed")
    FILE_RESTORED = "file_restored", _("Restored")
    FILE_DAMAGED = "file_damaged", _("Found damage to")
    UPLOAD_CANCELLED = "upload_cancelled", _("Cancelled the upload of")
    UPLOAD_EXPIRED = "upload_expired", _("Dropped the abandoned upload of")
    SUBMITTED = "submitted", _("Submitted for review")
    RECALLED = "recalled", _("Took the submission back")
    CHANGES_REQUESTED = "changes_requested", _("Asked for changes")
    REJECTED = "rejected", _("Rejected")
    APPROVED = "approved", _("Approved")
    PUBLISHED = "published", _("Published")


class AuditEvent(models.Model):
    """A line of a project's history, written in the transaction of the change that it records."""

    project = models.ForeignKey(Project, on_delete=models.CASCADE, related_name="events")
    # Nobody, when the portal acts by itself.
    actor = models.ForeignKey(
        settings.AUTH_USER_MODEL, on_delete=models.PROTECT, null=True, blank=True, related_name="+"
    )
    action = models.CharField(max_length=30, choices=Action)
    detail = models.TextField(blank=True)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.get_action_display()} {self.detail}".strip()
