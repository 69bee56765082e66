"""PostgreSQL and Redis go away under a running check. What callers see meanwhile is in `test_outages`."""

from contextlib import closing

import psycopg2
import pytest

from tests.faults.site import running_site
from tests.support.portal import is_running
from tests.support.servers import PostgreSQL, Redis, needs_server_programs
from tests.support.services import needs_services, wait_for

pytestmark = [needs_services, needs_server_programs]


@pytest.fixture(scope="module")
def servers(tmp_path_factory):
    with PostgreSQL() as database, Redis() as broker:
        env = {"DATABASE_URL": database.url, "REDIS_URL": broker.url, "IONDOCK_JOB_LEASE_SECONDS": "4"}
        with running_site(tmp_path_factory.mktemp("servers"), env=env) as site:
            yield site, database, broker


def attempts_at_checks(database):
    with closing(psycopg2.connect(database.url)) as connection, connection.cursor() as cursor:
        cursor.execute("SELECT attempts FROM submissions_job WHERE kind = 'check-file'")
        return [attempts for (attempts,) in cursor]


def test_an_outage_longer_than_the_lease_costs_the_check_no_attempt(servers):
    site, database, _ = servers
    deposit = site.deposit("outage")
    gate = site.hold_reading(deposit)
    deposit.send()
    reader = gate.caught()

    database.stop()
    try:
        wait_for(lambda: not is_running(reader))
    finally:
        database.start()

    gate.caught(2)
    wait_for(lambda: attempts_at_checks(database) == [1])
    gate.open()
    wait_for(lambda: site.api.get("/readyz").ok)
    deposit.assert_accepted_whole()


def test_a_running_check_needs_no_redis_and_waiting_ones_start_when_it_is_back_empty(servers):
    site, _, broker = servers
    running, waiting = site.deposit("running"), site.deposit("waiting", large=True)
    gate = site.hold_reading(running)
    running.send()
    gate.caught()

    broker.stop()
    try:
        waiting.send()
        gate.open()
        running.assert_accepted_whole()
        assert waiting.state["status"] == "queued"
    finally:
        broker.start()

    waiting.assert_accepted_whole()
