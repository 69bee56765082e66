"""Uploading in tests: through the services, or as tus requests."""

import base64

from submissions.services.receiving import Chunk, receive_chunk
from submissions.services.uploads import create_upload

TUS = {"Tus-Resumable": "1.0.0"}
CHUNK_TYPE = "application/offset+octet-stream"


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


def creation_headers(accession, path, length, **more):
    """`path` may be bytes, for names that are not text."""
    values = {"project": accession, "filename": path, **more}
    encoded = {key: value if isinstance(value, bytes) else value.encode() for key, value in values.items()}
    metadata = ",".join(f"{key} {base64.b64encode(value).decode()}" for key, value in encoded.items())
    return {**TUS, "Upload-Length": str(length), "Upload-Metadata": metadata}


def chunk_headers(offset):
    return {**TUS, "Upload-Offset": str(offset), "Content-Type": CHUNK_TYPE}
