import pytest

from tests.submissions.finding.helpers import Depositor


@pytest.fixture
def deposit(owner, curator, work):
    return Depositor(owner, curator, work)
