import pytest
from rest_framework.test import APIClient

from submissions.services.accounts import add_user
from submissions.services.projects import create_project
from submissions.services.tokens import create_token
from tests.support.uploading import upload
from validators.limits import limits


@pytest.fixture
def user(db):
    return add_user(email="submitter@example.org")


@pytest.fixture
def project(user):
    return create_project(actor=user, values={"title": "Yeast lysates"})


@pytest.fixture
def client_of():
    def client(user):
        return APIClient(headers={"Authorization": f"Token {create_token(user=user, name='Tests')}"})

    return client


@pytest.fixture
def api(client_of, user):
    return client_of(user)


@pytest.fixture
def stored(user, project, work):
    """Uploads a file, and gives it once it has been stored and checked."""

    def store(path, content):
        file = upload(user, project, path, content)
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
