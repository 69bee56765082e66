"""A plain file to take one spectrum from, for the formats that cannot be read front to back."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import BinaryIO

from validators.source import BUFFER_BYTES, Source


@contextmanager
def unpacked(source: Source, part: str = "") -> Iterator[Path]:
    if not source.is_gzipped(part):
        yield source.parts[part]
        return
    with source.open(part) as packed, NamedTemporaryFile(prefix="iondock-") as plain:
        shutil.copyfileobj(packed, plain, BUFFER_BYTES)
        plain.flush()
        yield Path(plain.name)


@contextmanager
def open_seekable(source: Source, part: str) -> Iterator[BinaryIO]:
    """For a reader that needs no path, so that remote storage need not fetch the whole part."""
    if source.is_gzipped(part):
        with unpacked(source, part) as path, path.open("rb") as plain:
            yield plain
    else:
        with source.open(part) as stored:
            yield stored
