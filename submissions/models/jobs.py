from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone


class JobState(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    FAILED = "failed"


class Lane(models.TextChoices):
    """Each has a Celery queue of its own, so that a long read never holds up a small file or an e-mail."""

    CHECKS = "checks"
    BULK = "bulk"  # the checks of large files
    CHORES = "chores"


class Job(models.Model):
    """Work to do; Celery only wakes a worker for it. A finished job is deleted."""

    kind = models.CharField(max_length=40)
    target = models.CharField(max_length=64, help_text="The id of what the job works on.")
    lane = models.CharField(max_length=10, choices=Lane)
    # Workers take turns among projects' uploaders, so that nobody's thousand files starve another's one.
    owner = models.ForeignKey(
        settings.AUTH_USER_MODEL, on_delete=models.SET_NULL, null=True, blank=True, related_name="+"
    )
    state = models.CharField(max_length=10, choices=JobState, default=JobState.QUEUED)
    attempts = models.PositiveSmallIntegerField(default=0)
    # When a queued job may start, or a running one's lease ends: either way, when it can be claimed.
    due_at = models.DateTimeField(default=timezone.now)
    lease = models.UUIDField(null=True, blank=True)
    error = models.TextField(blank=True)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        indexes = [models.Index(fields=["lane", "state", "due_at"]), models.Index(fields=["kind", "target"])]
        constraints = [
            models.CheckConstraint(
                condition=~Q(state=JobState.RUNNING) | Q(lease__isnull=False), name="running_job_has_lease"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.target}"
