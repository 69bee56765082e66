import pytest

from tests.support.projects import api_as
from tests.support.uploading import upload


@pytest.fixture
def api(owner):
    return api_as(owner)


@pytest.fixture
def stored(owner, project, work):
    """Uploads a file, and gives it once it has been stored and checked."""

    def store(path, content):
        file = upload(owner, project, path, content)
        work()
        file.refresh_from_db()
        return file

    return store
