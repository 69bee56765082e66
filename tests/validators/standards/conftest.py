import pytest

from tests.validators.standards.support import Project


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)
