"""The verdict on a set of files: the same on a laptop, in the browser and over the API."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Self

from validators.findings import Finding, has_errors
from validators.inspection import VALIDATOR_VERSION, Inspection


class Verdict(StrEnum):
    ACCEPTED = "accepted"
    REJECTED = "rejected"
    FAILED = "failed"  # our own fault kept us from a verdict


@dataclass(frozen=True, slots=True)
class FileReport:
    """`findings` are the inspection's that apply under the chosen standards."""

    path: str
    inspection: Inspection
    findings: Sequence[Finding]
    size: int = 0
    sha256: str = ""
    failed: bool = False

    @property
    def verdict(self) -> Verdict:
        if self.failed:
            return Verdict.FAILED
        return Verdict.REJECTED if has_errors(self.findings) else Verdict.ACCEPTED

    def to_json(self) -> dict[str, Any]:
        return {
            "path": self.path,
            "size": self.size,
            "sha256": self.sha256,
            **self.inspection.to_json(),
            "verdict": self.verdict.value,
            "findings": [finding.to_json() for finding in self.findings],
        }


@dataclass(frozen=True, slots=True)
class Link:
    """How many of a result's references to spectra were found."""

    result: str
    references: int
    resolved: int
    details: Mapping[str, Any] = field(default_factory=dict)

    def to_json(self) -> dict[str, Any]:
        return {
            "result": self.result,
            "references": self.references,
            "resolved": self.resolved,
            **self.details,
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        details = dict(data)
        return cls(details.pop("result"), details.pop("references"), details.pop("resolved"), details)


@dataclass(frozen=True, slots=True)
class Report:
    files: Sequence[FileReport]
    links: Sequence[Link]
    findings: Sequence[Finding]
    # By id, for each chosen standard: its version and what it concluded, such as complete or partial.
    standards: Mapping[str, Mapping[str, Any]]

    @property
    def verdict(self) -> Verdict:
        if any(file.failed for file in self.files):
            return Verdict.FAILED
        rejected = has_errors(self.findings) or any(file.verdict is Verdict.REJECTED for file in self.files)
        return Verdict.REJECTED if rejected else Verdict.ACCEPTED

    def to_json(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict.value,
            "validator_version": VALIDATOR_VERSION,
            "standards": dict(self.standards),
            "files": [file.to_json() for file in self.files],
            "links": [link.to_json() for link in self.links],
            "findings": [finding.to_json() for finding in self.findings],
        }
