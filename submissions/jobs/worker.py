"""Doing jobs."""

import logging
import time
from datetime import timedelta

from django.utils import timezone
from django.utils.module_loading import import_string

from submissions.jobs.kinds import KINDS
from submissions.jobs.lease import Lease, LeaseLost
from submissions.jobs.queue import claim, next_in_turn
from submissions.models import Job
from submissions.models.jobs import JobState

logger = logging.getLogger(__name__)
MAX_RETRY_DELAY_SECONDS = 600


def drain(lane: str) -> None:
    """Do the lane's jobs until none is left to claim."""
    last_served: dict[int | None, float] = {}
    while job := _claim_next(lane, last_served):
        last_served[job.owner_id] = time.monotonic()
        _perform(job)


def do_now(job: Job) -> None:
    """Do a queued job in this process. Should that fail, a worker takes over."""
    if claimed := claim(job.pk, job.lane):
        _perform(claimed)


def _claim_next(lane: str, last_served: dict[int | None, float]) -> Job | None:
    while candidates := next_in_turn(lane, last_served):
        for job_id in candidates:
            if job := claim(job_id, lane):
                return job
        time.sleep(0.02)  # each is being claimed or queued by someone else at this moment
    return None


def _perform(job: Job) -> None:
    kind = KINDS[job.kind]
    with Lease(job) as lease:
        if kind.max_attempts is not None and job.attempts > kind.max_attempts:
            if kind.on_give_up:
                import_string(kind.on_give_up)(job.target)
            lease.row.update(state=JobState.FAILED)
            return
        try:
            import_string(kind.handler)(job.target, lease)
        except LeaseLost:
            logger.warning("Job %s lost its lease and stopped.", job)
        except Exception as error:
            logger.exception("Job %s failed on attempt %d.", job, job.attempts)
            delay = timedelta(seconds=min(2**job.attempts, MAX_RETRY_DELAY_SECONDS))
            lease.row.update(
                state=JobState.QUEUED, lease=None, due_at=timezone.now() + delay, error=type(error).__name__
            )
        else:
            lease.row.delete()
