"""Applies the chosen standards to a project."""

from collections.abc import Mapping, Sequence
from typing import Any

from validators.findings import Findings, Rule, Severity
from validators.standards.definition import Case, Need, Standard

MISSING_VALUE = Rule(
    "metadata.missing",
    Severity.ERROR,
    "{label} is missing for {record}.",
    "Fill it in on the project's page.",
)


def apply_standards(
    standards: Sequence[Standard], case: Case, findings: Findings
) -> dict[str, Mapping[str, Any]]:
    """Returns what each standard concluded, by its id."""
    required = {r.field: None for s in standards for r in s.requirements if r.need is Need.REQUIRED}
    for field in required if case.study else ():
        for record in case.study.records(field.level) if case.study else ():
            if not record.get(field.key):
                findings.add(
                    MISSING_VALUE,
                    {"level": field.level, "record": record.id, "field": field.key},
                    group=f"{field.level}.{field.key}",
                    label=field.label,
                    record=record.get("name") or record.id,
                )
    for standard in standards:
        for check in standard.checks:
            check(case, findings)
    return {standard.id: {"version": standard.version, **standard.conclude(case)} for standard in standards}
