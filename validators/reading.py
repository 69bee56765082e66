"""What a format's reader is given, and fills in."""

import shutil
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any

from validators.findings import Findings
from validators.formats import Depth, Kind
from validators.source import BUFFER_BYTES, GZIP_MAGIC, Source


@dataclass
class Reading:
    """`kind` and `depth` start as the format's; a reader changes them when the file shows otherwise."""

    source: Source
    kind: Kind
    depth: Depth
    sidecars: Path  # kept with the inspection: indexes and plot summaries
    scratch: Path  # removed afterwards
    facts: dict[str, Any] = field(default_factory=dict)  # small, plain JSON
    findings: Findings = field(default_factory=Findings)

    def seekable(self, part: str = "") -> Path:
        """A plain file on disk, for formats that cannot be read front to back."""
        path = self.source.parts[part]
        with path.open("rb") as stored:
            if stored.read(2) != GZIP_MAGIC:
                return path
        with self.source.open(part) as packed, NamedTemporaryFile(dir=self.scratch, delete=False) as plain:
            shutil.copyfileobj(packed, plain, BUFFER_BYTES)
        return Path(plain.name)
