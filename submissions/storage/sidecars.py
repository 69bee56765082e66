"""The indexes and summaries that an inspection leaves, under the inspection's key."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

from submissions.storage.folders import scratch_folder
from submissions.storage.store import store
from validators.checked import Sidecars

FOLDER = "sidecars"


class StoredSidecars(Sidecars):
    """`folder` is a name in the store."""

    def get(self, name: str) -> Path | None:
        try:
            return store().cached_copy((self.folder / name).as_posix())
        except FileNotFoundError:
            return None


def sidecars_of(key: str) -> Sidecars:
    return StoredSidecars(Path(folder_name(key)))


@contextmanager
def writing_sidecars(key: str) -> Iterator[Path]:
    """An empty folder, which is stored if the block ends without an exception."""
    with scratch_folder() as folder:
        yield folder
        if any(folder.iterdir()):
            store().put_folder(folder_name(key), folder)


def delete_sidecars(key: str, *, unless_written_since: datetime) -> None:
    store().delete_folder(folder_name(key), unless_put_since=unless_written_since)


def folder_name(key: str) -> str:
    return f"{FOLDER}/{key[:2]}/{key}"
