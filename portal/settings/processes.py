"""Web and worker processes, and what they log."""

import os

from portal.errors import OperatorError
from portal.settings.environment import flag, number, text

WEB_PROCESSES = max(1, number("IONDOCK_WEB_PROCESSES", 2))
# Each running upload or download holds a thread.
WEB_THREADS = max(2, number("IONDOCK_WEB_THREADS", 32))
CHECK_PROCESSES = max(1, number("IONDOCK_CHECK_PROCESSES", min(max(os.cpu_count() or 2, 2), 4)))
HEARTBEAT_FILE = text("IONDOCK_HEARTBEAT_FILE")

CELERY_TASK_DEFAULT_QUEUE = "chores"
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True

_format = text("IONDOCK_LOG_FORMAT", "text").lower()
if _format not in {"text", "json"}:
    raise OperatorError(f"IONDOCK_LOG_FORMAT must be text or json, not {_format!r}.")
_log_requests = flag("IONDOCK_LOG_REQUESTS", _format == "json")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "text": {"()": "portal.monitoring.logs.TextFormatter"},
        "json": {"()": "portal.monitoring.logs.JsonFormatter"},
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": _format}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},  # a refusal is no news
        "portal": {"level": "INFO"},
        "portal.requests": {"level": "INFO" if _log_requests else "WARNING"},
        "submissions": {"level": "INFO"},
    },
}
