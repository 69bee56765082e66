import pytest

from submissions.services import accounts
from tests.support.uploading import upload


@pytest.fixture
def second_curator(db):
    return accounts.add_user(email="second-curator@example.org", name="Second curator", curator=True)


@pytest.fixture
def faulty_project(ready_project, owner, work):
    """A draft whose one error is that empty.fasta has no sequences."""
    upload(owner, ready_project, "empty.fasta", b">sp|P1|A\n>sp|P2|B\n")
    work()
    return ready_project


@pytest.fixture
def mail(settings, work, mailoutbox):
    """Call it for what has been sent since the last call, as (recipient, subject without its start)."""
    settings.MAIL_ENABLED = True

    def sent():
        work()
        messages = sorted((message.to[0], message.subject.partition(": ")[2]) for message in mailoutbox)
        mailoutbox.clear()
        return messages

    return sent
