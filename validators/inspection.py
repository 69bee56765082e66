"""Step one: read a file once. The outcome depends only on its bytes, its ending and `VALIDATOR_VERSION`."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, Self

from validators.findings import BadData, Finding, Rule, Severity
from validators.formats import Depth, Kind
from validators.reading import Reading
from validators.registry import recognise
from validators.signatures import HEAD_BYTES, Head
from validators.source import Source

# Raise it whenever a reader could give another outcome, so that stored inspections are not reused.
VALIDATOR_VERSION = 1
UNKNOWN_FORMAT = "unknown"

EMPTY = Rule(
    "file.empty",
    Severity.ERROR,
    "The file is empty.",
    "The copy or export probably failed. Upload the original again, or remove the file.",
)
UNCHECKED = Rule(
    "file.unchecked",
    Severity.INFO,
    "IonDock does not know this kind of file, so its content is unchecked.",
    "It is kept and published as an attachment.",
)


@dataclass(frozen=True, slots=True)
class Inspection:
    format: str
    kind: Kind
    depth: Depth
    facts: Mapping[str, Any]
    findings: tuple[Finding, ...]

    def to_json(self) -> dict[str, Any]:
        return {
            "format": self.format,
            "kind": self.kind.value,
            "depth": self.depth.value,
            "facts": dict(self.facts),
            "findings": [finding.to_json() for finding in self.findings],
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        findings = tuple(map(Finding.from_json, data["findings"]))
        return cls(data["format"], Kind(data["kind"]), Depth(data["depth"]), data["facts"], findings)


def inspect(source: Source, *, sidecars: Path, scratch: Path) -> Inspection:
    """Runs in the calling process; `isolation.inspect_isolated` is for files from outside."""
    reading = Reading(source, Kind.OTHER, Depth.SIGNATURE, sidecars, scratch)
    format_id = UNKNOWN_FORMAT
    try:
        if not source.size:
            raise BadData(EMPTY.finding())
        file_format = recognise(_head(source))
        if file_format is None:
            reading.findings.add(UNCHECKED)
        else:
            format_id, reading.kind, reading.depth = file_format.id, file_format.kind, file_format.depth
            if file_format.reader:
                import_module(file_format.reader).read(reading)
    except BadData as bad:
        reading.findings.extend([bad.finding])
    return Inspection(format_id, reading.kind, reading.depth, reading.facts, tuple(reading.findings))


def _head(source: Source) -> Head:
    if "" not in source.parts:
        return Head(b"", source)
    with source.open() as stream:
        return Head(stream.read(HEAD_BYTES), source)
