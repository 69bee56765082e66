import pytest
from django.core.cache import cache

from submissions.jobs.queue import claimable
from submissions.jobs.worker import drain
from submissions.models.jobs import Lane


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
