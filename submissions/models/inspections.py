from functools import cached_property

from django.db import models
from django.utils.translation import gettext_lazy as _

from submissions.models.projects import Project
from validators.inspection import Inspection


class StoredInspection(models.Model):
    """The outcome of reading some bytes, shared by every file that has them."""

    # A digest of the bytes' hash, the file's ending and the validator's version; it names the sidecars too.
    key = models.CharField(max_length=64, primary_key=True)
    validator_version = models.PositiveIntegerField()
    format = models.CharField(max_length=40)
    kind = models.CharField(max_length=20)
    body = models.JSONField()
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.key

    @cached_property
    def outcome(self) -> Inspection:
        return Inspection.from_json(self.body)


class CachedLink(models.Model):
    """A slow check between files, remembered under a digest of their hashes."""

    project = models.ForeignKey(Project, on_delete=models.CASCADE, related_name="cached_links")
    key = models.CharField(max_length=64)
    body = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "key"], name="link_cached_once")]

    def __str__(self) -> str:
        return self.key


class Verdict(models.TextChoices):
    PENDING = "pending", _("Being checked")
    ACCEPTED = "accepted", _("Passes")
    REJECTED = "rejected", _("Has errors")
    FAILED = "failed", _("Could not be checked")


class ProjectReport(models.Model):
    """The last judgement of a project. It holds only while `revision` is the project's."""

    project = models.OneToOneField(Project, on_delete=models.CASCADE, primary_key=True, related_name="report")
    revision = models.PositiveBigIntegerField()
    verdict = models.CharField(_("verdict"), max_length=10, choices=Verdict)
    # The counts and first findings, so that a page need not load the `body` of thousands of files.
    digest = models.JSONField()
    body = models.JSONField()

    def __str__(self) -> str:
        return self.verdict
