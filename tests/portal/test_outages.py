"""A clear answer while a service is down, and recovery without anyone's help."""

import errno
import re

import pytest
from django.test import Client

from submissions.models import Project
from tests.portal.depositing import accepted_file, begin_upload, new_project, send, upload
from tests.support.portal import Portal
from tests.support.projects import contents
from tests.support.servers import PostgreSQL, Redis, needs_server_programs
from tests.support.services import needs_services, wait_for
from tests.support.tus import TUS, chunk_headers


@pytest.mark.parametrize(
    ("error", "status", "code"),
    [
        (OSError(errno.ENOSPC, "disk full"), 503, "unavailable"),
        (KeyError("inner detail"), 500, "server_error"),
    ],
)
def test_an_unhandled_error_keeps_the_apis_shape(db, monkeypatch, error, status, code):
    def fail(*args, **kwargs):
        raise error

    visitor = Client(raise_request_exception=False)
    assert visitor.get("/api/v1/projects/").status_code == 200  # the views ask the manager as they load
    monkeypatch.setattr(Project.objects, "get_queryset", fail)
    response = visitor.get("/api/v1/projects/")
    assert (response.status_code, response.json()["code"]) == (status, code)
    assert "inner detail" not in response.text


@needs_services
@needs_server_programs
class TestRealServers:
    @pytest.fixture(scope="class")
    @staticmethod
    def site(tmp_path_factory):
        with PostgreSQL() as database, Redis() as broker:
            env = {"DATABASE_URL": database.url, "REDIS_URL": broker.url}
            with Portal(tmp_path_factory.mktemp("outages"), env=env) as portal:
                yield portal, portal.api(portal.add_user("submitter@example.org")), database, broker

    def test_redis_down_and_back_empty(self, site):
        portal, api, _, broker = site
        visitor = portal.api()
        csrf = re.search(r'csrfmiddlewaretoken" value="(\w+)"', visitor.get("/accounts/login/").text).group(1)
        credentials = {"login": "nobody@example.org", "password": "wrong", "csrfmiddlewaretoken": csrf}
        broker.stop()
        try:
            assert api.get("/readyz").json()["checks"] == {
                "database": True,
                "data_folder": True,
                "redis": False,
            }
            accession = new_project(api)
            upload(api, accession, "proteins.fasta", contents().fasta)
            # Without its rate limit, signing in must not go on.
            refused = visitor.post("/accounts/login/", data=credentials)
            assert (refused.status_code, "Try again in a minute" in refused.text) == (503, True)
        finally:
            broker.start()
        accepted_file(api, accession, "proteins.fasta")
        assert visitor.post("/accounts/login/", data=credentials).status_code == 200

    def test_postgresql_restarted_during_an_upload(self, site):
        _, api, database, _ = site
        accession, content = new_project(api), contents().mgf
        location = begin_upload(api, accession, "run.mgf", len(content))
        send(api, location, content[:100])
        database.stop()
        try:
            refused = api.patch(location, data=content[100:], headers=chunk_headers(100))
            assert (refused.status_code, refused.json()["code"]) == (503, "unavailable")
            assert int(refused.headers["Retry-After"]) > 0
            assert [api.get(path).status_code for path in ("/", "/readyz", "/healthz")] == [503, 503, 200]
        finally:
            database.start()
        wait_for(lambda: api.get("/readyz").ok)
        assert api.head(location, headers=TUS).headers["Upload-Offset"] == "100"
        send(api, location, content[100:], offset=100)
        accepted_file(api, accession, "run.mgf")
