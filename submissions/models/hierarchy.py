from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from submissions.models.described import Described
from submissions.models.files import DataFile
from submissions.models.projects import Project
from validators.study import Level

MAX_CHANNEL_LENGTH = 100


class Sample(Described):
    """Material that was measured, or a pool of other samples."""

    LEVEL = Level.SAMPLE
    COLUMNS = ("name", "species")

    project = models.ForeignKey(Project, on_delete=models.CASCADE, related_name="samples")
    accession = models.CharField(max_length=32, unique=True, editable=False)
    name = models.CharField(_("name"), max_length=255)
    species = models.CharField(_("species"), max_length=255, blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["project", "name"], name="sample_name_unique_in_project"),
            models.CheckConstraint(condition=~Q(name=""), name="sample_has_name"),
        ]

    def __str__(self) -> str:
        return self.name


class PoolMember(models.Model):
    """A sample within a pooled or multiplexed one, with its label channel if it has one."""

    pool = models.ForeignKey(Sample, on_delete=models.CASCADE, related_name="pool_members")
    sample = models.ForeignKey(Sample, on_delete=models.RESTRICT, related_name="pools")
    channel = models.CharField(_("label channel"), max_length=MAX_CHANNEL_LENGTH, blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["pool", "sample", "channel"], name="pool_member_listed_once"),
            models.CheckConstraint(condition=~Q(pool=F("sample")), name="pool_is_not_its_own_member"),
        ]

    def __str__(self) -> str:
        return f"{self.sample} {self.channel}".strip()


class Method(Described):
    """How samples were prepared and measured: entered once, shared by any number of experiments."""

    LEVEL = Level.METHOD
    COLUMNS = ("name",)

    project = models.ForeignKey(Project, on_delete=models.CASCADE, related_name="methods")
    name = models.CharField(_("name"), max_length=255)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["project", "name"], name="method_name_unique_in_project"),
            models.CheckConstraint(condition=~Q(name=""), name="method_has_name"),
        ]

    def __str__(self) -> str:
        return self.name


class Experiment(Described):
    """One sample measured by one method."""

    LEVEL = Level.EXPERIMENT
    COLUMNS = ("title",)

    project = models.ForeignKey(Project, on_delete=models.CASCADE, related_name="experiments")
    accession = models.CharField(max_length=32, unique=True, editable=False)
    sample = models.ForeignKey(Sample, on_delete=models.RESTRICT, related_name="experiments")
    method = models.ForeignKey(
        Method, on_delete=models.RESTRICT, null=True, blank=True, related_name="experiments"
    )
    title = models.CharField(_("title"), max_length=500)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["sample", "title"], name="experiment_title_unique_for_sample"),
            models.CheckConstraint(condition=~Q(title=""), name="experiment_has_title"),
        ]

    def __str__(self) -> str:
        return self.title


class Run(Described):
    """One acquisition: a fraction or a technical replicate."""

    LEVEL = Level.RUN
    COLUMNS = ("name",)

    project = models.ForeignKey(Project, on_delete=models.CASCADE, related_name="runs")
    accession = models.CharField(max_length=32, unique=True, editable=False)
    experiment = models.ForeignKey(Experiment, on_delete=models.RESTRICT, related_name="runs")
    name = models.CharField(_("name"), max_length=255)
    files = models.ManyToManyField(DataFile, related_name="runs", blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["experiment", "name"], name="run_name_unique_in_experiment"),
            models.CheckConstraint(condition=~Q(name=""), name="run_has_name"),
        ]

    def __str__(self) -> str:
        return self.name
