"""Celery's entry points."""

from celery import shared_task

from submissions.jobs import queue, worker
from submissions.services import audit, checks, cleanup, releases


@shared_task(name=queue.WORK_TASK)
def work(lane: str) -> None:
    worker.drain(lane)


@shared_task
def sweep_jobs() -> None:
    queue.sweep()


@shared_task
def recheck_outdated() -> None:
    checks.recheck_outdated()


@shared_task
def clean_up() -> None:
    cleanup.clean_up()


@shared_task
def audit_storage() -> None:
    audit.schedule_audit()


@shared_task
def keep_release_dates() -> None:
    releases.keep_dates()
