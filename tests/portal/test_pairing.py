import json

import pytest
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from portal.data_folder import DataFolder
from portal.errors import OperatorError
from portal.pairing import pair, require_pairing
from submissions.models import Blob
from tests.support.portal import Portal


@pytest.fixture
def folder(db, tmp_path):
    paired = DataFolder(tmp_path / "paired")
    paired.prepare()
    pair(paired)
    return paired


def test_a_moved_folder_and_a_later_migration_keep_the_pairing(folder, tmp_path, settings):
    moved = DataFolder(folder.root.rename(tmp_path / "moved"))
    MigrationRecorder(connection).record_applied("submissions", "9999_later")
    require_pairing(moved)

    settings.S3_BUCKET = "data"
    with pytest.raises(OperatorError, match="in the data folder, but these settings choose s3://data/"):
        require_pairing(moved)


def test_another_database_of_the_same_kind_is_refused(folder):
    MigrationRecorder(connection).migration_qs.update(applied=timezone.now())
    with pytest.raises(OperatorError, match="has another database"):
        require_pairing(folder)


def test_a_folder_without_the_databases_files_is_refused(db, tmp_path):
    new = DataFolder(tmp_path)
    require_pairing(new)

    Blob.objects.create(sha256="0" * 64, sha1="0" * 40, size=0)
    with pytest.raises(OperatorError, match="whose files are not in"):
        require_pairing(new)

    (new.root / "blobs").mkdir()
    require_pairing(new)


def test_a_damaged_record_is_named(folder):
    folder.pairing.write_text("")
    with pytest.raises(OperatorError, match=r"pairing\.json cannot be read"):
        require_pairing(folder)


@pytest.mark.parametrize("command", [["audit"], ["backup", "nightly"]])
def test_a_command_that_lacks_the_portals_database_url_is_refused(folder, tmp_path, command):
    folder.pairing.write_text(json.dumps(json.loads(folder.pairing.read_text()) | {"database": "PostgreSQL"}))
    with Portal(tmp_path, embedded=True, start=False) as cron:
        done = cron.run(*command, "--data", folder.root, check=False)
    assert done.returncode == 1
    assert "runs on PostgreSQL, but these settings choose SQLite" in done.stderr
