"""Uploading through the real services."""

from submissions.services.receiving import Chunk, receive_chunk
from submissions.services.uploads import create_upload


def upload(user, project, path, content):
    """The data file, once its last byte is in. `work()` then stores and checks it."""
    started = begin(user, project, path, len(content))
    send(started, content)
    return project.files.get(pk=started.file_id)


def begin(user, project, path, length, *, whole=False):
    return create_upload(actor=user, project=project, path=path, length=length, whole=whole)


def send(started, content):
    chunk = Chunk(started.offset, iter([content]), len(content))
    receive_chunk(actor=started.user, upload=started, chunk=chunk)
