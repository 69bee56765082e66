"""The data folder: everything that a portal keeps, outside PostgreSQL and S3."""

import fcntl
import os
import pwd
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Self

from portal.errors import OperatorError
from submissions.storage.folders import SCRATCH

# Raised whenever older releases could no longer read what this one stores.
FORMAT_VERSION = 1


@dataclass(frozen=True)
class DataFolder:
    root: Path

    @classmethod
    def at(cls, path: Path | None = None) -> Self:
        """The folder given, else the one that the environment names, else ./data."""
        return cls(Path(path or os.environ.get("IONDOCK_DATA_DIR") or "data").expanduser().resolve())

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
    def pairing(self) -> Path:
        return self.root / "pairing.json"

    @property
    def run(self) -> Path:
        """Locks, caches and the embedded broker: nothing that needs to outlast a restart."""
        return self.root / "run"

    @property
    def address(self) -> Path:
        """Where the portal last listened, so that other commands can print links to it."""
        return self.run / "address"

    def require(self) -> None:
        with suppress(PermissionError):  # `prepare` explains that
            if not self.format_version.exists():
                raise OperatorError(f"There is no portal in {self.root}. Name its data folder with --data.")

    def prepare(self) -> None:
        """Make a new folder ready, or check that this release can read an existing one."""
        try:
            self.root.mkdir(mode=0o750, parents=True, exist_ok=True)
            self.run.mkdir(mode=0o700, exist_ok=True)
            (self.root / SCRATCH).mkdir(exist_ok=True)  # now, lest a backup make it as root
            with self.lock(
                "prepare", patience=60, refusal=f"Another process is still preparing {self.root}."
            ):
                if not self.format_version.exists():
                    write_line(self.format_version, str(FORMAT_VERSION))
                if not self.secret_key.exists():
                    write_line(self.secret_key, secrets.token_urlsafe(50))
            found = read_line(self.format_version)
        except OSError as error:
            advice = f" {_ownership_advice(self.root)}" if isinstance(error, PermissionError) else ""
            raise OperatorError(
                f"The data folder {self.root} cannot be used: {error.strerror}.{advice}"
            ) from error
        check_format(found, self.root)

    def require_owner(self) -> None:
        """For commands that store files. Those of root would be beyond the portal's own user."""
        with NamedTemporaryFile(dir=self.run) as probe:  # a network disk may map one user to another
            if os.fstat(probe.fileno()).st_uid != self.format_version.stat().st_uid:
                raise OperatorError(
                    f"The portal in {self.root} runs as another user, who could not change what this command "
                    f"stores. {_ownership_advice(self.format_version)}"
                )

    @contextmanager
    def lock(self, name: str, *, patience: float, refusal: str) -> Iterator[None]:
        """Held by this process and its forks. The system lets go when they end, however they end."""
        deadline = time.monotonic() + patience
        with (self.run / f"{name}.lock").open("w") as file:
            while True:
                try:
                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    break
                except BlockingIOError:
                    if time.monotonic() > deadline:
                        raise OperatorError(refusal) from None
                    time.sleep(0.05)
            yield


def _ownership_advice(path: Path) -> str:
    nearest = next(place for place in (path, *path.parents) if os.path.lexists(place))
    owner = str(nearest.lstat().st_uid)
    with suppress(KeyError):
        owner = pwd.getpwuid(int(owner)).pw_name
    return f"{nearest} belongs to {owner}: run this as that user, or take the data folder over with chown -R."


def read_line(path: Path) -> str:
    return path.read_text().strip() if path.is_file() else ""


def check_format(found: str, place: Path) -> None:
    if found != str(FORMAT_VERSION):
        raise OperatorError(
            f"{place} is in format {found!r}, and this release of IonDock reads format {FORMAT_VERSION}. "
            "Install the release that wrote it, or a later one."
        )


def write_line(path: Path, line: str) -> None:
    """Readable by its owner alone, and never seen half written."""
    with NamedTemporaryFile("w", dir=path.parent, delete=False) as draft:
        print(line, file=draft, flush=True)
        os.fsync(draft.fileno())
    Path(draft.name).replace(path)
