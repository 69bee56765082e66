from django.db import models

from submissions.models.projects import Project
from submissions.models.versions import Version


class FacetValue(models.Model):
    """A species, an instrument or the like, in the spelling that was first published."""

    word = models.CharField(max_length=20, unique=True)
    text = models.TextField()

    def __str__(self) -> str:
        return self.text


class CatalogueEntry(models.Model):
    """What search knows of a public project. It is all derived, so it can be rebuilt at any time."""

    project = models.OneToOneField(Project, on_delete=models.CASCADE, primary_key=True, related_name="+")
    version = models.OneToOneField(Version, on_delete=models.CASCADE, related_name="+")
    published_at = models.DateTimeField()

    # The ids of `FacetValue`s, as `search.facets` packs them.
    species = models.TextField()
    tissue = models.TextField()
    instrument = models.TextField()
    standard = models.TextField()
    year = models.TextField()

    # As `search.words` spells them, each between spaces.
    words = models.TextField()

    class Meta:
        ordering = ["-published_at", "-project_id"]
        indexes = [models.Index(fields=["-published_at", "-project"], name="catalogue_newest_first")]
        verbose_name_plural = "catalogue entries"

    def __str__(self) -> str:
        return str(self.version)
