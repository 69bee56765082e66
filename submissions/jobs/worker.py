"""Doing jobs. An attempt counts against a job only if the job itself may be what ended it."""

import logging
import time
from datetime import timedelta

from django.conf import settings
from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import F
from django.utils import timezone
from django.utils.module_loading import import_string

from submissions.jobs.kinds import KINDS, JobKind
from submissions.jobs.lease import Lease, LeaseLost
from submissions.jobs.queue import claim, claim_next
from submissions.models import Job
from submissions.models.jobs import JobState
from submissions.storage.staging import OUT_OF_SPACE

logger = logging.getLogger(__name__)
MAX_RETRY_DELAY_SECONDS = 600
DATABASE_OUTAGES = (OperationalError, InterfaceError)
SECONDS_BETWEEN_KNOCKS = 1


def drain(lane: str) -> None:
    """Do the lane's jobs until none is left to claim."""
    last_served: dict[int | None, float] = {}
    while job := claim_next(lane, last_served):
        last_served[job.owner_id] = time.monotonic()
        try:
            _perform(job)
        except DATABASE_OUTAGES:  # not even the failure could be recorded
            logger.warning("Job %s waits for the database.", job)
            _hand_back_after_outage(job)


def do_now(job: Job) -> None:
    """Do a queued job in this process. Should that fail, a worker takes over."""
    if claimed := claim(job.pk, job.lane):
        _perform(claimed)


def _perform(job: Job) -> None:
    kind = KINDS[job.kind]
    try:
        with Lease(job) as lease:
            _attempt(kind, lease)
    except LeaseLost:
        logger.warning("Job %s lost its lease and stopped.", job)
        _hand_back(job)
    except Exception as error:
        if kind.max_attempts and _is_storage_outage(error):
            logger.warning("Job %s waits for the storage: %s", job, error)
            _hand_back(job, delay_seconds=settings.JOB_LEASE_SECONDS)
        else:
            logger.exception("Job %s failed on attempt %d.", job, job.attempts)
            _requeue(job, min(2**job.attempts, MAX_RETRY_DELAY_SECONDS), error=type(error).__name__)


def _attempt(kind: JobKind, lease: Lease) -> None:
    job = lease.job
    if kind.max_attempts is None or job.attempts <= kind.max_attempts:
        import_string(kind.handler)(job.target, lease)
        lease.row.delete()
        return
    if kind.on_give_up:
        import_string(kind.on_give_up)(job.target)
    lease.row.update(state=JobState.FAILED)


def _is_storage_outage(error: Exception) -> bool:
    return isinstance(error, ConnectionError) or (isinstance(error, OSError) and error.errno in OUT_OF_SPACE)


def _requeue(job: Job, delay_seconds: int, *, error: str = "") -> None:
    """Does nothing if another worker has the job by now."""
    due_at = timezone.now() + timedelta(seconds=delay_seconds)
    ours = Job.objects.filter(pk=job.pk, lease=job.lease)
    ours.update(state=JobState.QUEUED, lease=None, due_at=due_at, error=error)


@transaction.atomic
def _hand_back(job: Job, *, delay_seconds: int = 0) -> None:
    """As if this attempt had never been made."""
    Job.objects.filter(pk=job.pk, attempts__gt=0).update(attempts=F("attempts") - 1)
    _requeue(job, delay_seconds)


def _hand_back_after_outage(job: Job) -> None:
    while True:
        connection.close()
        time.sleep(SECONDS_BETWEEN_KNOCKS)
        try:
            return _hand_back(job)
        except DATABASE_OUTAGES:
            continue
