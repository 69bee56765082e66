"""What PROXI's routes have in common: errors, paging and terms."""

from http import HTTPStatus
from typing import Any

from django.urls import URLPattern, re_path
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from submissions.api.errors import handle
from submissions.refusals import Refusal

MAX_PAGE_SIZE = 100
MAX_PAGE_NUMBER = 10**9


class NotOffered(Refusal):
    status = HTTPStatus.NOT_IMPLEMENTED


class ResultTypeField(serializers.ChoiceField):
    def to_internal_value(self, data: Any) -> str:
        return super().to_internal_value(data.lower())


class ListQuery(serializers.Serializer):
    resultType = ResultTypeField(["compact", "full"], default="compact")  # noqa: N815
    pageSize = serializers.IntegerField(min_value=1, max_value=MAX_PAGE_SIZE, default=MAX_PAGE_SIZE)  # noqa: N815
    pageNumber = serializers.IntegerField(min_value=0, max_value=MAX_PAGE_NUMBER, default=1)  # noqa: N815


class ProxiView(APIView):
    """Knows nobody, so it shows only what is public, and pages on any site may call it."""

    authentication_classes = ()
    permission_classes = ()
    schema = None

    def get_exception_handler(self) -> Any:
        return _as_proxi_error

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        response["Access-Control-Allow-Origin"] = "*"
        return super().finalize_response(request, response, *args, **kwargs)


class NotOfferedView(ProxiView):
    def get(self, request: Request) -> Response:
        raise NotOffered(_("This repository does not offer that part of PROXI."))


def route(pattern: str, view: type[ProxiView], name: str) -> URLPattern:
    """Clients differ on the last slash."""
    return re_path(rf"^proxi/v0\.1/{pattern}/?$", view.as_view(), name=name)


def page_span(asked: dict[str, Any]) -> slice:
    """Takes what a `ListQuery` gave. PROXI counts from 1, but its schema has clients send 0 by default."""
    end = max(asked["pageNumber"], 1) * asked["pageSize"]
    return slice(end - asked["pageSize"], end)


def term(accession: str, name: str, value: object = None) -> dict[str, str]:
    return {"accession": accession, "name": name} | ({} if value is None else {"value": str(value)})


def _as_proxi_error(error: Exception, context: dict[str, Any]) -> Response | None:
    if response := handle(error, context):
        problems = [f"{name}: {' '.join(texts)}" for name, texts in response.data["fields"].items()]
        response.data = {
            "code": response.status_code,
            "message": " ".join(problems) or response.data["message"],
        }
    return response
