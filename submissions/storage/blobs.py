"""Finished files: immutable, and named by their SHA-256."""

import shutil
from contextlib import AbstractContextManager
from pathlib import Path
from typing import BinaryIO

from django.conf import settings

from submissions.storage.folders import scratch_folder, sync
from submissions.storage.store import store

FOLDER = "blobs"


def blob_name(sha256: str) -> str:
    return f"{FOLDER}/{sha256[:2]}/{sha256}"


def put_blob(sha256: str, source: Path) -> None:
    """Also mends a blob that has been lost or damaged."""
    store().put(blob_name(sha256), source)


def import_blob(sha256: str, source: Path) -> None:
    """Like `put_blob`, for a file that is not ours and may change later."""
    with scratch_folder() as folder:
        shutil.copyfile(source, folder / sha256)
        sync(folder / sha256)
        put_blob(sha256, folder / sha256)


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


def signed_url(sha256: str, *, content_type: str, disposition: str) -> str:
    """Empty unless the bucket is to send downloads itself."""
    if not settings.S3_SIGNED_DOWNLOADS:
        return ""
    return store().signed_url(blob_name(sha256), content_type=content_type, disposition=disposition)


def delete_blob(sha256: str) -> None:
    store().delete(blob_name(sha256))
