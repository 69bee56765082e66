"""Filling a new portal from a backup. The database goes last, so a restore that fails can be run again."""

from dataclasses import dataclass
from pathlib import Path

from portal.backups import layout, rows, trees
from portal.backups.copying import WrongBytes, copy_durably, sha256_of
from portal.data_folder import DataFolder, read_line, write_line
from portal.database import migrate
from portal.errors import OperatorError
from portal.pairing import pair
from submissions.storage import staging
from submissions.storage.folders import scratch_folder
from submissions.storage.store import store


@dataclass(frozen=True)
class Restored:
    files: int
    damaged: list[str]  # paths in the backup whose bytes are missing or wrong


def restore_backup(folder: DataFolder, snapshot: Path) -> Restored:
    manifest = layout.Manifest.read(snapshot)
    if rows.is_in_use():
        raise OperatorError("This portal has users or projects. Restore into a new data folder and database.")
    _check_snapshot(snapshot, manifest)
    models = rows.prepare_tables(manifest.migrations)
    backup = snapshot.parents[1]
    damaged = [name for name, sha256 in manifest.stored.items() if not _restore_stored(name, sha256, backup)]
    for name in manifest.own:
        if Path(name).parent == Path(staging.FOLDER):
            with (snapshot / name).open("rb") as source:
                copy_durably(source, folder.root / name)
    if layout.SECRET_KEY in manifest.own:
        write_line(folder.secret_key, read_line(snapshot / layout.SECRET_KEY))
    rows.load(snapshot / layout.DATABASE, models)
    pair(folder)
    migrate(folder)
    trees.lay_out_trees(backup, manifest.stored.keys() - damaged, damaged)
    return Restored(len(manifest.stored) - len(damaged), damaged)


def _check_snapshot(snapshot: Path, manifest: layout.Manifest) -> None:
    if any(
        Path(name).is_absolute() or ".." in Path(name).parts for name in [*manifest.own, *manifest.stored]
    ):
        raise OperatorError(f"{snapshot / layout.MANIFEST} names a file outside the backup.")
    for name, sha256 in manifest.own.items():
        if not (snapshot / name).is_file() or sha256_of(snapshot / name) != sha256:
            raise OperatorError(f"{snapshot / name} is missing or damaged. Choose an earlier snapshot.")


def _restore_stored(name: str, sha256: str, backup: Path) -> bool:
    try:
        with scratch_folder() as scratch, (backup / name).open("rb") as source:
            copy_durably(source, scratch / "copy", expected=sha256)
            if not name.startswith(f"{trees.FOLDER}/"):  # a tree appears whole, later
                store().put(name, scratch / "copy")
    except (FileNotFoundError, WrongBytes):
        return False
    return True
