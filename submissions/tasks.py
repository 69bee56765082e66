"""Celery's entry points."""

from celery import shared_task

from submissions.jobs import queue, worker


@shared_task(name=queue.WORK_TASK)
def work(lane: str) -> None:
    worker.drain(lane)


@shared_task
def sweep_jobs() -> None:
    queue.sweep()
