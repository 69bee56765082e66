"""Celery's entry points."""

from celery import shared_task

from submissions.jobs import queue, worker
from submissions.services import audit, cleanup


@shared_task(name=queue.WORK_TASK)
def work(lane: str) -> None:
    worker.drain(lane)


@shared_task
def sweep_jobs() -> None:
    queue.sweep()


@shared_task
def clean_up() -> None:
    cleanup.clean_up()


@shared_task
def audit_storage() -> None:
    audit.schedule_audit()
