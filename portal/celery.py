"""The Celery app. Its messages only wake workers; the jobs themselves are rows in the database."""

from celery import Celery

app = Celery("iondock")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# Celery's "current app" is per thread, and requests are served by many.
app.set_default()
