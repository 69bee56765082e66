"""The data folder, and changes to it that survive a power cut."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from django.conf import settings

BLOCK_BYTES = 1 << 20
SCRATCH = "scratch"


def in_data_folder(*names: str) -> Path:
    return Path(settings.DATA_DIR, *names)


def sync(path: Path) -> None:
    """Takes a file, or a folder whose entries have changed."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def make_folder(folder: Path) -> None:
    if not folder.is_dir():
        make_folder(folder.parent)
        folder.mkdir(exist_ok=True)
        sync(folder.parent)


def sync_tree(folder: Path) -> None:
    for path in [*folder.rglob("*"), folder]:
        if not path.is_symlink():
            sync(path)


def files_within(folder: Path) -> dict[str, Path]:
    """By their paths relative to the folder."""
    return {path.relative_to(folder).as_posix(): path for path in folder.rglob("*") if path.is_file()}


def changed_at(path: Path) -> datetime:
    return datetime.fromtimestamp(path.stat().st_mtime, UTC)


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """On the data folder's own disk, so that what is built in it can be renamed into place."""
    folder = in_data_folder(SCRATCH, uuid.uuid4().hex)
    folder.mkdir(parents=True)
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def clear_scratch(*, before: datetime) -> None:
    """Removes what killed processes left behind, and stale copies of a bucket's objects."""
    for folder in in_data_folder(SCRATCH).glob("*"):
        with suppress(FileNotFoundError):
            if changed_at(folder) < before:
                shutil.rmtree(folder, ignore_errors=True)
