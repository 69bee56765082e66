import os
import shutil

import pytest
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from portal.data_folder import FORMAT_VERSION, DataFolder, read_line
from portal.database import pending_migrations
from portal.errors import OperatorError
from portal.settings import environment


def test_the_secret_key_is_made_once_and_differs_between_portals(tmp_path):
    keys = []
    for name in ("one", "one", "two"):
        folder = DataFolder(tmp_path / name)
        folder.prepare()
        keys.append(read_line(folder.secret_key))
    assert keys[0] == keys[1] != keys[2]
    assert len(keys[0]) >= 50


def test_a_folder_of_a_later_format_is_refused(tmp_path):
    folder = DataFolder(tmp_path)
    folder.format_version.write_text(f"{FORMAT_VERSION + 1}\n")
    with pytest.raises(OperatorError, match="Install the release that wrote it"):
        folder.prepare()


def test_a_file_in_place_of_the_folder_is_refused(tmp_path):
    (tmp_path / "data").touch()
    with pytest.raises(OperatorError, match="cannot be used"):
        DataFolder(tmp_path / "data").prepare()


def test_a_mistyped_folder_is_no_portal(tmp_path):
    with pytest.raises(OperatorError, match="There is no portal"):
        DataFolder(tmp_path / "dtaa").require()


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can enter another user's data folder")
def test_root_stores_nothing_in_another_users_portal(tmp_path):
    folder = DataFolder(tmp_path)
    folder.prepare()
    folder.require_owner()
    shutil.chown(folder.format_version, "nobody")
    with pytest.raises(OperatorError, match="belongs to nobody: run this as that user"):
        folder.require_owner()


def test_a_database_of_a_later_release_is_refused(db):
    assert not pending_migrations()
    MigrationRecorder(connection).record_applied("submissions", "9999_from_the_future")
    with pytest.raises(OperatorError, match="later release"):
        pending_migrations()


@pytest.mark.parametrize(("read", "value"), [(environment.number, "5 GB"), (environment.flag, "maybe")])
def test_a_setting_that_cannot_be_read_is_named(monkeypatch, read, value):
    monkeypatch.setenv("IONDOCK_EXAMPLE", value)
    with pytest.raises(OperatorError, match=f"IONDOCK_EXAMPLE must be .* not '{value}'"):
        read("IONDOCK_EXAMPLE", 1)
