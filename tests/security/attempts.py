"""A request for each route and method of the URL configuration."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from tests.security.expectations import DELETING, May, expectation_for
from tests.security.world import Answer, ask
from tests.support.routes import Route, all_routes
from tests.support.tus import TUS, chunk_headers, creation_headers

ARGUMENT = re.compile(r"<(?:\w+:)?(\w+)>|\(\?P<(\w+)>[^)]*\)")
# What is left of a regular expression once its arguments are filled in.
REGEX_MARKS = re.compile(r"\(\?:([^|)]*)[^)]*\)\??|[\\^$?]")
READING = {"get", "head"}
# By a route's argument, which of the world's ids it takes.
IDS = {
    "accession": "accession",
    "identifier": "accession",
    "object_id": "project",
    "id": "file",
    "file_id": "file",
    "run": "run",
    "member": "member",
    "waiver": "waiver",
    "link": "link",
    "token_id": "token",
    "upload_id": "upload",
}
CONSTANTS = {"index": 0, "number": 1, "standard": "basic", "app_label": "submissions"}
NAMES = {"api:export": "bagit", "api:sheet": "metadata.xlsx"}
QUERIES = {"project-progress": "?state=draft"}


@dataclass(frozen=True)
class Attempt:
    route: Route
    method: str

    def __str__(self):
        return f"{self.method.upper()} {self.route.name}"

    @property
    def may(self) -> May:
        return expectation_for(self.route.name) or May()

    @property
    def allowed(self) -> frozenset[str]:
        if self.method in READING:
            return self.may.read
        return DELETING.get(self.route.name, self.may.write) if self.method == "delete" else self.may.write

    def id_taken_by(self, argument: str) -> str | None:
        if argument == "record":
            return re.search("sample|method|experiment|run", self.route.name)[0]
        return self.may.arguments.get(argument, IDS.get(argument))

    def url(self, ids: dict) -> str:
        def value(match):
            argument = match[1] or match[2]
            given = NAMES.get(self.route.name) if argument == "name" else CONSTANTS.get(argument, "wrong")
            return str(ids.get(self.id_taken_by(argument), given))

        path = REGEX_MARKS.sub(lambda mark: mark[1] or "", ARGUMENT.sub(value, self.route.pattern))
        return f"/{path}{QUERIES.get(self.route.name, '')}"

    def make(self, client, ids: dict) -> Answer:
        body, headers = None if self.method in READING else self.may.body, None
        if self.route.name == "api:uploads":
            headers = creation_headers(ids["accession"], "new.txt", 1)
        elif self.route.name == "api:upload":
            body, headers = (b"x", chunk_headers(0)) if self.method == "patch" else (None, TUS)
        return ask(client, self.method, self.url(ids), body, headers)


def all_attempts() -> Iterator[Attempt]:
    for route in all_routes():
        yield from (Attempt(route, method) for method in _methods_of(route.view))


def _methods_of(view) -> list[str]:
    """A plain function does not say, and takes any method but POST for GET."""
    if actions := getattr(view, "actions", None):
        return [method for method in actions if method != "head"]
    if view_class := getattr(view, "cls", None):
        return [
            method
            for method in ("get", "head", "post", "put", "patch", "delete")
            if hasattr(view_class, method)
        ]
    return ["get", "post"]
