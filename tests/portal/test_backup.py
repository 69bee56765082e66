import gzip
import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import boto3
import pytest
from django.core.management import call_command
from django.db import connection

from portal.backups import layout, rows, saving
from portal.backups.restoring import restore_backup
from portal.backups.saving import save_backup
from portal.data_folder import DataFolder
from portal.errors import OperatorError
from submissions.models import Project, User
from submissions.storage.blobs import blob_name, open_blob
from submissions.storage.folders import files_within
from tests.portal.depositing import (
    ONE_PERSON_LAB,
    accepted_file,
    begin_upload,
    new_project,
    publish,
    send,
    upload,
)
from tests.support import uploading
from tests.support.portal import Portal
from tests.support.projects import contents
from tests.support.s3 import s3_endpoint


def archive_of(data):
    return {name: path.read_bytes() for name, path in files_within(data / "archive").items()}


def tables_of(snapshot):
    tables = {}
    for entry in map(json.loads, gzip.decompress((snapshot / layout.DATABASE).read_bytes()).splitlines()):
        if isinstance(entry, dict):
            table = tables[entry["model"]] = []
        else:
            table.append(json.dumps(entry, sort_keys=True))
    return {model: sorted(table) for model, table in tables.items() if model != "submissions.Job"}


def as_of_an_earlier_release(backup, without_app):
    snapshot = layout.find_snapshot(backup)
    manifest = layout.Manifest.read(snapshot)
    replace(manifest, migrations=[last for last in manifest.migrations if last[0] != without_app]).write(
        snapshot
    )


def test_a_serving_portal_moves_to_a_bucket_and_back(tmp_path):
    """When the suite runs on PostgreSQL, the middle portal does, so both directions are tried."""
    run, peaks, first, second = contents().mzml, contents().mgf, tmp_path / "first", tmp_path / "second"
    quick = {"IONDOCK_JOB_LEASE_SECONDS": "10"}  # a job may be caught running
    with Portal(tmp_path / "old", embedded=True, env=quick | ONE_PERSON_LAB) as old:
        curator = old.add_user("curator@example.org", curator=True)
        api = old.api(curator)
        public, file = publish(api, run)
        draft = new_project(api)
        unfinished = begin_upload(api, draft, "run.mgf", len(peaks))
        send(api, unfinished, peaks[:100])
        upload(api, draft, "just received.fasta", contents().fasta)
        old.run("backup", first)
        before = api.get(f"projects/{public}/").json()

    with s3_endpoint() as endpoint:
        boto3.resource("s3", endpoint_url=endpoint).create_bucket(Bucket="data")
        env = {"IONDOCK_S3_BUCKET": "data", "IONDOCK_S3_ENDPOINT_URL": endpoint}
        with Portal(tmp_path / "new", env=env, start=False) as new:
            new.run("restore", first)
            new.start()
            api = new.api(curator)
            assert json.dumps(api.get(f"projects/{public}/").json()) == json.dumps(before).replace(
                old.url, new.url
            )
            assert new.api().get(f"files/{file}/download/").content == run
            send(api, unfinished.replace(old.url, new.url), peaks[100:], offset=100)
            accepted_file(api, draft, "run.mgf")
            accepted_file(api, draft, "just received.fasta")
            assert new_project(api) > draft
            new.run("backup", second)

    with Portal(tmp_path / "last", embedded=True, start=False) as last:
        as_of_an_earlier_release(second, without_app="sessions")
        last.run("restore", second)
        last.run("manage", "migrate", "--check")
        assert archive_of(last.data) == archive_of(old.data) != {}
        assert files_within(last.data / "sidecars").keys() >= files_within(first / "sidecars").keys() > set()
        assert (last.data / "secret-key").read_text() == (old.data / "secret-key").read_text()


def test_another_users_backup_is_refused_in_words(tmp_path, monkeypatch):
    def deny(path):
        raise PermissionError  # which root would never meet

    monkeypatch.setattr(layout.Path, "is_file", deny)
    with pytest.raises(OperatorError, match="may not be read by this user"):
        layout.find_snapshot(tmp_path)


