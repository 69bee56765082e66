"""A worker's hold on a job, kept alive by a heartbeat."""

import logging
import threading
import time
from datetime import datetime, timedelta
from typing import Self

from django.conf import settings
from django.db import Error as DatabaseFault
from django.db import connection
from django.db.models import QuerySet
from django.utils import timezone

from submissions.models import Job

logger = logging.getLogger(__name__)
BEATS_PER_LEASE = 5
# Between the moment at which a worker knows that its lease is over, and that at which another may start.
SECONDS_TO_STOP = 1


def lease_end() -> datetime:
    return timezone.now() + timedelta(seconds=settings.JOB_LEASE_SECONDS + SECONDS_TO_STOP)


class LeaseLost(Exception):
    """Another worker may have the job now, so this one must stop."""


class Lease:
    def __init__(self, job: Job) -> None:
        self.job = job
        self._held_until = time.monotonic() + settings.JOB_LEASE_SECONDS
        self._done = threading.Event()
        self._heart = threading.Thread(target=self._beat, daemon=True)

    def __enter__(self) -> Self:
        self._heart.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._done.set()
        self._heart.join()

    @property
    def row(self) -> QuerySet[Job]:
        """The job, as long as it is still ours."""
        return Job.objects.filter(pk=self.job.pk, lease=self.job.lease)

    def check(self) -> None:
        """Long handlers call this as they go."""
        if time.monotonic() > self._held_until:
            raise LeaseLost

    def _beat(self) -> None:
        seconds = settings.JOB_LEASE_SECONDS
        while not self._done.wait(seconds / BEATS_PER_LEASE):
            asked_at = time.monotonic()
            try:
                renewed = self.row.update(due_at=lease_end())
                self._held_until = asked_at + seconds if renewed else 0
            except DatabaseFault:
                logger.warning("The lease of job %s could not be renewed.", self.job)
            finally:
                connection.close()
