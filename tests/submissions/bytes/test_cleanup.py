import os
import time
from datetime import timedelta

import pytest
from django.utils import timezone

from submissions.models import Blob, DataFile, StoredInspection, Upload
from submissions.services import sealing
from submissions.services.cleanup import clean_up
from submissions.services.files import remove_file
from submissions.storage import staging
from submissions.storage.sidecars import sidecars_of, writing_sidecars
from tests.submissions.bytes.helpers import blob_path, contents, version_holding
from tests.support.uploading import begin, send, upload

NOTES = b"some notes"


@pytest.fixture
def clean_up_after(monkeypatch):
    """Lets days pass, each call from the one before."""

    def later(days):
        earlier = timezone.now
        monkeypatch.setattr(timezone, "now", lambda: earlier() + timedelta(days=days))
        clean_up()

    return later


def test_a_removed_files_bytes_go_after_thirty_days_and_a_grace(owner, stored, clean_up_after):
    file = stored("a.txt", NOTES)
    with writing_sidecars(file.inspection_id) as folder:
        (folder / "index").touch()
    remove_file(actor=owner, file=file)

    clean_up_after(29)
    assert contents(file) == {"a.txt": NOTES}

    clean_up_after(1)
    assert not DataFile.objects.exists()
    assert blob_path(NOTES).exists()

    clean_up_after(3)
    assert not Blob.objects.exists()
    assert not blob_path(NOTES).exists()
    assert not StoredInspection.objects.exists()
    assert sidecars_of(file.inspection_id).get("index") is None


@pytest.mark.parametrize("holder", ["a version", "another file"])
def test_what_anything_refers_to_stays(owner, stored, clean_up_after, holder):
    file = stored("a.txt", NOTES)
    with writing_sidecars(file.inspection_id) as folder:
        (folder / "index").touch()
    version_holding(file) if holder == "a version" else stored("b.txt", NOTES)
    remove_file(actor=owner, file=file)

    clean_up_after(100)
    clean_up_after(100)

    assert blob_path(NOTES).read_bytes() == NOTES
    assert sidecars_of(file.inspection_id).get("index")


def test_an_orphan_that_is_arriving_again_stays(owner, project, stored, work, clean_up_after, monkeypatch):
    remove_file(actor=owner, file=stored("a.txt", NOTES))
    clean_up_after(31)
    put_blob = sealing.put_blob

    def put_and_clean_up(*arguments):
        put_blob(*arguments)
        clean_up_after(3)
        clean_up_after(3)

    monkeypatch.setattr(sealing, "put_blob", put_and_clean_up)
    file = upload(owner, project, "b.txt", NOTES)
    work()

    assert contents(file) == {"b.txt": NOTES}


def test_only_abandoned_uploads_expire(owner, project, clean_up_after):
    abandoned = begin(owner, project, "abandoned.txt", 100)
    send(abandoned, NOTES)
    received = upload(owner, project, "waits-for-a-worker.txt", NOTES)

    clean_up_after(13)
    assert project.files.count() == 2

    clean_up_after(2)
    assert list(project.files.all()) == [received]
    assert staging.staged_path(Upload.objects.get().pk).read_bytes() == NOTES
    assert not staging.staged_path(abandoned.pk).exists()


def test_what_killed_processes_left_goes_once_it_is_old(db, data_dir):
    old, fresh = data_dir / "scratch/old", data_dir / "scratch/fresh"
    old.mkdir(parents=True)
    fresh.mkdir()
    os.utime(old, (time.time() - 3 * 86400,) * 2)

    clean_up()

    assert list((data_dir / "scratch").iterdir()) == [fresh]