@pytest.mark.django_db(transaction=True)
class TestInProcess:
    @pytest.fixture
    def backup(self, tmp_path):
        return tmp_path / "backup"

    @pytest.fixture
    def save(self, data_dir, backup):
        return lambda: save_backup(DataFolder(data_dir), backup)

    @pytest.fixture
    def restore(self, settings, tmp_path):
        """Into an emptied database and a new folder."""

        def restore_snapshot(snapshot):
            call_command("flush", interactive=False)
            folder = DataFolder(tmp_path / "restored")
            folder.prepare()
            settings.DATA_DIR = folder.root
            return restore_backup(folder, snapshot)

        return restore_snapshot

    def test_every_row_comes_back_as_it_was(self, public_project, save, restore):
        saved = save()
        assert restore(saved.snapshot).damaged == []
        assert tables_of(save().snapshot) == tables_of(saved.snapshot)
        assert (
            Project.objects.get().current_version.published_at == public_project.current_version.published_at
        )

    def test_writers_neither_wait_for_a_snapshot_nor_show_in_it(self, owner):
        def sign_up():
            User.objects.create_user("late@example.org")
            connection.close()

        with rows.frozen_view(), ThreadPoolExecutor() as other_process:
            assert User.objects.count() == 1
            other_process.submit(sign_up).result(timeout=20)
            assert User.objects.count() == 1
        assert User.objects.count() == 2

    def test_an_upload_that_is_stored_during_the_snapshot_is_kept(
        self, project, owner, work, save, restore, monkeypatch
    ):
        file, pin = uploading.upload(owner, project, "run.mgf", contents().mgf), saving._pin_uploads

        def pin_too_late(pins):
            User.objects.exists()  # the snapshot's moment
            with ThreadPoolExecutor(1) as worker:
                worker.submit(work).result()
                worker.submit(lambda: connection.close())
            return pin(pins)

        monkeypatch.setattr(saving, "_pin_uploads", pin_too_late)
        restore(save().snapshot)
        file.refresh_from_db()
        with open_blob(file.sha256) as stored:
            assert stored.read() == contents().mgf

    def test_a_later_backup_never_spoils_a_good_copy(self, ready_project, data_dir, backup, save):
        name = blob_name(ready_project.files.get().sha256)
        first = save()
        (data_dir / name).unlink()
        second = save()
        assert (backup / name).read_bytes() == contents().mzml
        assert layout.find_snapshot(backup) == second.snapshot != layout.find_snapshot(first.snapshot)

    def test_a_document_that_differs_in_the_backup_is_copied_again(
        self, public_project, backup, save, restore
    ):
        save()
        (backup / "archive/v1" / public_project.accession / "metadata.json").write_text("another project's")
        assert restore(save().snapshot).damaged == []

    def test_a_changed_blob_is_reported_and_not_copied(self, ready_project, data_dir, backup, save):
        name = blob_name(ready_project.files.get().sha256)
        (data_dir / name).unlink()
        (data_dir / name).write_bytes(b"decayed")
        assert save().damaged == [name]
        assert files_within(backup / "blobs") == {}

    def test_damage_in_the_backup_is_reported_and_the_rest_restored(
        self, ready_project, backup, save, restore
    ):
        name, snapshot = blob_name(ready_project.files.get().sha256), save().snapshot
        (backup / name).write_bytes(b"decayed")
        assert restore(snapshot).damaged == [name]
        assert Project.objects.count() == 1

    def test_a_damaged_dump_restores_nothing(self, project, save, restore):
        dump = save().snapshot / layout.DATABASE
        dump.write_bytes(dump.read_bytes()[:-20])
        with pytest.raises(OperatorError, match="missing or damaged"):
            restore(dump.parent)
        assert not User.objects.exists()

    def test_a_portal_in_use_is_never_overwritten(self, project, data_dir, save):
        with pytest.raises(OperatorError, match="has users or projects"):
            restore_backup(DataFolder(data_dir), save().snapshot)

    @pytest.mark.parametrize(
        ("change", "message"),
        [
            ({"format": 99}, "in format '99'"),
            ({"migrations": [["submissions", "9999_from_the_future"]]}, "later release"),
            ({"stored": {"../outside": "0"}}, "outside the backup"),
            ({"migrations": None}, "is damaged"),
        ],
    )
    def test_a_manifest_that_cannot_be_followed_is_refused(self, save, restore, change, message):
        manifest = save().snapshot / layout.MANIFEST
        manifest.write_text(json.dumps(json.loads(manifest.read_text()) | change))
        with pytest.raises(OperatorError, match=message):
            restore(manifest.parent)
