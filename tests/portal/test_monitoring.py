import json
import logging
from datetime import timedelta

import pytest
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from portal.monitoring.logs import JsonFormatter, TextFormatter
from submissions.jobs.kinds import CHECK_FILE
from submissions.jobs.queue import enqueue
from submissions.models import Job

SECRET = "0123456789abcdef0123456789abcdef"


@pytest.mark.parametrize("formatter", [TextFormatter(), JsonFormatter()], ids=["text", "json"])
@pytest.mark.parametrize(
    "text",
    [
        f"Authorization: Token iondock_{SECRET}",
        f"GET /review/{SECRET}/",
        f"GET /accounts/login/?next=%2Freview%2F{SECRET}%2F",
        f"GET /accounts/first/admin.1xf9zP.{SECRET}/",
        f"GET /accounts/password/reset/key/1-djvffh-{SECRET}/",
        f"GET /accounts/confirm-email/MQ:1abc:{SECRET}/",
        f"GET /accounts/orcid/login/callback/?code={SECRET}&state={SECRET}",
        f"Cannot connect to redis://:{SECRET}@cache:6379/0",
    ],
)
def test_secrets_are_hidden_in_messages_and_tracebacks(formatter, text):
    error = ValueError(text)
    line = formatter.format(
        logging.makeLogRecord({"msg": "%s", "args": (text,), "exc_info": (ValueError, error, None)})
    )
    assert SECRET[-8:] not in line
    assert line.count("[hidden]") >= 2


def test_a_request_is_one_line_without_its_query(client, db, caplog):
    caplog.handler.setFormatter(JsonFormatter())
    with caplog.at_level(logging.INFO, "portal.requests"):
        response = client.get("/no%0Apage/?q=private")
    entry = json.loads(caplog.text)
    assert (entry["path"], entry["status"]) == ("/no%0Apage/", 404)
    assert entry["request_id"] == response["X-Request-ID"]


def test_health_needs_no_database(client):
    assert client.get("/healthz").json() == {"status": "ok"}


def test_readiness_names_what_is_missing(client, db, settings):
    assert client.get("/readyz").status_code == 200
    settings.DATA_DIR /= "unmounted"
    response = client.get("/readyz")
    assert response.status_code == 503
    assert [name for name, passed in response.json()["checks"].items() if not passed] == ["data_folder"]


@pytest.mark.parametrize(
    ("token", "header"), [("", ""), ("", "Bearer "), (SECRET, ""), (SECRET, "Bearer wrong")]
)
def test_metrics_are_not_public(client, db, settings, token, header):
    settings.METRICS_TOKEN = token
    assert client.get("/metrics", headers={"Authorization": header}).status_code == 404


def test_metrics_show_the_queue(client, project, settings):
    settings.METRICS_TOKEN = SECRET
    enqueue(CHECK_FILE, 1)
    Job.objects.update(due_at=timezone.now() - timedelta(hours=1))
    enqueue(CHECK_FILE, 2)
    text = client.get("/metrics", headers={"Authorization": f"Bearer {SECRET}"}).text
    values = {
        (sample.name, *sample.labels.values()): sample.value
        for family in text_string_to_metric_families(text)
        for sample in family.samples
    }
    assert values["iondock_jobs", "checks", "queued"] == 2
    assert values["iondock_oldest_job_age_seconds", "checks"] == pytest.approx(3600, abs=60)
    assert values["iondock_oldest_job_age_seconds", "chores"] == 0
    assert values["iondock_projects", "draft"] == 1


def test_pages_forbid_inline_and_foreign_code(client, db):
    policy = client.get("/accounts/login/")["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "unsafe" not in policy
