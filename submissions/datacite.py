"""DataCite's REST API, as far as we use it. A fault that may pass is a `requests.RequestException`."""

from http import HTTPStatus
from typing import Any
from urllib.parse import quote

import requests
from django.conf import settings
from requests.auth import HTTPBasicAuth

from validators.findings import printable

JSON_API = "application/vnd.api+json"
PASSING_FAULTS = {HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.CONFLICT, HTTPStatus.TOO_MANY_REQUESTS}
MAX_PROBLEM_LENGTH = 500


class DataCiteRefusal(Exception):
    """Asking again will not help until someone has mended something."""


def is_configured() -> bool:
    return bool(settings.DATACITE_URL)


def read_doi(doi: str) -> dict[str, Any] | None:
    """Its attributes, if it exists."""
    response = _request("GET", doi)
    return None if response.status_code == HTTPStatus.NOT_FOUND else _attributes(response)


def put_doi(doi: str, attributes: dict[str, Any]) -> dict[str, Any]:
    """Creates or updates the DOI of this name, so a repeated call mints nothing more."""
    body = {"data": {"type": "dois", "attributes": {**attributes, "doi": doi}}}
    return _attributes(_request("PUT", doi, body))


def _request(method: str, doi: str, body: dict[str, Any] | None = None) -> requests.Response:
    return requests.request(
        method,
        f"{settings.DATACITE_URL}/dois/{quote(doi)}",
        json=body,
        auth=HTTPBasicAuth(settings.DATACITE_USER.encode(), settings.DATACITE_PASSWORD.encode()),
        headers={"Content-Type": JSON_API, "Accept": JSON_API},
        timeout=settings.DATACITE_TIMEOUT_SECONDS,
        allow_redirects=False,
    )


def _attributes(response: requests.Response) -> dict[str, Any]:
    status = response.status_code
    if status in PASSING_FAULTS or status >= HTTPStatus.INTERNAL_SERVER_ERROR:
        response.raise_for_status()
    if status not in {HTTPStatus.OK, HTTPStatus.CREATED}:
        raise DataCiteRefusal(printable(f"{status} {_explanation(response)}")[:MAX_PROBLEM_LENGTH])
    return response.json()["data"]["attributes"]


def _explanation(response: requests.Response) -> str:
    try:
        return "; ".join(
            ": ".join(filter(None, [error.get("source"), error["title"]]))
            for error in response.json()["errors"]
        )
    except (ValueError, LookupError, TypeError, AttributeError):
        return response.reason
