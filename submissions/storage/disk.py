"""Finished data in the data folder."""

import errno
import filecmp
import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import BinaryIO

from submissions.storage.folders import (
    changed_at,
    files_within,
    in_data_folder,
    make_folder,
    scratch_folder,
    sync,
    sync_tree,
)

READ_ONLY = 0o444
WRITABLE = 0o644
# Another volume, too many links to one file, or a file system that has no hard links.
CANNOT_LINK = frozenset({errno.EXDEV, errno.EMLINK, errno.EPERM, errno.ENOTSUP})


class DiskStore:
    def put(self, name: str, source: Path) -> None:
        target = in_data_folder(name)
        make_folder(target.parent)
        try:
            os.link(source, target)
        except FileExistsError:
            if not _same_bytes(source, target):
                _overwrite(target, source)
        except OSError as error:
            if error.errno not in CANNOT_LINK:
                raise
            if not (target.exists() and _same_bytes(source, target)):
                _overwrite(target, source)
        target.chmod(READ_ONLY)
        sync(target.parent)

    def open(self, name: str) -> BinaryIO:
        return in_data_folder(name).open("rb")

    def size(self, name: str) -> int:
        return in_data_folder(name).stat().st_size

    def delete(self, name: str) -> None:
        in_data_folder(name).unlink(missing_ok=True)

    @contextmanager
    def local_copy(self, name: str) -> Iterator[Path]:
        yield self.cached_copy(name)

    def cached_copy(self, name: str) -> Path:
        path = in_data_folder(name)
        if not path.is_file():
            raise FileNotFoundError(name)
        return path

    def signed_url(self, name: str, *, content_type: str, disposition: str) -> str:
        return ""

    def put_folder(self, name: str, source: Path) -> None:
        target = in_data_folder(name)
        if not _rename_into_place(source, target):
            _swap_in(source, files_within(source), target)

    def put_tree(self, name: str, links: Mapping[str, str], documents: Mapping[str, bytes]) -> None:
        target = in_data_folder(name)
        if target.exists():
            return
        with scratch_folder() as tree:
            _lay_out(tree, links, documents, final_place=target)
            _rename_into_place(tree, target)

    def mend_tree(self, name: str, links: Mapping[str, str], documents: Mapping[str, bytes]) -> None:
        target = in_data_folder(name)
        with scratch_folder() as tree:
            _lay_out(tree, links, documents, final_place=target)
            if not _rename_into_place(tree, target):
                _swap_in(tree, [*links, *documents], target)

    def intact_links(self, name: str, links: Mapping[str, str]) -> set[str]:
        intact = set()
        for inner, stored in links.items():
            with suppress(FileNotFoundError):
                if in_data_folder(name, inner).samefile(in_data_folder(stored)):
                    intact.add(inner)
        return intact

    def names_within(self, name: str) -> list[str]:
        return [f"{name}/{inner}" for inner in files_within(in_data_folder(name))]

    def delete_folder(self, name: str, *, unless_put_since: datetime) -> None:
        folder = in_data_folder(name)
        with scratch_folder() as bin_folder, suppress(FileNotFoundError):
            if changed_at(folder) < unless_put_since:
                folder.rename(bin_folder / folder.name)


def _same_bytes(source: Path, target: Path) -> bool:
    filecmp.clear_cache()  # it trusts modification times, which decay leaves alone
    return source.samefile(target) or filecmp.cmp(source, target, shallow=False)


def _overwrite(target: Path, source: Path) -> None:
    """In place, so that the archive's hard links are mended with it."""
    with suppress(FileNotFoundError):
        target.chmod(WRITABLE)
    shutil.copyfile(source, target)
    sync(target)


def _lay_out(
    tree: Path, links: Mapping[str, str], documents: Mapping[str, bytes], *, final_place: Path
) -> None:
    for inner in [*links, *documents]:
        (tree / inner).parent.mkdir(parents=True, exist_ok=True)
    for inner, stored in links.items():
        _link(in_data_folder(stored), tree / inner, final_place=final_place / inner)
    for inner, content in documents.items():
        with (tree / inner).open("xb") as document:  # never write through a link
            document.write(content)
        (tree / inner).chmod(READ_ONLY)


def _swap_in(source: Path, entries: Iterable[str], target: Path) -> None:
    """Swapping whole files mends a damaged folder, and never shows a reader half of one."""
    for inner in entries:
        make_folder((target / inner).parent)
        (source / inner).replace(target / inner)
    os.utime(target)
    sync_tree(target)


def _link(stored: Path, entry: Path, *, final_place: Path) -> None:
    try:
        os.link(stored, entry)
    except OSError as error:
        if error.errno not in CANNOT_LINK:
            raise
        entry.symlink_to(os.path.relpath(stored, final_place.parent))


def _rename_into_place(source: Path, target: Path) -> bool:
    """False if the target was there first."""
    sync_tree(source)
    make_folder(target.parent)
    try:
        source.rename(target)
    except OSError as error:
        if error.errno not in {errno.ENOTEMPTY, errno.EEXIST}:
            raise
        return False
    os.utime(target)
    sync(target.parent)
    return True
