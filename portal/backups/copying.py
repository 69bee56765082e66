import hashlib
import os
from functools import partial
from pathlib import Path
from typing import BinaryIO

from submissions.storage.folders import BLOCK_BYTES, make_folder, sync


class WrongBytes(Exception):
    """What was read does not have the hash that it should."""


def copy_durably(source: BinaryIO, target: Path, *, expected: str | None = None) -> str:
    """Returns the SHA-256. The target appears whole and right, or not at all."""
    make_folder(target.parent)
    draft, digest = target.with_name(f"{target.name}.partial"), hashlib.sha256()
    try:
        with draft.open("wb") as copy:
            for block in iter(partial(source.read, BLOCK_BYTES), b""):
                digest.update(block)
                copy.write(block)
            copy.flush()
            os.fsync(copy.fileno())
        if expected not in (None, digest.hexdigest()):
            raise WrongBytes
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
    sync(target.parent)
    return digest.hexdigest()


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
