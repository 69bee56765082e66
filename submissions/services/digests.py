"""A report arranged for reading: one topic for each kind of finding, errors first, however many files."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from typing import Any

from validators.findings import MAX_EXAMPLES, Severity
from validators.report import Verdict

MAX_TOPICS = 200
MAX_LINKS = 20


def findings_in(body: Mapping[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Every finding of a report, with the path of its file, or "" when it concerns the project."""
    for file in body["files"]:
        for finding in file["findings"]:
            yield file["path"], finding
    for finding in body["findings"]:
        yield "", finding


def checksums_in(body: Mapping[str, Any]) -> dict[str, str]:
    return {file["path"]: file["sha256"] for file in body["files"]}


def finding_id(path: str, finding: Mapping[str, Any], checksums: Mapping[str, str]) -> str:
    """Changes with what the finding says, how far it reaches, and the bytes of any file that it names."""
    places = [finding["location"], *(example["location"] for example in finding["examples"])]
    named = {path} | {place.get(key) for place in places for key in ("file", "record")}
    extent = [finding[key] for key in ("code", "message", "location", "value", "count", "examples")]
    contents = sorted((name, checksums[name]) for name in named if name in checksums)
    return hashlib.sha256(json.dumps([path, extent, contents], sort_keys=True).encode()).hexdigest()[:32]


def identified_findings(body: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """Every finding, with its `id` and `path`."""
    checksums = checksums_in(body)
    for path, finding in findings_in(body):
        yield {"id": finding_id(path, finding, checksums), "path": path, **finding}


def with_waivers(body: Mapping[str, Any], reasons: Mapping[str, str]) -> dict[str, Any]:
    """A waived error counts as a warning, and carries the reason. `reasons` is by the findings' ids."""
    if not reasons:
        return dict(body)
    checksums = checksums_in(body)

    def judged(part: Mapping[str, Any], path: str, *, others_pass: bool = True) -> dict[str, Any]:
        findings = [waived(path, finding, checksums, reasons) for finding in part["findings"]]
        passes = others_pass and all(finding["severity"] != Severity.ERROR for finding in findings)
        excused = passes and part["verdict"] == Verdict.REJECTED
        return {
            **part,
            "findings": findings,
            "verdict": Verdict.ACCEPTED.value if excused else part["verdict"],
        }

    files = [judged(file, file["path"]) for file in body["files"]]
    files_pass = all(file["verdict"] == Verdict.ACCEPTED for file in files)
    return {**judged(body, "", others_pass=files_pass), "files": files}


def waived(
    path: str, finding: Mapping[str, Any], checksums: Mapping[str, str], reasons: Mapping[str, str]
) -> dict[str, Any]:
    if finding["severity"] == Severity.ERROR and (
        reason := reasons.get(finding_id(path, finding, checksums))
    ):
        return {**finding, "severity": Severity.WARNING.value, "waiver": reason}
    return dict(finding)


def waivers_in(body: Mapping[str, Any]) -> dict[str, str]:
    """The reasons of those that are in force, by the findings' ids."""
    checksums = checksums_in(body)
    return {
        finding_id(path, finding, checksums): finding["waiver"]
        for path, finding in findings_in(body)
        if "waiver" in finding
    }


def errors_in(body: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Each error, with its file in its location."""
    return [
        {**finding, "location": {"file": path, **finding["location"]} if path else finding["location"]}
        for path, finding in findings_in(body)
        if finding["severity"] == Severity.ERROR
    ]


def digest_of(body: Mapping[str, Any]) -> dict[str, Any]:
    topics: dict[tuple[str, str, str], dict[str, Any]] = {}
    counts = dict.fromkeys(map(str, Severity), 0)
    checksums = checksums_in(body)
    for path, finding in findings_in(body):
        counts[finding["severity"]] += 1
        waiver = finding.get("waiver", "")
        topic = topics.setdefault(
            (finding["code"], finding["hint"], waiver),
            {key: finding[key] for key in ("code", "severity", "hint")}
            | {"waiver": waiver, "findings": [], "more": 0},
        )
        if len(topic["findings"]) < MAX_EXAMPLES:
            topic["findings"].append({"id": finding_id(path, finding, checksums), "path": path, **finding})
        else:
            topic["more"] += 1
    ordered = sorted(
        topics.values(), key=lambda topic: (Severity(topic["severity"]).rank, not topic["waiver"])
    )
    links = sorted(body["links"], key=lambda link: link["resolved"] - link["references"])
    return {
        "counts": counts,
        "waived": sum(len(topic["findings"]) + topic["more"] for topic in ordered if topic["waiver"]),
        "topics": ordered[:MAX_TOPICS],
        "more_topics": len(ordered[MAX_TOPICS:]),
        "links": [
            {key: link[key] for key in ("result", "references", "resolved")} for link in links[:MAX_LINKS]
        ],
        "more_links": len(links[MAX_LINKS:]),
        "standards": body["standards"],
    }
