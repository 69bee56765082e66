"""Making a backup while the portal serves.

The database is read at one moment, and the files that it names are copied afterwards. That is sound
because stored files never change, and clean-up waits for days before it deletes one.
"""

import os
import shutil
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from django.db.models import Q
from django.utils import timezone

from portal.backups import layout, rows, trees
from portal.backups.copying import WrongBytes, copy_durably, sha256_of
from portal.data_folder import FORMAT_VERSION, DataFolder
from submissions.models import Blob, FilePart, StoredInspection, Upload
from submissions.models.files import UploadState
from submissions.storage import sidecars, staging
from submissions.storage.blobs import blob_name
from submissions.storage.folders import files_within, make_folder, scratch_folder, sync_tree
from submissions.storage.store import store

ATTEMPTS_AT_A_STILL_MOMENT = 5


@dataclass(frozen=True)
class Saved:
    snapshot: Path
    files: int
    damaged: list[str]  # names in the store whose bytes are missing or wrong


def save_backup(folder: DataFolder, backup: Path) -> Saved:
    snapshot = backup / layout.SNAPSHOTS / timezone.now().strftime("%Y%m%dT%H%M%S.%fZ")
    make_folder(snapshot.parent)
    snapshot.mkdir(mode=0o700)  # it holds password hashes and the secret key
    try:
        blobs, inspections = _save_moment(snapshot)
        if folder.secret_key.exists():
            shutil.copy(folder.secret_key, snapshot / layout.SECRET_KEY)
        wanted: dict[str, str | None] = {blob_name(sha256): sha256 for sha256 in blobs}
        wanted |= trees.documents_to_save(set(blobs))
        for key in inspections:
            wanted |= dict.fromkeys(store().names_within(sidecars.folder_name(key)))
        stored = {
            name: found for name, sha256 in wanted.items() if (found := _save_stored(name, sha256, backup))
        }
        own = {name: sha256_of(path) for name, path in files_within(snapshot).items()}
        sync_tree(snapshot)
        layout.Manifest(FORMAT_VERSION, rows.last_migrations(), stored, own).write(snapshot)
    except BaseException:
        shutil.rmtree(snapshot, ignore_errors=True)
        raise
    return Saved(snapshot, len(stored), sorted(wanted.keys() - stored.keys()))


def _save_moment(snapshot: Path) -> tuple[list[str], list[str]]:
    """Saves the database and the unfinished uploads. Returns the blobs and inspections of that moment."""
    attempts_left = ATTEMPTS_AT_A_STILL_MOMENT
    while True:
        attempts_left -= 1
        with scratch_folder() as pins:
            with rows.frozen_view():
                if not _pin_uploads(pins) and attempts_left:
                    continue
                rows.dump(snapshot / layout.DATABASE)
                sealed = Upload.objects.filter(state=UploadState.SEALED)
                in_use = Q(pk__in=FilePart.objects.values("blob")) | Q(pk__in=sealed.values("blob"))
                blobs = list(Blob.objects.filter(in_use).values_list("pk", flat=True))
                inspections = list(StoredInspection.objects.values_list("pk", flat=True))
            shutil.copytree(pins, snapshot / staging.FOLDER)
        return blobs, inspections


def _pin_uploads(pins: Path) -> bool:
    """A second name keeps the bytes of an upload that finishes meanwhile. False if one has already gone."""
    arriving = Upload.objects.filter(state__in=[UploadState.OPEN, UploadState.RECEIVED], offset__gt=0)
    staged = [staging.staged_path(upload_id) for upload_id in arriving.values_list("pk", flat=True)]
    for path in staged:
        with suppress(FileNotFoundError):
            try:
                os.link(path, pins / path.name)
            except OSError:  # a file system without hard links
                shutil.copyfile(path, pins / path.name)
    return all((pins / path.name).exists() for path in staged)


def _save_stored(name: str, sha256: str | None, backup: Path) -> str | None:
    """The copy's SHA-256, or None if there is no good copy. What the backup has is not copied again."""
    target = backup / name
    if target.is_file():
        # Only a blob's name vouches for its bytes. After a restore, an accession may be another project's.
        held = sha256 if sha256 and name == blob_name(sha256) else sha256_of(target)
        if sha256 in (None, held):
            return held
    try:
        with store().open(name) as source:
            return copy_durably(source, target, expected=sha256)
    except (FileNotFoundError, WrongBytes):
        return None
