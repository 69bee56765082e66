"""/healthz and /readyz."""

import logging
from collections.abc import Callable
from http import HTTPStatus
from tempfile import TemporaryFile

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from portal.outages import OUTAGES
from submissions.models import Job

logger = logging.getLogger(__name__)


@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    """The web server answers. It asks nothing else: restarting it would not mend the database."""
    return JsonResponse({"status": "ok"})


@never_cache
@require_safe
def readyz(request: HttpRequest) -> JsonResponse:
    probes: dict[str, Callable[[], object]] = {"database": Job.objects.exists, "data_folder": _write_a_byte}
    if settings.REDIS_URL:
        probes["redis"] = lambda: cache.get("probe")
    checks = {name: _passes(name, probe) for name, probe in probes.items()}
    if all(checks.values()):
        return JsonResponse({"status": "ok", "checks": checks})
    return JsonResponse({"status": "unavailable", "checks": checks}, status=HTTPStatus.SERVICE_UNAVAILABLE)


def _write_a_byte() -> None:
    with TemporaryFile(dir=settings.DATA_DIR, buffering=0) as file:
        file.write(b".")


def _passes(name: str, probe: Callable[[], object]) -> bool:
    try:
        probe()
    except (*OUTAGES, OSError) as error:
        logger.warning("Not ready: %s: %s", name, error)
        return False
    return True
