from django.db import models


class AccessionCounter(models.Model):
    """The last number issued for one level. It only grows, so no accession is ever reused."""

    letter = models.CharField(max_length=1, primary_key=True)
    last = models.PositiveBigIntegerField(default=0)

    def __str__(self) -> str:
        return f"{self.letter}: {self.last}"
