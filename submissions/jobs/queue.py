"""Putting jobs in, and taking them out."""

import logging
import uuid
from datetime import timedelta
from functools import partial

from celery import current_app
from django.conf import settings
from django.db import transaction
from django.db.models import Count, Exists, Min, OuterRef, QuerySet
from django.utils import timezone

from submissions.jobs.kinds import JobKind
from submissions.models import Job, User
from submissions.models.jobs import JobState, Lane

logger = logging.getLogger(__name__)

WORK_TASK = "submissions.tasks.work"
# A sweep wakes this many workers at most; each then drains the lane.
MAX_WAKE_UPS = 32


def enqueue(kind: JobKind, target: object, *, owner: User | int | None = None) -> Job:
    """Call in the transaction that makes the work necessary. An equal job that is still waiting is reused."""
    owner_id = owner.pk if isinstance(owner, User) else owner
    waiting = Job.objects.filter(kind=kind.name, target=str(target), state=JobState.QUEUED)
    # The row lock keeps a worker from claiming it before this transaction's changes can be seen.
    with transaction.atomic():
        job = waiting.select_for_update().first() or Job.objects.create(
            kind=kind.name, target=str(target), lane=kind.lane, owner_id=owner_id
        )
    transaction.on_commit(partial(wake_worker, kind.lane))
    return job


def wake_worker(lane: str) -> None:
    """A message that cannot be sent costs only time: the next sweep finds the job."""
    try:
        current_app.send_task(WORK_TASK, args=[str(lane)], queue=str(lane), retry=False, expires=60)
    except Exception as error:
        logger.warning("The broker took no message (%s); the job waits for a sweep.", type(error).__name__)


def sweep() -> None:
    """Wake workers for jobs whose message was lost, whose retry is due, or whose worker died."""
    for lane in Lane:
        for _ in range(claimable(lane)[:MAX_WAKE_UPS].count()):
            wake_worker(lane)


def claimable(lane: str) -> QuerySet[Job]:
    now = timezone.now()
    twin_at_work = Job.objects.filter(
        kind=OuterRef("kind"), target=OuterRef("target"), state=JobState.RUNNING, due_at__gt=now
    )
    return Job.objects.filter(
        ~Exists(twin_at_work), lane=lane, state__in=[JobState.QUEUED, JobState.RUNNING], due_at__lte=now
    )


def claim(job_id: int, lane: str) -> Job | None:
    """Take the job's lease, unless another worker was quicker."""
    with transaction.atomic():
        job = claimable(lane).select_for_update(skip_locked=True).filter(pk=job_id).first()
        if job is not None:
            job.state, job.lease = JobState.RUNNING, uuid.uuid4()
            job.due_at = timezone.now() + timedelta(seconds=settings.JOB_LEASE_SECONDS)
            job.attempts += 1
            job.save()
    return job


def next_in_turn(lane: str, last_served: dict[int | None, float]) -> list[int]:
    """Each owner's oldest job: first of those with the fewest at work, then of the longest unserved."""
    at_work = Job.objects.filter(lane=lane, state=JobState.RUNNING, due_at__gt=timezone.now())
    busy = dict(at_work.values_list("owner").annotate(Count("id")))
    oldest = claimable(lane).values_list("owner").annotate(Min("id"))
    turns = sorted((busy.get(owner, 0), last_served.get(owner, 0), job_id) for owner, job_id in oldest)
    return [job_id for _, _, job_id in turns]
