"""The Celery app. Its messages only wake workers; the jobs themselves are rows in the database."""

from celery import Celery, signals
from kombu.transport import TRANSPORT_ALIASES

TRANSPORT_ALIASES["embedded"] = "portal.broker:Transport"

app = Celery("iondock")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# Celery's "current app" is per thread, and requests are served by many.
app.set_default()


@signals.setup_logging.connect
def keep_our_logging(**_: object) -> None:
    """Celery leaves logging alone once this signal has a receiver."""
