from django.conf import settings
from django.db import models
from django.db.models import QuerySet
from django.utils import timezone

from submissions.models.projects import Project


class Comment(models.Model):
    """A word between a project's members and its curators. The public and reviewers never see it."""

    project = models.ForeignKey(Project, on_delete=models.CASCADE, related_name="comments")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, on_delete=models.PROTECT, related_name="+")
    by_curator = models.BooleanField()
    # The comment that opened the thread.
    answer_to = models.ForeignKey(
        "self", on_delete=models.CASCADE, null=True, blank=True, related_name="answers"
    )
    # What it is about is kept as text, which outlives a replaced file and a mended finding.
    path = models.TextField(blank=True)
    finding_id = models.CharField(max_length=64, blank=True)
    finding_message = models.TextField(blank=True)
    text = models.TextField()
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.text


class Waiver(models.Model):
    """A curator's word that one error need not be mended. It holds while a finding has its `finding_id`."""

    project = models.ForeignKey(Project, on_delete=models.CASCADE, related_name="waivers")
    curator = models.ForeignKey(settings.AUTH_USER_MODEL, on_delete=models.PROTECT, related_name="+")
    finding_id = models.CharField(max_length=64)
    code = models.CharField(max_length=100)
    path = models.TextField(blank=True)
    message = models.TextField()
    reason = models.TextField()
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["project", "finding_id"], name="finding_waived_once")]

    def __str__(self) -> str:
        return f"{self.code} {self.path}".strip()


class ReviewerLink(models.Model):
    """A secret address that shows a journal's reviewers what the public will see. Only its hash is kept."""

    project = models.ForeignKey(Project, on_delete=models.CASCADE, related_name="reviewer_links")
    label = models.CharField(max_length=100, blank=True)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.label

    @property
    def is_active(self) -> bool:
        return self.revoked_at is None and self.expires_at > timezone.now()

    @classmethod
    def active(cls) -> QuerySet["ReviewerLink"]:
        return cls.objects.filter(revoked_at=None, expires_at__gt=timezone.now())


class Notice(models.Model):
    """An e-mail that is still to be sent. It is written in the transaction of the step that it tells of."""

    recipient = models.ForeignKey(settings.AUTH_USER_MODEL, on_delete=models.CASCADE, related_name="+")
    subject = models.TextField()
    body = models.TextField()
    # Fixed here, so that a mail program can tell a message that was sent twice.
    message_id = models.TextField()

    def __str__(self) -> str:
        return self.subject
