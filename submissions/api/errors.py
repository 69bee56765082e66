"""The one shape of every refusal: `{code, message, reasons, fields}`."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent
from django.http import HttpRequest, JsonResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions
from rest_framework.response import Response
from rest_framework.views import exception_handler

from submissions.refusals import Invalid, NotFound, Refusal
from validators.findings import printable

# In place of DRF's own words, which do not say what to do.
ADVICE = {
    "not_authenticated": _("Send “Authorization: Token …”, with a token from the “API tokens” page."),
    "unsupported_media_type": _("Send the body as JSON, with “Content-Type: application/json”."),
}


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, exceptions.ValidationError):
        error = Invalid(fields=_by_field(error.detail))
    elif isinstance(error, RequestDataTooBig | TooManyFieldsSent | RecursionError):
        error = Invalid(_("The request is too large or too deeply nested."))
    if isinstance(error, Refusal):
        return Response(error.to_json(), status=error.status)
    response = exception_handler(error, context)
    if response is not None:
        detail = response.data["detail"]
        response.data = {**Refusal(ADVICE.get(detail.code, detail)).to_json(), "code": detail.code}
    return response


@csrf_exempt
def no_such_route(request: HttpRequest) -> JsonResponse:
    refusal = NotFound(_("There is no such route. They are listed at %s.") % reverse("api:docs"))
    return JsonResponse(refusal.to_json(), status=refusal.status)


def _by_field(detail: Any) -> dict[str, list[str]]:
    named = detail if isinstance(detail, dict) else {"non_field_errors": detail}
    return {str(name): list(_messages(problems)) for name, problems in named.items()}


def _messages(problems: Any) -> Iterator[str]:
    if isinstance(problems, dict):
        for name, inner in problems.items():
            yield from (f"{name}: {message}" for message in _messages(inner))
    elif isinstance(problems, list):
        for inner in problems:
            yield from _messages(inner)
    else:
        yield printable(str(problems))  # it may quote the request
