import pytest

from tests.validators.links.project import Project


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)
