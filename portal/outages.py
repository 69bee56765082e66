"""The answer to an exception that nothing handled: 503 if a service is down, else 500."""

import errno
import sys
from http import HTTPStatus

import redis
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _

from submissions.refusals import Refusal

OUTAGES = (OperationalError, InterfaceError, redis.RedisError, ConnectionError)
RETRY_AFTER_SECONDS = 10


class Unavailable(Refusal):
    code = "unavailable"
    status = HTTPStatus.SERVICE_UNAVAILABLE
    default_message = _(
        "The portal cannot reach its database or storage just now. "
        "Everything that it has confirmed is safe. Try again in a minute."
    )


class OurFault(Refusal):
    code = "server_error"
    status = HTTPStatus.INTERNAL_SERVER_ERROR
    default_message = _(
        "Something went wrong on our side, and has been logged. "
        "Everything that the portal has confirmed is safe."
    )


def server_error(request: HttpRequest) -> HttpResponse:
    """Django's `handler500`, which unlike a middleware also sees what other middleware raises."""
    refusal = Unavailable() if _is_outage(sys.exception()) else OurFault()
    response: HttpResponse
    if request.path.startswith("/api/"):
        response = JsonResponse(refusal.to_json(), status=refusal.status)
    else:
        # Without the request, since finding its user would need the database.
        page = render_to_string("outage.html", {"refusal": refusal})
        response = HttpResponse(page, status=refusal.status)
    if isinstance(refusal, Unavailable):
        response["Retry-After"] = RETRY_AFTER_SECONDS
    return response


def _is_outage(error: BaseException | None) -> bool:
    disk_full = isinstance(error, OSError) and error.errno in {errno.ENOSPC, errno.EDQUOT}
    return disk_full or isinstance(error, OUTAGES)
