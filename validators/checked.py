"""An inspected file, as the checks between files and the standards see it."""

from dataclasses import dataclass
from pathlib import Path

from validators.inspection import Inspection


@dataclass(frozen=True)
class Sidecars:
    """The indexes and summaries that an inspection wrote. Remote storage overrides `get` to fetch them."""

    folder: Path

    def get(self, name: str) -> Path | None:
        path = self.folder / name
        return path if path.is_file() else None


@dataclass(frozen=True, slots=True)
class CheckedFile:
    path: str
    size: int
    sha256: str  # of a file in several parts: `checksums.combined_sha256`
    inspection: Inspection
    sidecars: Sidecars
