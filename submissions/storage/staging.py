"""Bytes that are still arriving. They lie in the data folder, whichever store is in use.

An upload has one writer: the request that claimed it last. The lock is held while a block is written
but never while one is awaited, so a retry takes over at once from a connection that has stalled.
"""

import errno
import fcntl
import os
import shutil
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import Self

from submissions.storage.folders import changed_at, in_data_folder, make_folder, sync

FOLDER = "uploads"
CLAIM_ENDING = ".writer"
OUT_OF_SPACE = frozenset({errno.ENOSPC, errno.EDQUOT, errno.EFBIG})
# Left free so that the database and the checks can go on when uploads have filled the disk.
RESERVE_SHARE = 0.01
MAX_RESERVE_BYTES = 10**9
# Many fast uploads that all copy at once gain nothing, and leave no processor for pages.
_copying = threading.Lock()


class Overtaken(Exception):
    """A later request has claimed the upload, or it has been cancelled."""


class Writer:
    def __init__(self, upload_id: uuid.UUID) -> None:
        self._path = staged_path(upload_id)
        self._claim = self._path.with_suffix(CLAIM_ENDING)
        self._token = uuid.uuid4().bytes
        self.position = 0

    def __enter__(self) -> Self:
        make_folder(self._path.parent)
        self._descriptor = os.open(self._path, os.O_RDWR | os.O_CREAT, 0o644)
        return self

    def __exit__(self, *exception: object) -> None:
        os.close(self._descriptor)

    @contextmanager
    def exclusive(self) -> Iterator[None]:
        fcntl.flock(self._descriptor, fcntl.LOCK_EX)
        try:
            yield
        finally:
            fcntl.flock(self._descriptor, fcntl.LOCK_UN)

    def claim(self, offset: int) -> None:
        """Call while `exclusive`. Drops whatever lies past the offset, as it was never acknowledged."""
        os.ftruncate(self._descriptor, offset)
        self._claim.write_bytes(self._token)
        if offset == 0:
            sync(self._path.parent)
        self.position = offset

    def write(self, block: bytes) -> None:
        require_room(len(block))
        with self._holding_claim(), _copying:
            rest = memoryview(block)
            while rest:
                written = os.pwrite(self._descriptor, rest, self.position)
                self.position += written
                rest = rest[written:]

    @contextmanager
    def synced(self) -> Iterator[None]:
        """Within the block, all up to `position` is on disk and nobody can claim the upload."""
        with self._holding_claim():
            os.fsync(self._descriptor)
            yield

    @contextmanager
    def _holding_claim(self) -> Iterator[None]:
        with self.exclusive():
            try:
                holder = self._claim.read_bytes()
            except FileNotFoundError:
                raise Overtaken from None
            if holder != self._token:
                raise Overtaken
            yield


def staged_path(upload_id: uuid.UUID) -> Path:
    return in_data_folder(FOLDER, upload_id.hex)


def staged_size(upload_id: uuid.UUID) -> int:
    try:
        return staged_path(upload_id).stat().st_size
    except FileNotFoundError:
        return 0


def stage_empty(upload_id: uuid.UUID) -> None:
    make_folder(in_data_folder(FOLDER))
    staged_path(upload_id).touch()


def unstage(upload_id: uuid.UUID) -> None:
    staged_path(upload_id).with_suffix(CLAIM_ENDING).unlink(missing_ok=True)
    staged_path(upload_id).unlink(missing_ok=True)


def staged_before(moment: datetime) -> set[uuid.UUID]:
    found = set()
    for path in in_data_folder(FOLDER).glob("*"):
        with suppress(FileNotFoundError, ValueError):
            if changed_at(path) < moment:
                found.add(uuid.UUID(path.stem))
    return found


def require_room(size: int = 1) -> None:
    if free_bytes() < size:
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def free_bytes() -> int:
    make_folder(in_data_folder(FOLDER))
    usage = shutil.disk_usage(in_data_folder(FOLDER))
    return max(0, usage.free - min(int(usage.total * RESERVE_SHARE), MAX_RESERVE_BYTES))
