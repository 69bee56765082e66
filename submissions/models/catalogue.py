from django.db import models

from submissions.models.projects import Project
from submissions.models.versions import Version


class CatalogueEntry(models.Model):
    """What search knows of a public project. It is all derived, so it can be rebuilt at any time."""

    project = models.OneToOneField(Project, on_delete=models.CASCADE, primary_key=True, related_name="+")
    version = models.OneToOneField(Version, on_delete=models.CASCADE, related_name="+")
    published_at = models.DateTimeField()

    # The facets, a value a line. Lying in this row, they are counted with no join.
    species = models.TextField()
    tissue = models.TextField()
    instrument = models.TextField()
    standard = models.TextField()
    year = models.TextField()

    # Words as `search.words` spells them, each between spaces. The `heading`'s are among the `words` too.
    heading = models.TextField()
    words = models.TextField()

    class Meta:
        ordering = ["-published_at", "-project_id"]
        indexes = [models.Index(fields=["-published_at", "-project"], name="catalogue_newest_first")]
        verbose_name_plural = "catalogue entries"

    def __str__(self) -> str:
        return str(self.version)
