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
    ASSIGNED = "assigned", _("Assigned the review to")
    COMMENTED = "commented", _("Commented on")
    QUESTION_CLOSED = "question_closed", _("Marked the comments as needing no answer")
    WAIVED = "waived", _("Waived")
    WAIVER_REVOKED = "waiver_revoked", _("Took back the waiver of")
    LINK_CREATED = "link_created", _("Made the reviewer link")
    LINK_REVOKED = "link_revoked", _("Revoked the reviewer link")
    DATES_MOVED = "dates_moved", _("Set the release")
    REMINDED = "reminded", _("Reminded of the release on")
    RELEASE_HELD = "release_held", _("Could not release it on its date")
    ANNOUNCED = "announced", _("Published the metadata")
    PUBLISHED = "published", _("Published")
    PUBLICATION_SET = "publication_set", _("Recorded the publication")
    PXD_SET = "pxd_set", _("Recorded the ProteomeXchange accession")
    DOI_REQUESTED = "doi_requested", _("Asked for a DOI")
    DOI_REGISTERED = "doi_registered", _("Registered the DOI")
    DOI_REFUSED = "doi_refused", _("Could not register a DOI")
    CORRECTION_STARTED = "correction_started", _("Started a correction")
    CORRECTION_DISCARDED = "correction_discarded", _("Discarded the correction")
    WITHDRAWN = "withdrawn", _("Withdrew the dataset")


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
