"""What a backup folder holds.

blobs/, sidecars/, archive/   as in the store; they never change, so all snapshots share them
snapshots/TIME/               the database, unfinished uploads, the secret key, and lastly the manifest
"""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

from portal.data_folder import check_format, write_line
from portal.errors import OperatorError

SNAPSHOTS = "snapshots"
MANIFEST = "manifest.json"
DATABASE = "database.jsonl.gz"
SECRET_KEY = "secret-key"


@dataclass(frozen=True)
class Manifest:
    format: int
    migrations: list[tuple[str, str]]  # the last of each app
    # Each file's SHA-256, by its path in the backup folder or in the snapshot.
    stored: dict[str, str]
    own: dict[str, str]

    def write(self, snapshot: Path) -> None:
        write_line(snapshot / MANIFEST, json.dumps(asdict(self), indent=1))

    @classmethod
    def read(cls, snapshot: Path) -> Self:
        try:
            fields = json.loads((snapshot / MANIFEST).read_bytes())
            check_format(str(fields["format"]), snapshot)
            return cls(**{**fields, "migrations": [tuple(pair) for pair in fields["migrations"]]})
        except (ValueError, KeyError, TypeError) as error:
            raise OperatorError(f"{snapshot / MANIFEST} is damaged. Choose an earlier snapshot.") from error


def finished_snapshots(backup: Path) -> list[Path]:
    """Oldest first."""
    return sorted(manifest.parent for manifest in backup.glob(f"{SNAPSHOTS}/*/{MANIFEST}"))


def find_snapshot(path: Path) -> Path:
    """Takes a snapshot, or a backup folder for its latest."""
    try:
        if (path / MANIFEST).is_file():
            return path
    except PermissionError as error:
        raise OperatorError(
            f"{path} may not be read by this user. A backup is open only to whoever made it."
        ) from error
    if snapshots := finished_snapshots(path):
        return snapshots[-1]
    raise OperatorError(f"{path} holds no finished backup.")
