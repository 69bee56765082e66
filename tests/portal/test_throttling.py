import time

import pytest

from tests.support.projects import api_as
from tests.support.tus import creation_headers


@pytest.fixture(autouse=True)
def low_limits(settings, db):
    settings.API_CALLS_PER_MINUTE, settings.API_VISITOR_CALLS_PER_MINUTE = 3, 2


def statuses(user, count, **options):
    return [api_as(user).get("/api/v1/projects/", **options).status_code for _ in range(count)]


def test_each_caller_has_a_ceiling_of_their_own(owner, stranger):
    assert statuses(owner, 4) == [200, 200, 200, 429]
    assert statuses(stranger, 1) == [200]
    assert statuses(None, 3) == [200, 200, 429]
    assert statuses(None, 1, REMOTE_ADDR="127.0.0.2") == [200]
    assert statuses(None, 1, HTTP_X_FORWARDED_FOR="127.0.0.3") == [429]


def test_the_refusal_says_when_to_come_back_and_then_ends(owner, monkeypatch):
    statuses(owner, 3)
    refused = api_as(owner).get("/api/v1/projects/")
    assert refused.json()["code"] == "throttled"
    later = time.time() + int(refused["Retry-After"])
    monkeypatch.setattr(time, "time", lambda: later)
    assert statuses(owner, 1) == [200]


def test_uploads_are_never_throttled(owner, project):
    assert statuses(owner, 4)[-1] == 429
    headers = creation_headers(project.accession, "run.mzML", 10)
    assert api_as(owner).post("/api/v1/uploads/", headers=headers).status_code == 201
