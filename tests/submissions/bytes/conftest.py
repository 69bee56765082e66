import pytest

from tests.support.projects import api_as
from tests.support.uploading import upload
from validators.limits import limits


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


@pytest.fixture
def set_limit(monkeypatch):
    def change(name, value):
        monkeypatch.setenv(f"IONDOCK_{name.upper()}", str(value))
        limits.cache_clear()

    yield change
    limits.cache_clear()
