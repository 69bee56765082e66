"""The data folder: everything that a portal keeps, outside PostgreSQL and S3."""

import os
import secrets
from dataclasses import dataclass
from pathlib import Path
from tempfile import NamedTemporaryFile

from portal.errors import OperatorError

# Raised whenever older releases could no longer read what this one stores.
FORMAT_VERSION = 1


@dataclass(frozen=True)
class DataFolder:
    root: Path

    @classmethod
    def from_environment(cls) -> "DataFolder":
        return cls(Path(os.environ.get("IONDOCK_DATA_DIR") or "data").expanduser().resolve())

    @property
    def database(self) -> Path:
        return self.root / "iondock.sqlite3"

    @property
    def secret_key(self) -> Path:
        return self.root / "secret-key"

    @property
    def format_version(self) -> Path:
        return self.root / "format-version"

    @property
    def run(self) -> Path:
        """Locks, caches and the embedded broker: nothing that needs to outlast a restart."""
        return self.root / "run"

    def prepare(self) -> None:
        """Make a new folder ready, or check that this release can read an existing one."""
        try:
            self.root.mkdir(mode=0o750, parents=True, exist_ok=True)
            self.run.mkdir(mode=0o700, exist_ok=True)
            _write_once(self.format_version, str(FORMAT_VERSION))
            _write_once(self.secret_key, secrets.token_urlsafe(50))
            found = self.format_version.read_text().strip()
        except OSError as error:
            raise OperatorError(f"The data folder {self.root} cannot be used: {error.strerror}.") from error
        check_format(found, self.root)

    def read_secret_key(self) -> str:
        return self.secret_key.read_text().strip() if self.secret_key.is_file() else ""


def check_format(found: str, place: Path) -> None:
    if found != str(FORMAT_VERSION):
        raise OperatorError(
            f"{place} is in format {found!r}, and this release of IonDock reads format {FORMAT_VERSION}. "
            "Install the release that wrote it, or a later one."
        )


def _write_once(path: Path, line: str) -> None:
    """Of several processes that start together the first wins, and none sees half a file."""
    if path.exists():
        return
    with NamedTemporaryFile("w", dir=path.parent) as draft:
        print(line, file=draft, flush=True)
        os.fsync(draft.fileno())
        try:
            os.link(draft.name, path)
        except FileExistsError:
            return
