"""The headers of tus requests."""

import base64

TUS = {"Tus-Resumable": "1.0.0"}
CHUNK_TYPE = "application/offset+octet-stream"


def creation_headers(accession, path, length, **more):
    """`path` may be bytes, for names that are not text."""
    values = {"project": accession, "filename": path, **more}
    encoded = {key: value if isinstance(value, bytes) else value.encode() for key, value in values.items()}
    metadata = ",".join(f"{key} {base64.b64encode(value).decode()}" for key, value in encoded.items())
    return {**TUS, "Upload-Length": str(length), "Upload-Metadata": metadata}


def chunk_headers(offset):
    return {**TUS, "Upload-Offset": str(offset), "Content-Type": CHUNK_TYPE}
