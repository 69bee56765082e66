from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from submissions.models.files import DataFile
from submissions.models.projects import Licence, Project, State


class Submission(models.Model):
    """What was handed in for review, kept to show what changes from one round to the next."""

    project = models.ForeignKey(Project, on_delete=models.CASCADE, related_name="submissions")
    submitter = models.ForeignKey(settings.AUTH_USER_MODEL, on_delete=models.PROTECT, related_name="+")
    human_data_confirmed = models.BooleanField(default=False)
    licence = models.CharField(max_length=20, choices=Licence, default=Licence.CC0)
    standard_versions = models.JSONField(default=dict)
    study = models.JSONField()
    checksums = models.JSONField()  # each file's SHA-256 by its path
    # The state to which a decision led. Empty before that, and if it was taken back.
    outcome = models.CharField(max_length=20, choices=State, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.project} of {self.created_at:%Y-%m-%d}"


class Version(models.Model):
    """A published state of a project. What it holds never changes.

    An announcement stands in for version 1 from the metadata's release to the data's, and is then replaced.
    It holds no file and no finding, so none can leak from it.
    """

    project = models.ForeignKey(Project, on_delete=models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    title = models.CharField(max_length=500)
    description = models.TextField()
    licence = models.CharField(max_length=20, choices=Licence)
    standard_versions = models.JSONField()
    study = models.JSONField()
    report = models.JSONField()
    files = models.ManyToManyField(DataFile, related_name="versions")
    waivers = models.JSONField(default=dict)  # each reason by its finding's id
    creators = models.JSONField(default=list)
    note = models.TextField(blank=True)  # what a correction changed
    is_announcement = models.BooleanField(default=False)
    published_at = models.DateTimeField(default=timezone.now, db_index=True)

    # Chosen before DataCite first hears of it, so that no retry can ask for another.
    doi_name = models.CharField(max_length=100, blank=True)
    doi_registered = models.BooleanField(default=False)
    doi_problem = models.TextField(blank=True)

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["project", "number"], name="version_number_unique")]

    def __str__(self) -> str:
        return f"{self.project} v{self.number}"

    def get_absolute_url(self) -> str:
        return reverse("dataset-version", args=[self.project.accession, self.number])

    @property
    def doi(self) -> str:
        """Empty until DataCite has confirmed it."""
        return self.doi_name if self.doi_registered else ""
