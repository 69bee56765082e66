"""Processes that die, freeze, run out of disk or are kept busy."""

import resource
import signal
import sys
import time

import pytest

from tests.faults.kills import VICTIMS, kill_amid_work
from tests.faults.site import SLOTS, Deposit, running_site
from tests.portal.depositing import new_project
from tests.support.portal import is_running
from tests.support.services import DATABASE_URL, needs_services, wait_for

LEASE_SECONDS = 4
SHORT_LEASES = {"IONDOCK_JOB_LEASE_SECONDS": str(LEASE_SECONDS)}


@pytest.fixture(scope="module")
def shared_site(tmp_path_factory):
    with running_site(tmp_path_factory.mktemp("faults"), env=SHORT_LEASES) as site:
        yield site


@pytest.fixture
def site(shared_site):
    yield shared_site
    shared_site.reset()


@pytest.fixture
def embedded_site(request, tmp_path):
    if DATABASE_URL:
        with running_site(tmp_path, env=SHORT_LEASES, embedded=True) as site:
            yield site
    else:
        yield request.getfixturevalue("site")


def test_large_files_in_every_slot_hold_up_no_small_one_and_outlast_their_leases(site):
    *running, waiting = (site.deposit(f"large {number}", large=True) for number in range(SLOTS + 1))
    gates = [site.hold_reading(deposit) for deposit in running]
    for deposit, gate in zip(running, gates, strict=True):
        deposit.send()
        gate.caught()
    long_past_the_lease = time.monotonic() + 2 * LEASE_SECONDS

    waiting.send()
    site.deposit("small").send().assert_accepted_whole()
    wait_for(lambda: waiting.state["sha256"])
    assert waiting.state["status"] == "queued"

    gates[0].open()  # the slot that this frees must leave the other's job alone
    wait_for(lambda: time.monotonic() > long_past_the_lease)
    assert len(gates[1].arrivals) == 1
    gates[1].open()
    for deposit in (*running, waiting):
        deposit.assert_accepted_whole()


def test_one_users_queue_does_not_starve_anothers_file(site):
    many = [site.deposit(f"file {number}") for number in range(12)]
    first = [site.hold_storing(deposit) for deposit in many[:SLOTS]]
    for deposit in many[-SLOTS:]:
        site.hold_storing(deposit)  # served in order of arrival, the other user would wait for ever
    for deposit in many:
        deposit.send()
    api = site.portal.api(site.portal.add_user("submitter@example.org"))
    one = Deposit(api, new_project(api), "one", 2000).send()

    for gate in first:
        gate.open()

    one.assert_accepted_whole()
    assert many[-1].state["status"] == "queued"


def test_a_reader_that_aborts_fails_its_file_alone_until_it_is_tried_again(site):
    doomed, beside = site.deposit("doomed"), site.deposit("beside")
    gates = [site.hold_reading(deposit) for deposit in (doomed, beside)]
    doomed.send(), beside.send()
    gates[1].caught()

    gates[0].caught().send_signal(signal.SIGABRT)
    wait_for(lambda: doomed.state["status"] == "failed")
    assert "stopped unexpectedly" in doomed.state["failure"]
    for gate in gates:
        gate.open()
    beside.assert_accepted_whole()
    assert site.api.get(f"projects/{site.accession}/report/").json()["verdict"] == "failed"

    assert site.api.post(f"files/{doomed.state['id']}/retry/").ok
    doomed.assert_accepted_whole()


def test_a_reader_that_the_system_kills_is_started_again_unasked(site):
    deposit = site.deposit("killed")
    gate = site.hold_reading(deposit)
    deposit.send()

    gate.caught().kill()
    gate.open()

    deposit.assert_accepted_whole()


@needs_services  # frozen within a write, a process would hold all of SQLite
def test_a_frozen_worker_is_relieved_and_stops_when_it_wakes(site):
    deposit = site.deposit("frozen")
    gate = site.hold_reading(deposit)
    deposit.send()
    reader = gate.caught()
    worker = reader.parent()

    worker.suspend()
    try:
        relief = gate.caught(2)
    finally:
        worker.resume()

    wait_for(lambda: not is_running(reader))
    assert is_running(relief)
    gate.open()
    deposit.assert_accepted_whole()


@pytest.mark.skipif(sys.platform != "linux", reason="sets another process's limits")
def test_a_disk_too_full_for_the_database_is_named_and_work_goes_on_afterwards(embedded_site):
    site = embedded_site

    def allow_files_of(size):
        for process in writers:
            process.rlimit(resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    deposit = site.deposit("waiting")
    gate = site.hold_reading(deposit)
    deposit.send()
    reader = gate.caught()
    writers = [*site.portal.processes("web"), reader.parent()]
    allow_files_of(0)
    try:
        refused = site.api.post("projects/", json={"title": "No room"})
        wait_for(lambda: not is_running(reader))  # its lease could not be renewed
    finally:
        allow_files_of(resource.RLIM_INFINITY)
    gate.open()

    assert (refused.status_code, refused.json()["code"]) == (503, "unavailable")
    deposit.assert_accepted_whole()


@pytest.mark.parametrize("victim", VICTIMS)
def test_work_finishes_by_itself_after_a_kill(site, victim):
    kill_amid_work(site, victim)
