"""What was checked before a dataset was accepted."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from submissions.services.datasets import Dataset
from submissions.services.digests import digest_of
from validators.formats import UNKNOWN_FORMAT, Depth
from validators.standards.registry import standard_at


@dataclass(frozen=True)
class Assurance:
    verdict: str  # of a preview, it may be anything
    standards: list[tuple[str, str]]  # each title with what it concluded, such as "complete"
    read_whole: int
    structure_checked: int
    kind_checked: int
    unchecked: int
    references: int
    resolved: int
    digest: dict[str, Any]


def assurance_of(dataset: Dataset) -> Assurance:
    dataset.require_files()
    return dataset.remembered("assurance", _summarise_report)


def _summarise_report(dataset: Dataset) -> Assurance:
    report = dataset.report
    depths = Counter(None if file["format"] == UNKNOWN_FORMAT else file["depth"] for file in report["files"])
    return Assurance(
        verdict=report["verdict"],
        standards=[
            (standard_at(name, version).title, report["standards"].get(name, {}).get("submission_type", ""))
            for name, version in sorted(dataset.described.standard_versions.items())
        ],
        read_whole=depths[Depth.FULL],
        structure_checked=depths[Depth.STRUCTURE],
        kind_checked=depths[Depth.SIGNATURE],
        unchecked=depths[None],
        references=sum(link["references"] for link in report["links"]),
        resolved=sum(link["resolved"] for link in report["links"]),
        digest=digest_of(report),
    )
