"""Finished files: immutable, and named by their SHA-256."""

from contextlib import AbstractContextManager
from pathlib import Path
from typing import BinaryIO

from submissions.storage.store import store

FOLDER = "blobs"


def blob_name(sha256: str) -> str:
    return f"{FOLDER}/{sha256[:2]}/{sha256}"


def put_blob(sha256: str, source: Path) -> None:
    """Also mends a blob that has been lost or damaged."""
    store().put(blob_name(sha256), source)


def open_blob(sha256: str) -> BinaryIO:
    return store().open(blob_name(sha256))


def local_copy(sha256: str) -> AbstractContextManager[Path]:
    """A path to read from until the block ends. On disk, nothing is copied."""
    return store().local_copy(blob_name(sha256))


def stored_size(sha256: str) -> int | None:
    """None if the blob is missing."""
    try:
        return store().size(blob_name(sha256))
    except FileNotFoundError:
        return None


def delete_blob(sha256: str) -> None:
    store().delete(blob_name(sha256))
