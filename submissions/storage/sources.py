"""Stored files as the readers take them, for one spectrum at a time."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import BinaryIO

from submissions.storage.blobs import blob_name, open_blob
from submissions.storage.store import store
from validators.source import GZIP_MAGIC, Source


class BlobPaths(Mapping[str, Path]):
    """A part is fetched from a bucket only if a reader asks for its path, and is then kept for a while."""

    def __init__(self, hashes: Mapping[str, str]) -> None:
        self.hashes = hashes

    def __getitem__(self, part: str) -> Path:
        return store().cached_copy(blob_name(self.hashes[part]))

    def __contains__(self, part: object) -> bool:
        """A `Mapping` would fetch the part to find out."""
        return part in self.hashes

    def __iter__(self) -> Iterator[str]:
        return iter(self.hashes)

    def __len__(self) -> int:
        return len(self.hashes)


@dataclass(frozen=True)
class StoredSource(Source):
    """Streams come straight from the store, where a seek skips what lies between."""

    parts: BlobPaths

    @cached_property
    def size(self) -> int:
        return sum(store().size(blob_name(sha256)) for sha256 in self.parts.hashes.values())

    def open(self, part: str = "") -> BinaryIO:
        return super().open(part) if self.is_gzipped(part) else open_blob(self.parts.hashes[part])

    def is_gzipped(self, part: str = "") -> bool:
        with open_blob(self.parts.hashes[part]) as stored:
            return stored.read(len(GZIP_MAGIC)) == GZIP_MAGIC
