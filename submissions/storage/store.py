"""What a place for finished data must be able to do, and which one is in use."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import BinaryIO, Protocol

from django.conf import settings
from django.utils.module_loading import import_string

from submissions.storage.disk import DiskStore


class Store(Protocol):
    """Names are relative paths of our own making. Whatever reads a missing one raises `FileNotFoundError`."""

    def put(self, name: str, source: Path) -> None:
        """Afterwards the name durably holds the source's bytes, whatever it held. The source stays."""

    def open(self, name: str) -> BinaryIO:
        """A stream that can seek."""

    def size(self, name: str) -> int: ...

    def delete(self, name: str) -> None: ...

    def local_copy(self, name: str) -> AbstractContextManager[Path]:
        """For big files, which must not linger."""

    def cached_copy(self, name: str) -> Path:
        """For small files that never change and are read again and again."""

    def signed_url(self, name: str, *, content_type: str, disposition: str) -> str:
        """A short-lived address that gives the bytes to anyone. Empty if the store has none."""

    def put_folder(self, name: str, source: Path) -> None:
        """Takes a scratch folder, and may empty it."""

    def put_tree(self, name: str, links: Mapping[str, str], documents: Mapping[str, bytes]) -> None:
        """A folder that is written once. `links` gives stored names by their paths in the tree."""

    def mend_tree(self, name: str, links: Mapping[str, str], documents: Mapping[str, bytes]) -> None:
        """Like `put_tree`, but each entry takes the place of what is there. Nothing else is deleted."""

    def intact_links(self, name: str, links: Mapping[str, str]) -> set[str]:
        """The paths at which the tree has the very bytes of the stored name, not a copy."""

    def names_within(self, name: str) -> list[str]:
        """The stored names below a folder, at any depth."""

    def delete_folder(self, name: str, *, unless_put_since: datetime) -> None: ...


def store() -> Store:
    if settings.S3_BUCKET:
        return _bucket_store(settings.S3_BUCKET, settings.S3_ENDPOINT_URL, settings.S3_PREFIX)
    return DiskStore()


@cache
def _bucket_store(bucket: str, endpoint_url: str, prefix: str) -> Store:
    # Named by path, because its libraries come only with the `s3` extra.
    return import_string("submissions.storage.bucket.BucketStore")(bucket, endpoint_url, prefix)
