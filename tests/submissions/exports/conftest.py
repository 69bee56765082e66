import pytest

from tests.submissions.exports.helpers import PRIDE_VALUES, describe
from tests.support.projects import api_as, contents
from tests.support.uploading import upload


@pytest.fixture
def api(owner):
    return api_as(owner)


@pytest.fixture
def add_files(owner, project, work):
    """Takes contents by path, and has them checked."""

    def add(files):
        for path, content in files.items():
            upload(owner, project, path, content)
        work()
        project.refresh_from_db()
        return [file for path in files for file in project.files.current().filter(path=path)]

    return add


@pytest.fixture
def searched_project(ready_project, add_files):
    """A basic project with a result, and all that PRIDE wants of the project itself. It has no method."""
    add_files({"run.mzid": contents().mzid})
    describe(ready_project, **PRIDE_VALUES)
    return ready_project
