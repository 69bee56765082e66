from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from submissions.models.files import DataFile
from submissions.models.projects import Licence, Project


class Submission(models.Model):
    """What was handed in for review, kept to show what changes from one round to the next."""

    project = models.ForeignKey(Project, on_delete=models.CASCADE, related_name="submissions")
    submitter = models.ForeignKey(settings.AUTH_USER_MODEL, on_delete=models.PROTECT, related_name="+")
    human_data_confirmed = models.BooleanField(default=False)
    study = models.JSONField()
    checksums = models.JSONField()  # each file's SHA-256 by its path
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.project} of {self.created_at:%Y-%m-%d}"


class Version(models.Model):
    """A published state of a project. It never changes."""

    project = models.ForeignKey(Project, on_delete=models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    title = models.CharField(max_length=500)
    description = models.TextField()
    licence = models.CharField(max_length=20, choices=Licence)
    standard_versions = models.JSONField()
    study = models.JSONField()
    report = models.JSONField()
    files = models.ManyToManyField(DataFile, related_name="versions")
    published_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["project", "number"], name="version_number_unique")]

    def __str__(self) -> str:
        return f"{self.project} v{self.number}"

    def get_absolute_url(self) -> str:
        return reverse("dataset-version", args=[self.project.accession, self.number])
