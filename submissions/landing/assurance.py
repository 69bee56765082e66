"""What was checked before a dataset was accepted."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import Any

from submissions.models import Version
from submissions.services.datasets import Dataset
from submissions.services.digests import digest_of
from validators.formats import UNKNOWN_FORMAT, Depth
from validators.standards.definition import Standard
from validators.standards.registry import standard_at


@dataclass(frozen=True)
class Assurance:
    verdict: str  # of a preview, it may be anything
    standards: list[tuple[Standard, str]]  # each with what it concluded, such as "complete"
    read_whole: int
    structure_checked: int
    kind_checked: int
    unchecked: int
    references: int
    resolved: int
    digest: dict[str, Any]


def assurance_of(dataset: Dataset) -> Assurance:
    dataset.require_files()
    if dataset.version:
        return _of_version(dataset.version.pk, dataset.version.published_at)
    return _of_report(dataset.report, dataset.described.standard_versions)


@lru_cache(maxsize=64)
def _of_version(version_id: int, published_at: datetime) -> Assurance:
    """A version never changes, and its report may run to megabytes."""
    version = Version.objects.filter(pk=version_id, published_at=published_at)
    return _of_report(*version.values_list("report", "standard_versions").get())


def _of_report(report: Mapping[str, Any], standard_versions: Mapping[str, str]) -> Assurance:
    depths = Counter(None if file["format"] == UNKNOWN_FORMAT else file["depth"] for file in report["files"])
    return Assurance(
        verdict=report["verdict"],
        standards=[
            (standard_at(name, version), report["standards"].get(name, {}).get("submission_type", ""))
            for name, version in sorted(standard_versions.items())
        ],
        read_whole=depths[Depth.FULL],
        structure_checked=depths[Depth.STRUCTURE],
        kind_checked=depths[Depth.SIGNATURE],
        unchecked=depths[None],
        references=sum(link["references"] for link in report["links"]),
        resolved=sum(link["resolved"] for link in report["links"]),
        digest=digest_of(report),
    )
