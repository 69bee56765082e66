"""A report arranged for reading: one topic for each kind of finding, errors first, however many files."""

from collections.abc import Iterator, Mapping
from typing import Any

from validators.findings import MAX_EXAMPLES, Severity

MAX_TOPICS = 200
MAX_LINKS = 20


def findings_in(body: Mapping[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Every finding of a report, with the path of its file, or "" when it concerns the project."""
    for file in body["files"]:
        for finding in file["findings"]:
            yield file["path"], finding
    for finding in body["findings"]:
        yield "", finding


def errors_in(body: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Each error, with its file in its location."""
    return [
        {**finding, "location": {"file": path, **finding["location"]} if path else finding["location"]}
        for path, finding in findings_in(body)
        if finding["severity"] == Severity.ERROR
    ]


def digest_of(body: Mapping[str, Any]) -> dict[str, Any]:
    topics: dict[tuple[str, str], dict[str, Any]] = {}
    counts = dict.fromkeys(map(str, Severity), 0)
    for path, finding in findings_in(body):
        counts[finding["severity"]] += 1
        topic = topics.setdefault(
            (finding["code"], finding["hint"]),
            {key: finding[key] for key in ("code", "severity", "hint")} | {"findings": [], "more": 0},
        )
        if len(topic["findings"]) < MAX_EXAMPLES:
            topic["findings"].append({"path": path, **finding})
        else:
            topic["more"] += 1
    ordered = sorted(topics.values(), key=lambda topic: Severity(topic["severity"]).rank)
    links = sorted(body["links"], key=lambda link: link["resolved"] - link["references"])
    return {
        "counts": counts,
        "topics": ordered[:MAX_TOPICS],
        "more_topics": len(ordered[MAX_TOPICS:]),
        "links": [
            {key: link[key] for key in ("result", "references", "resolved")} for link in links[:MAX_LINKS]
        ],
        "more_links": len(links[MAX_LINKS:]),
        "standards": body["standards"],
    }
