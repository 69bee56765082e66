"""Log lines, as text or JSON, with secrets hidden whichever library wrote them."""

import json
import logging
import re
import time
import uuid
from collections.abc import Callable
from contextvars import ContextVar
from datetime import UTC, datetime

from django.http import HttpRequest, HttpResponse

logger = logging.getLogger("portal.requests")
_request_id: ContextVar[str | None] = ContextVar("request_id", default=None)

# Each pattern's group is what introduces a secret; the rest of the match is the secret.
SECRETS = [
    re.compile(r"(iondock_)[0-9a-f]{16,}"),
    re.compile(r"((?:/|%2F)(?:review|first|confirm-email|key)(?:/|%2F))[\w:%.~-]{12,}", re.IGNORECASE),
    re.compile(r"([?&](?:code|state|token|X-Amz-Signature|Signature)=)[^&\s'\"]+", re.IGNORECASE),
    re.compile(r"(://[^/:@\s]*:)[^/\s]+(?=@)"),
]
QUIET_PATHS = frozenset({"/healthz", "/readyz", "/metrics"})


def redact(text: str) -> str:
    for pattern in SECRETS:
        text = pattern.sub(r"\1[hidden]", text)
    return text


class TextFormatter(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s", "%Y-%m-%d %H:%M:%S")

    def format(self, record: logging.LogRecord) -> str:
        return redact(super().format(record))


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "process": record.process,
            "request_id": _request_id.get(),
            "message": record.getMessage(),
            "exception": self.formatException(record.exc_info) if record.exc_info else None,
            **getattr(record, "fields", {}),
        }
        return json.dumps(
            {
                key: redact(value) if isinstance(value, str) else value
                for key, value in entry.items()
                if value is not None
            }
        )


class RequestLogMiddleware:
    """One line a request, without its query. Its id is on every line that it causes, and in the answer."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        request_id, started = uuid.uuid4().hex[:16], time.monotonic()
        outer = _request_id.set(request_id)
        try:
            response = self.get_response(request)
            response["X-Request-ID"] = request_id
            if request.path not in QUIET_PATHS:
                _log_request(request, response, time.monotonic() - started)
            return response
        finally:
            _request_id.reset(outer)


def _log_request(request: HttpRequest, response: HttpResponse, seconds: float) -> None:
    # Escaped, so that a line break in a path cannot forge a line.
    path = request.get_full_path().partition("?")[0]
    fields = {
        "method": request.method,
        "path": path,
        "status": response.status_code,
        "ms": round(seconds * 1000),
    }
    logger.info("%(method)s %(path)s %(status)s %(ms)s ms", fields, extra={"fields": fields})
