"""Requests to a portal, repeated while their failures are of a passing kind."""

import threading
import time
from collections.abc import Callable, Iterator
from http import HTTPStatus
from typing import Any, TypeVar
from urllib.parse import urljoin, urlsplit

import requests

T = TypeVar("T")

TIMEOUT_SECONDS = (15, 300)  # to connect, and to be answered
# Five minutes in all, which outlasts a restart of the portal.
RETRY_DELAYS = (0.5, 1, 2, 4, 8, 15, *[30] * 9)
PASSING_STATUSES = {408, 429, 460, 502, 503, 504}
PAGE_SIZE = 1000


class RequestFailed(Exception):
    """`status` is 0 if no answer came. The message is fit for users."""

    def __init__(self, status: int, refusal: dict[str, Any]) -> None:
        problems = (f"{name}: {text}" for name, texts in refusal.get("fields", {}).items() for text in texts)
        super().__init__(" ".join([refusal["message"], *problems]))
        self.status, self.code, self.reasons = status, refusal.get("code", ""), refusal.get("reasons", [])

    @property
    def is_passing(self) -> bool:
        return self.status in {0, *PASSING_STATUSES} or self.code == "wrong_offset"

    @property
    def is_gone(self) -> bool:
        return self.status in {HTTPStatus.NOT_FOUND, HTTPStatus.GONE}


class Api:
    """Threads may share it. Setting `stopped` ends their waiting."""

    def __init__(self, url: str, token: str, *, on_retry: Callable[[RequestFailed], None]) -> None:
        self.site = url.rstrip("/").removesuffix("/api/v1")
        self.stopped = threading.Event()
        self._token, self._on_retry = token, on_retry
        self._own = threading.local()

    def get(self, route: str) -> Any:
        return self.retrying(lambda: self.json("GET", route))

    def post(self, route: str, **body: Any) -> Any:
        """For requests that do no harm if they arrive twice."""
        return self.retrying(lambda: self.json("POST", route, json=body))

    def listed(self, route: str) -> Iterator[Any]:
        page = self.get(f"{route}?page_size={PAGE_SIZE}")
        yield from page["results"]
        while page["next"]:
            page = self.get(f"{route}?{urlsplit(page['next']).query}")
            yield from page["results"]

    def json(self, method: str, route: str, **options: Any) -> Any:
        response = self.send(method, route, **options)
        try:
            return response.json()
        except ValueError:
            raise self._unexpected(response) from None

    def send(self, method: str, route: str, **options: Any) -> requests.Response:
        """Tries once. Only the path of `route` counts, so the token goes to no other host."""
        address = urljoin(f"{self.site}/api/v1/", urlsplit(route)._replace(scheme="", netloc="").geturl())
        try:
            response = self._session.request(
                method, address, auth=self._signed, timeout=TIMEOUT_SECONDS, allow_redirects=False, **options
            )
        except requests.RequestException as error:
            message = f"{self.site} does not answer ({type(error).__name__})."
            raise RequestFailed(0, {"message": message}) from error
        if response.status_code < HTTPStatus.MULTIPLE_CHOICES:
            return response
        try:
            raise RequestFailed(response.status_code, response.json())
        except (ValueError, KeyError, AttributeError):
            raise self._unexpected(response) from None

    def retrying(self, attempt: Callable[[], T]) -> T:
        for delay in RETRY_DELAYS:
            try:
                return attempt()
            except RequestFailed as failure:
                if not failure.is_passing or self.stopped.is_set():
                    raise
                self._on_retry(failure)
                if self.stopped.wait(delay):
                    raise
        return attempt()

    def wait_until(self, ask: Callable[[], T | None]) -> T:
        """Until the answer is not None. Asks often at first, and then less."""
        pause = 0.2
        while (answer := ask()) is None:
            time.sleep(pause)
            pause = min(pause * 1.5, 5)
        return answer

    @property
    def _session(self) -> requests.Session:
        if not hasattr(self._own, "session"):
            self._own.session = requests.Session()
        return self._own.session

    def _signed(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        """As `auth`, since requests lets a .netrc overrule a plain header."""
        request.headers["Authorization"] = f"Token {self._token}"
        return request

    def _unexpected(self, response: requests.Response) -> RequestFailed:
        moved = f" It has moved to {response.headers['Location']}." if response.is_redirect else ""
        message = f"{self.site} answered with status {response.status_code}, and not as IonDock does.{moved}"
        return RequestFailed(response.status_code, {"message": message})
