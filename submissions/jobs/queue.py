"""Putting jobs in, and taking them out."""

import logging
import uuid
from functools import partial

from celery import current_app
from django.conf import settings
from django.db import transaction
from django.db.models import Count, Exists, Min, OuterRef, Q, QuerySet
from django.utils import timezone

from submissions.jobs.kinds import JobKind
from submissions.jobs.lease import lease_end
from submissions.models import Job, User
from submissions.models.jobs import JobState, Lane

logger = logging.getLogger(__name__)

WORK_TASK = "submissions.tasks.work"
# A sweep wakes this many workers at most; each then drains the lane.
MAX_WAKE_UPS = 32
# A job that is tried until it succeeds must not overflow its counter.
MAX_COUNTED_ATTEMPTS = 10_000
UNFINISHED = Q(state__in=[JobState.QUEUED, JobState.RUNNING])


def jobs_for(kind: JobKind, target: object) -> QuerySet[Job]:
    return Job.objects.filter(kind=kind.name, target=str(target))


def enqueue(
    kind: JobKind, target: object, *, owner: User | int | None = None, lane: Lane | None = None
) -> Job:
    """Call in the transaction that makes the work necessary. An equal job that is still waiting is reused."""
    owner_id = owner.pk if isinstance(owner, User) else owner
    waiting = jobs_for(kind, target).filter(state=JobState.QUEUED)
    # The row lock keeps a worker from claiming it before this transaction's changes can be seen.
    with transaction.atomic(savepoint=False):
        job = waiting.select_for_update().first() or Job.objects.create(
            kind=kind.name, target=str(target), lane=lane or kind.lane, owner_id=owner_id
        )
    transaction.on_commit(partial(wake_worker, job.lane))
    return job


def forget(kind: JobKind, target: object) -> None:
    """Drops jobs that nobody is working on, so that a new one inherits no failed attempts and no delay."""
    jobs_for(kind, target).exclude(_at_work()).delete()


def wake_worker(lane: str) -> None:
    """A message that cannot be sent costs only time: the next sweep finds the job."""
    try:
        current_app.send_task(WORK_TASK, args=[str(lane)], queue=str(lane), retry=False, expires=60)
    except Exception as error:
        logger.warning("The broker took no message (%s); the job waits for a sweep.", type(error).__name__)


def sweep() -> None:
    """Wake workers for jobs whose message was lost, whose retry is due, or whose worker died."""
    # Without Redis there is one worker a lane, and messages that it has no process for only pile up.
    most = MAX_WAKE_UPS if settings.REDIS_URL else settings.CHECK_PROCESSES
    for lane in Lane:
        for _ in range(claimable(lane)[:most].count()):
            wake_worker(lane)


def claimable(lane: str) -> QuerySet[Job]:
    """Of equal jobs only the oldest, so that two workers cannot take one each at the same moment."""
    twins = Job.objects.filter(kind=OuterRef("kind"), target=OuterRef("target"))
    twins_ahead = twins.filter(_at_work() | (UNFINISHED & Q(pk__lt=OuterRef("pk"))))
    return _due(lane).filter(~Exists(twins_ahead))


def claim(job_id: int, lane: str) -> Job | None:
    """Take the job's lease, unless another worker was quicker."""
    return _claim_first(claimable(lane).filter(pk=job_id))


def claim_next(lane: str, last_served: dict[int | None, float]) -> Job | None:
    """An owner's oldest job: first of those with the fewest at work, then of the longest unserved."""
    oldest = dict(_due(lane).values_list("owner").annotate(Min("id")))
    busy: dict[int | None, int] = {}
    if len(oldest) > 1:
        busy |= Job.objects.filter(_at_work(), lane=lane).values_list("owner").annotate(Count("id"))
    for owner in sorted(oldest, key=lambda one: (busy.get(one, 0), last_served.get(one, 0), oldest[one])):
        if job := _claim_first(claimable(lane).filter(owner=owner)):
            return job
    return None


@transaction.atomic
def _claim_first(candidates: QuerySet[Job]) -> Job | None:
    """Whoever holds a skipped row is claiming it, or wakes a worker on committing."""
    job = candidates.select_for_update(skip_locked=True).order_by("pk").first()
    if job is not None:
        job.state, job.lease, job.due_at = JobState.RUNNING, uuid.uuid4(), lease_end()
        job.attempts = min(job.attempts + 1, MAX_COUNTED_ATTEMPTS)
        job.save()
    return job


def _due(lane: str) -> QuerySet[Job]:
    return Job.objects.filter(UNFINISHED, lane=lane, due_at__lte=timezone.now())


def _at_work() -> Q:
    return Q(state=JobState.RUNNING, due_at__gt=timezone.now())
