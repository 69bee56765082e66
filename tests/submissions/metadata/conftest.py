import pytest

from tests.support.projects import api_as, contents
from tests.support.uploading import upload


@pytest.fixture
def api(owner):
    return api_as(owner)


@pytest.fixture
def add_files(owner, project, work):
    """Takes paths of runs, or contents by path, and has them checked."""

    def add(*runs, **others):
        for path, content in (dict.fromkeys(runs, contents().mzml) | others).items():
            upload(owner, project, path, content)
        work()
        project.refresh_from_db()

    return add
