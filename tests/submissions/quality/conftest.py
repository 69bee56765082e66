import pytest

from tests.support.projects import api_as
from tests.support.runs import write_study
from tests.support.uploading import upload


@pytest.fixture
def api(owner):
    return api_as(owner)


@pytest.fixture
def add_files(owner, project, work):
    """Takes contents by path, and gives the checked files by path."""

    def add(contents):
        for path, content in contents.items():
            upload(owner, project, path, content)
        work()
        return {file.path: file for file in project.files.current()}

    return add


@pytest.fixture
def study(add_files, tmp_path):
    """The scans and the files, each by path."""
    scans = write_study(tmp_path)
    return scans, add_files({path.name: path.read_bytes() for path in tmp_path.iterdir()})
