"""What the scheduler starts, and how often."""

_SECONDS_BETWEEN = {
    "submissions.tasks.sweep_jobs": 3,
    "submissions.tasks.keep_release_dates": 20,
    "submissions.tasks.recheck_outdated": 600,
    "submissions.tasks.clean_up": 600,
    "submissions.tasks.audit_storage": 600,
}

# A call that has waited until the next is due is dropped, so none pile up behind a busy worker.
CELERY_BEAT_SCHEDULE = {
    task: {"task": task, "schedule": seconds, "options": {"expires": seconds}}
    for task, seconds in _SECONDS_BETWEEN.items()
}
