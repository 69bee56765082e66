"""The archive's trees in a backup.

Their data files are links to blobs, so only the documents are copied. Those could be written anew, but not
byte for byte once the database or the release is another, and a published version never changes.
"""

from collections.abc import Collection
from contextlib import suppress
from pathlib import Path, PurePosixPath

from submissions.jobs.kinds import WRITE_ARCHIVE
from submissions.jobs.queue import enqueue
from submissions.jobs.worker import do_now
from submissions.models import Version
from submissions.services.trees import tree_of
from submissions.storage.archive import separate_entries, tree_name, write_version

FOLDER = "archive"


def documents_to_save(blobs: Collection[str]) -> dict[str, str]:
    """SHA-256s by name in the store."""
    entries: dict[str, str] = {}
    for place in Version.objects.filter(project__withdrawn_at=None).values_list(
        "number", "project__accession"
    ):
        with suppress(FileNotFoundError):  # its job has not run yet
            entries |= separate_entries(*place)
    return {name: sha256 for name, sha256 in entries.items() if sha256 not in blobs}


def lay_out_trees(backup: Path, sound: Collection[str], damaged: Collection[str]) -> None:
    """Takes the names of the backup's documents. A tree that has none, or a damaged one, is written anew."""
    saved, spoilt = _by_tree(sound), _by_tree(damaged)
    for version in Version.objects.select_related("project").iterator(chunk_size=20):
        place = version.number, version.project.accession
        tree = tree_name(*place)
        if tree in saved and tree not in spoilt and not version.project.withdrawn_at:
            documents = {path: (backup / tree / path).read_bytes() for path in saved[tree]}
            with suppress(FileNotFoundError):  # a blob is missing, which the restore reports
                write_version(*place, tree_of(version).blobs, documents)
        else:
            do_now(enqueue(WRITE_ARCHIVE, version.pk))


def _by_tree(names: Collection[str]) -> dict[str, list[str]]:
    paths: dict[str, list[str]] = {}
    for parts in (PurePosixPath(name).parts for name in names):
        paths.setdefault("/".join(parts[:3]), []).append("/".join(parts[3:]))
    return paths
