"""Faults in the checks that need no process of their own to stage."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import OperationalError, connection
from django.db.models import F
from django.utils import timezone

from submissions.jobs import queue, worker
from submissions.jobs.kinds import CHECK_FILE, JUDGE_PROJECT
from submissions.models import Job, Project, StoredInspection
from submissions.models.jobs import Lane
from submissions.services import checks, projects, reports, studies
from submissions.storage import staging
from tests.support.projects import contents, new_project
from tests.support.uploading import upload
from validators.isolation import InspectionFailed, ReaderKilled


@pytest.fixture
def file(owner, project):
    return upload(owner, project, "a.fasta", contents().fasta)


@pytest.fixture
def keep_trying(work):
    def work_without_delays(rounds=CHECK_FILE.max_attempts + 2):
        for _ in range(rounds):
            Job.objects.update(due_at=timezone.now())
            work()

    return work_without_delays


def break_reader(patch, error):
    def fail(**order):
        raise error

    patch.setattr(checks, "inspect_isolated", fail)


def before_reading(patch, act):
    inspect = checks.inspect_isolated

    def act_and_inspect(**order):
        act(**order)
        return inspect(**order)

    patch.setattr(checks, "inspect_isolated", act_and_inspect)


def status_of(file):
    file.refresh_from_db()
    return file.status


@pytest.mark.parametrize(
    ("error", "said"), [(ReaderKilled("Killed."), "Killed."), (KeyError(), "interrupted several times")]
)
def test_a_check_that_never_finishes_fails_and_a_retry_starts_from_nothing(
    owner, file, keep_trying, error, said
):
    with pytest.MonkeyPatch.context() as patch:
        break_reader(patch, error)
        keep_trying()
    assert status_of(file) == "failed"
    assert said in file.failure

    checks.retry_check(actor=owner, file=file)
    assert [job.attempts for job in queue.jobs_for(CHECK_FILE, file.pk)] == [0]


@pytest.mark.parametrize(
    "error", [ConnectionError("The bucket is down."), InspectionFailed("No space left.")]
)
def test_checks_wait_out_a_store_that_is_down_or_full(file, keep_trying, error):
    with pytest.MonkeyPatch.context() as patch:
        break_reader(patch, error)
        patch.setattr(staging, "free_bytes", lambda: 0)
        keep_trying()
    assert status_of(file) == "checking"

    keep_trying(1)
    assert status_of(file) == "accepted"


def test_new_bytes_inherit_neither_the_attempts_nor_the_lane_of_the_old(owner, project, file, work, settings):
    with pytest.MonkeyPatch.context() as patch:
        break_reader(patch, KeyError())
        work()
    settings.LARGE_FILE_BYTES = 1

    upload(owner, project, file.path, contents(2).fasta)
    worker.drain(Lane.CHECKS)

    assert [(job.lane, job.attempts) for job in Job.objects.all()] == [(Lane.BULK, 0)]


def test_a_project_deleted_during_a_check_leaves_no_job_and_no_alarm(
    owner, project, file, work, monkeypatch, caplog
):
    before_reading(monkeypatch, lambda **order: projects.delete_project(actor=owner, project=project))
    work()

    assert not Job.objects.exists()
    assert not caplog.records


def test_a_check_reads_on_while_its_progress_cannot_be_saved(file, work, monkeypatch, transactional_db):
    def refuse(*query):
        raise OperationalError

    def report_in_vain(on_progress, **order):
        with connection.execute_wrapper(refuse):
            on_progress(0.5)

    monkeypatch.setattr(checks, "PROGRESS_INTERVAL_SECONDS", 0)
    before_reading(monkeypatch, report_in_vain)
    work()

    assert status_of(file) == "accepted"


def test_a_damaged_copy_is_not_judged_in_place_of_the_upload(owner, project, file, data_dir, work):
    worker.do_now(Job.objects.get())
    [blob] = data_dir.glob("blobs/*/*")
    blob.chmod(0o644)
    blob.write_bytes(b"cut")
    work()
    assert (status_of(file), StoredInspection.objects.count()) == ("failed", 0)

    upload(owner, project, file.path, contents().fasta)
    work()
    assert status_of(file) == "accepted"


def test_new_readers_check_drafts_again_but_not_what_was_handed_in(
    owner, submitted_project, work, monkeypatch
):
    draft = new_project(owner)
    upload(owner, draft, "run.mzML", contents().mzml)
    work()
    old = checks.VALIDATOR_VERSION
    monkeypatch.setattr(checks, "VALIDATOR_VERSION", old + 1)

    checks.recheck_outdated()
    work()

    versions = [one.files.get().inspection.validator_version for one in (submitted_project, draft)]
    assert versions == [old, old + 1]


def test_links_between_large_files_are_left_to_a_worker(project, file, work, monkeypatch):
    monkeypatch.setattr(reports, "MAX_BYTES_LINKED_IN_REQUEST", 1)
    for _ in ("store", "check"):
        worker.do_now(Job.objects.get())
    project.refresh_from_db()
    assert queue.jobs_for(JUDGE_PROJECT, project.pk).exists()
    assert reports.current_report(project) is None

    work()
    assert reports.stored_report(project)


def test_a_study_is_read_though_edits_never_pause(project, monkeypatch):
    read = studies._read_study

    def read_during_an_edit(project):
        Project.objects.update(revision=F("revision") + 1)
        return read(project)

    monkeypatch.setattr(studies, "_read_study", read_during_an_edit)

    assert studies.study_of(project).project.id == project.accession


@pytest.mark.parametrize(("redis_url", "woken"), [("", 2), ("redis://127.0.0.1", 5)])
def test_a_sweep_wakes_no_more_processes_than_there_may_be(db, settings, monkeypatch, redis_url, woken):
    for target in range(5):
        queue.enqueue(CHECK_FILE, target)
    settings.REDIS_URL, settings.CHECK_PROCESSES, lanes = redis_url, 2, []
    monkeypatch.setattr(queue, "wake_worker", lanes.append)

    queue.sweep()

    assert lanes == [Lane.CHECKS] * woken


def test_workers_that_claim_together_get_each_job_once_and_never_twins(transactional_db):
    workers, targets = 4, [str(number) for number in range(10)]
    Job.objects.bulk_create(
        Job(kind=CHECK_FILE.name, target=target, lane=Lane.CHECKS) for target in targets for _ in range(2)
    )
    start = threading.Barrier(workers)

    def claim_all(_):
        start.wait()
        claimed = [job.target for job in iter(lambda: queue.claim_next(Lane.CHECKS, {}), None)]
        connection.close()
        return claimed

    with ThreadPoolExecutor(workers) as pool:
        assert sorted(target for own in pool.map(claim_all, range(workers)) for target in own) == targets
