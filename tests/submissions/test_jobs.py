from datetime import timedelta

import pytest
from django.utils import timezone

from submissions.jobs import kinds, queue, worker
from submissions.jobs.lease import Lease, LeaseLost
from submissions.models import Job
from submissions.models.jobs import JobState, Lane

pytestmark = pytest.mark.django_db
done, given_up = [], []


def note(target, lease):
    if target == "faulty":
        raise RuntimeError
    done.append(target)


def give_up(target):
    given_up.append(target)


NOTE = kinds.JobKind("note", Lane.CHECKS, f"{__name__}.note", f"{__name__}.give_up", max_attempts=2)


@pytest.fixture(autouse=True)
def note_kind(monkeypatch):
    monkeypatch.setitem(kinds.KINDS, NOTE.name, NOTE)
    done.clear()
    given_up.clear()


def let_time_pass():
    Job.objects.update(due_at=timezone.now() - timedelta(seconds=1))


def test_a_waiting_job_is_not_queued_twice(work):
    queue.enqueue(NOTE, "a")
    queue.enqueue(NOTE, "a")
    work()

    assert done == ["a"]
    assert not Job.objects.exists()


def test_a_leased_job_is_left_alone_until_its_lease_ends(work):
    queue.claim(queue.enqueue(NOTE, "a").pk, Lane.CHECKS)
    work()
    assert done == []

    let_time_pass()
    work()
    assert done == ["a"]


def test_a_job_waits_while_its_twin_runs():
    queue.claim(queue.enqueue(NOTE, "a").pk, Lane.CHECKS)

    assert queue.claim(queue.enqueue(NOTE, "a").pk, Lane.CHECKS) is None


def test_a_failing_job_is_retried_later_and_then_given_up(work):
    queue.enqueue(NOTE, "faulty")
    work()
    assert Job.objects.get().due_at > timezone.now()

    for _ in range(2):
        let_time_pass()
        work()
    assert (Job.objects.get().state, given_up) == (JobState.FAILED, ["faulty"])


def test_owners_take_turns(owner, stranger):
    for number in range(5):
        queue.enqueue(NOTE, f"many {number}", owner=owner)
    queue.enqueue(NOTE, "one", owner=stranger)

    worker.drain(Lane.CHECKS)

    assert done[:3] == ["many 0", "one", "many 1"]


def test_a_worker_stops_when_its_lease_has_run_out(settings):
    settings.JOB_LEASE_SECONDS = -1
    lease = Lease(queue.claim(queue.enqueue(NOTE, "a").pk, Lane.CHECKS))

    with pytest.raises(LeaseLost):
        lease.check()
