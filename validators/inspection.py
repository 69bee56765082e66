"""Step one: read a file once. The outcome depends only on its bytes, its ending and `VALIDATOR_VERSION`."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from validators.findings import BadData, Finding, Rule, Severity, has_errors, in_force
from validators.formats import UNKNOWN_FORMAT as UNKNOWN_FORMAT
from validators.formats import Depth, Kind
from validators.grouping import COMPANION_ENDINGS
from validators.misnamed import check_name
from validators.reading import Reading
from validators.registry import FORMATS, recognise
from validators.signatures import Head
from validators.source import Source

# Raise it whenever a reader could give another outcome, so that stored inspections are not reused.
VALIDATOR_VERSION = 1
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")

EMPTY = Rule(
    "file.empty",
    Severity.ERROR,
    "The file is empty.",
    "The copy or export probably failed. Upload the original again, or remove the file.",
)
LONE_COMPANION = Rule(
    "file.lone-companion",
    Severity.ERROR,
    "This {value} file cannot be read without its {main} file, which is missing.",
    "Add the {main} file of the same name, in the same folder.",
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
    gzipped: bool = field(default=False, compare=False)

    def findings_under(self, standard_ids: Collection[str]) -> list[Finding]:
        return in_force(self.findings, standard_ids)

    def to_json(self) -> dict[str, Any]:
        return {
            "format": self.format,
            "kind": self.kind.value,
            "depth": self.depth.value,
            "gzipped": self.gzipped,
            "facts": dict(self.facts),
            "findings": [finding.to_json() for finding in self.findings],
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        findings = tuple(map(Finding.from_json, data["findings"]))
        kind, depth = Kind(data["kind"]), Depth(data["depth"])
        return cls(data["format"], kind, depth, data["facts"], findings, data.get("gzipped", False))


def inspect(source: Source, *, sidecars: Path, scratch: Path) -> Inspection:
    """Runs in the calling process; `isolation.inspect_isolated` is for files from outside."""
    reading = Reading(source, Kind.OTHER, Depth.SIGNATURE, sidecars, scratch)
    try:
        _read(reading)
    except BadData as bad:
        reading.findings.extend([bad.finding])
    gzipped = "" in source.parts and source.is_gzipped()
    findings = tuple(reading.findings)
    return Inspection(
        reading.format, reading.kind, reading.depth, _storable(reading.facts), findings, gzipped
    )


def _storable(fact: Any) -> Any:
    """Facts quote the file, and PostgreSQL's JSON takes neither NUL nor half a surrogate pair."""
    if isinstance(fact, dict):
        return {_storable(key): _storable(value) for key, value in fact.items()}
    if isinstance(fact, list | tuple):
        return [_storable(item) for item in fact]
    return _UNSTORABLE.sub("\ufffd", fact) if isinstance(fact, str) else fact


def _read(reading: Reading) -> None:
    source = reading.source
    head = Head.of(source)
    if not source.size or ("" in source.parts and not head.data):
        raise BadData(EMPTY.finding())
    file_format = recognise(head)
    if file_format:
        try:
            reading.read_as(file_format)
        finally:
            # Only now, since an archive turns out to be the vendor's folder that it holds.
            _add_name_finding(reading, head)
    else:
        _refuse_lone_companion(source)
        if not _add_name_finding(reading, head):
            reading.findings.add(UNCHECKED)
    if not has_errors(in_force(reading.findings, ())):
        for part in {"", *COMPANION_ENDINGS} & source.parts.keys():
            source.verify_gzip(part)


def _add_name_finding(reading: Reading, head: Head) -> bool:
    finding = check_name(head, FORMATS.get(reading.format))
    reading.findings.extend([finding] if finding else [])
    return finding is not None


def _refuse_lone_companion(source: Source) -> None:
    if source.parts.keys() <= COMPANION_ENDINGS.keys():
        ending = min(source.parts)
        raise BadData(LONE_COMPANION.finding(value=ending, main=COMPANION_ENDINGS[ending]))
