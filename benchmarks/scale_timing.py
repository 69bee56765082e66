"""The measurements of `benchmarks.scale`. Import this once Django is set up."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import partial
from http import HTTPStatus

from django.db import connection
from django.http.response import HttpResponseBase
from django.test import Client
from django.urls import reverse

from benchmarks.scale_seeding import large_project
from portal.serving.roles import calm_collector
from submissions.models import Project
from submissions.models.events import Action
from submissions.services.accounts import add_user
from submissions.services.editing import record_event
from tests.support.projects import api_url, contents, pages_as
from tests.support.routes import all_routes
from tests.support.tus import chunk_headers, creation_headers

MAX_PAGE_SECONDS = 0.3
MAX_VERDICT_SECONDS = 2
REPEATS = 2
# These hold every file or record in one answer. They are timed once, and have no target.
DOCUMENTS = (
    "api:report",
    "api:proposal",
    "api:*-table",
    "api:project-qc",
    "api:project-mzqc",
    "dataset-script",
)


@dataclass(frozen=True, order=True)
class Timing:
    wall: float
    cpu: float
    queries: int


def targets_are_met(count: int) -> bool:
    owner = pages_as(user := add_user(email="submitter@example.org"))
    curator = pages_as(add_user(email="curator@example.org", curator=True))
    small, large = (large_project(user, size) for size in (count // 20, count))
    calm_collector()
    print(f"{count:,} files on {connection.vendor}\n")
    print("| | Wall ms | CPU ms | Queries | In the small project | |\n|---|---:|---:|---:|---:|---|")
    met = [
        _show(name, timing, baseline, limit)
        for (name, baseline, _), (_, timing, limit) in zip(
            list(_life_of(small, owner, curator)), _life_of(large, owner, curator), strict=True
        )
    ]
    return all(met)


def _life_of(project: Project, owner: Client, curator: Client) -> Iterator[tuple[str, Timing, float | None]]:
    """Each measurement, with its target in seconds."""
    yield "A new verdict after an edit", _best(partial(_edit_and_judge, project, owner)), MAX_VERDICT_SECONDS
    yield from _pages(project, "Owner", owner)
    yield "An upload", _timed(partial(_upload_and_remove, project, owner)), None
    yield "Submitting", _timed(partial(owner.post, api_url(project, "submit/"))), None
    review = reverse("admin:submissions_project_change", args=[project.pk])
    yield "Curator: the review page", _best(partial(curator.get, review)), MAX_PAGE_SECONDS
    yield "Approving", _timed(partial(curator.post, api_url(project, "approve/"))), None
    yield "Publishing", _timed(partial(curator.post, api_url(project, "publish/"))), None
    yield from _pages(project, "Visitor", pages_as())


def _pages(project: Project, who: str, client: Client) -> Iterator[tuple[str, Timing, float | None]]:
    file = project.files.current().last().pk
    for route in all_routes():
        known = {"accession": project.accession, "id": file, "file_id": file}
        if route.arguments and route.arguments <= known.keys():
            url = reverse(route.name, kwargs={name: known[name] for name in route.arguments})
            fetch = partial(client.get, url, {"state": "draft"} if route.name == "project-progress" else {})
            if any(fnmatchcase(route.name, pattern) for pattern in DOCUMENTS):
                if who == "Owner":
                    yield f"{who}: {route.name}", _timed(fetch), None
            elif fetch().status_code == HTTPStatus.OK:
                yield f"{who}: {route.name}", _best(fetch), MAX_PAGE_SECONDS
                first = min(_first_after_change(project, fetch) for _ in range(REPEATS))
                yield f"{who}: {route.name}, first after a change", first, MAX_PAGE_SECONDS


def _first_after_change(project: Project, request: Callable[[], HttpResponseBase]) -> Timing:
    """The verdict stands, but whatever else was remembered of the project is worked out again."""
    record_event(project, Action.ASSIGNED, actor=None)
    return _timed(request)


def _edit_and_judge(project: Project, owner: Client) -> HttpResponseBase:
    edit = {"description": f"Fed and fasted animals, as described at {time.time()}."}
    owner.patch(api_url(project), edit, content_type="application/json")
    response = owner.get(api_url(project, "report/"))
    assert response.json()["verdict"] == "accepted"
    return response


def _upload_and_remove(project: Project, owner: Client) -> HttpResponseBase:
    content = contents().mgf
    created = owner.post(
        reverse("api:uploads"), headers=creation_headers(project.accession, "a.mgf", len(content))
    )
    headers = chunk_headers(0)
    owner.patch(created["Location"], content, content_type=headers.pop("Content-Type"), headers=headers)
    return owner.delete(reverse("api:file", args=[created.json()["file"]]))


def _best(request: Callable[[], HttpResponseBase]) -> Timing:
    return min(_timed(request) for _ in range(REPEATS))


def _timed(request: Callable[[], HttpResponseBase]) -> Timing:
    queries = []
    with connection.execute_wrapper(lambda run, *query: queries.append(query[0]) or run(*query)):
        wall, cpu = time.perf_counter(), time.process_time()
        response = request()
        response.getvalue()
        timing = Timing(time.perf_counter() - wall, time.process_time() - cpu, len(queries))
    assert response.status_code < HTTPStatus.MULTIPLE_CHOICES, response.getvalue()[:1000]
    return timing


def _show(name: str, timing: Timing, baseline: Timing, limit: float | None) -> bool:
    met = limit is None or (timing.wall <= limit and timing.queries <= baseline.queries)
    verdict = "no target" if limit is None else "met" if met else "MISSED"
    figures = (round(timing.wall * 1000), round(timing.cpu * 1000), timing.queries, baseline.queries)
    print("|", " | ".join([name, *map(str, figures), verdict]), "|", flush=True)
    return met
