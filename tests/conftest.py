import os

import pytest
from django.core.cache import cache

from submissions.jobs.queue import claimable
from submissions.jobs.worker import drain
from submissions.models.jobs import Lane
from tests.support.services import DATABASE_URL
from validators.limits import limits

pytest_plugins = ["tests.support.portal", "tests.support.browser", "tests.support.projects"]

# CI's run on PostgreSQL has all that any test needs, so a skip there hides a fault.
SKIPS_ARE_FAILURES = os.environ.get("CI") == "true" and bool(DATABASE_URL)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _refuse_skip((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _refuse_skip((yield))


def _refuse_skip(report):
    if SKIPS_ARE_FAILURES and report.skipped and not hasattr(report, "wasxfail"):
        report.outcome, report.longrepr = "failed", f"CI allows no skip here. {report.longrepr[2]}"
    return report


@pytest.fixture(autouse=True)
def data_dir(settings, tmp_path_factory):
    """Each test has a data folder of its own, and rate limits that start from nothing."""
    settings.DATA_DIR = tmp_path_factory.mktemp("data")
    cache.clear()
    return settings.DATA_DIR


@pytest.fixture
def work(db):
    """Call it to do, in this process, every job that is due, and those that they queue."""

    def drain_all_lanes():
        while lanes := [lane for lane in Lane if claimable(lane).exists()]:
            drain(lanes[0])

    return drain_all_lanes


@pytest.fixture
def set_limit(monkeypatch):
    """`set_limit("max_xml_depth", 3)` holds for this process and its children, until the test ends."""

    def change(name, value):
        monkeypatch.setenv(f"IONDOCK_{name.upper()}", str(value))
        limits.cache_clear()

    yield change
    limits.cache_clear()
