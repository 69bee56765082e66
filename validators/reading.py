"""What a format's reader is given, and fills in."""

import shutil
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any

from validators.findings import Findings
from validators.formats import UNKNOWN_FORMAT, Depth, Format, Kind
from validators.source import BUFFER_BYTES, Source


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
    format: str = UNKNOWN_FORMAT
    _plain: dict[Path, Path] = field(default_factory=dict, init=False, repr=False)

    def read_as(self, file_format: Format) -> None:
        self.format, self.kind, self.depth = file_format.id, file_format.kind, file_format.depth
        if file_format.reader:
            import_module(file_format.reader).read(self)

    def seekable(self, part: str = "") -> Path:
        """A plain file on disk, for formats that cannot be read front to back."""
        stored = self.source.parts[part]
        if stored not in self._plain:
            self._plain[stored] = self._unpacked(part) if self.source.is_gzipped(part) else stored
        return self._plain[stored]

    def _unpacked(self, part: str) -> Path:
        with self.source.open(part) as packed, NamedTemporaryFile(dir=self.scratch, delete=False) as plain:
            shutil.copyfileobj(packed, plain, BUFFER_BYTES)
        return Path(plain.name)
