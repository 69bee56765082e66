"""Inspects files in the test's own process."""

import hashlib
from pathlib import Path
from tempfile import mkdtemp

from validators.checked import CheckedFile, Sidecars
from validators.checksums import combined_sha256
from validators.grouping import place_of
from validators.inspection import inspect
from validators.source import Source, extension_of


def check(path: Path, work: Path) -> CheckedFile:
    """The data file at `path`, with the parts that lie beside or inside it. Sidecars go under `work`."""
    candidates = [*path.parent.iterdir(), *path.rglob("*")]
    places = {
        file: place_of(file.relative_to(path.parent).as_posix()) for file in candidates if file.is_file()
    }
    parts = {place.part: file for file, place in places.items() if place.key == path.name.casefold()}
    sidecars, scratch = Path(mkdtemp(dir=work)), Path(mkdtemp(dir=work))
    source = Source(extension_of(path.name), parts)
    sha256 = combined_sha256(
        {name: hashlib.sha256(file.read_bytes()).hexdigest() for name, file in parts.items()}
    )
    inspection = inspect(source, sidecars=sidecars, scratch=scratch)
    return CheckedFile(path.name, source.size, sha256, inspection, Sidecars(sidecars))


def codes(findings) -> set[str]:
    return {finding.code for finding in findings}
