"""/metrics, for Prometheus. All is read from the database, so every web process gives the same figures."""

import shutil
from collections.abc import Iterator

from django.conf import settings
from django.db.models import Count, Min, QuerySet, Sum
from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from prometheus_client.core import GaugeMetricFamily as Gauge
from prometheus_client.registry import Collector

from submissions.jobs.queue import claimable
from submissions.models import Blob, DataFile, Job, Project
from submissions.models.files import FileStatus
from submissions.models.jobs import JobState, Lane
from submissions.models.projects import State


@never_cache
@require_safe
def metrics(request: HttpRequest) -> HttpResponse:
    given = request.headers.get("Authorization", "")
    if not settings.METRICS_TOKEN or not constant_time_compare(given, f"Bearer {settings.METRICS_TOKEN}"):
        raise Http404
    return HttpResponse(generate_latest(PortalCollector()), content_type=CONTENT_TYPE_LATEST)


class PortalCollector(Collector):
    def collect(self) -> Iterator[Gauge]:
        yield _jobs()
        yield _oldest_jobs()
        yield _tally(
            "iondock_files", "Files in projects.", DataFile.objects.current(), "status", FileStatus.values
        )
        yield _tally("iondock_projects", "Projects.", Project.objects.all(), "state", State.values)
        stored = Blob.objects.aggregate(total=Sum("size", default=0))["total"]
        yield Gauge("iondock_stored_bytes", "Bytes in finished files, each counted once.", stored)
        free = shutil.disk_usage(settings.DATA_DIR).free
        yield Gauge("iondock_disk_free_bytes", "Room left on the data folder's disk.", free)


def _jobs() -> Gauge:
    gauge = Gauge("iondock_jobs", "Jobs; those queued are the depth of the queue.", labels=["lane", "state"])
    counts = {
        (lane, state): n for lane, state, n in Job.objects.values_list("lane", "state").annotate(Count("pk"))
    }
    for lane in Lane.values:
        for state in JobState.values:
            gauge.add_metric([lane, state], counts.get((lane, state), 0))
    return gauge


def _oldest_jobs() -> Gauge:
    gauge = Gauge("iondock_oldest_job_age_seconds", "The longest wait for a worker.", labels=["lane"])
    for lane in Lane.values:
        due = claimable(lane).aggregate(first=Min("due_at"))["first"]
        gauge.add_metric([lane], (timezone.now() - due).total_seconds() if due else 0)
    return gauge


def _tally(name: str, meaning: str, rows: QuerySet, field: str, values: list[str]) -> Gauge:
    gauge = Gauge(name, meaning, labels=[field])
    counts = dict(rows.order_by().values_list(field).annotate(Count("pk")))
    for value in values:
        gauge.add_metric([value], counts.get(value, 0))
    return gauge
