"""Applies the chosen standards to a project."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from validators.findings import Finding, Findings, Severity
from validators.sheets.importing import with_uploaded_sheets
from validators.standards.contradictions import check_acquisition, check_scan_ranges, check_species
from validators.standards.definition import Case, Standard
from validators.standards.metadata import check_dates, check_requirements, check_terms
from validators.standards.registry import STANDARDS

COMMON_CHECKS = (check_acquisition, check_scan_ranges, check_species, check_terms, check_dates)


def apply_standards(
    standards: Sequence[Standard], case: Case, findings: Findings
) -> dict[str, Mapping[str, Any]]:
    """Returns what each standard concluded, by its id."""
    case = with_uploaded_sheets(case, standards, findings)
    _check(standards, case, findings)
    for check in COMMON_CHECKS:
        check(case, findings)
    return {standard.id: {"version": standard.version, **standard.conclude(case)} for standard in standards}


def lacking_for_others(case: Case, chosen: Collection[str]) -> dict[str, list[Finding]]:
    """For each standard that is not chosen, the errors that choosing it would bring: none if it is met."""
    common = with_uploaded_sheets(case, (), Findings())
    lacking = {}
    for standard in STANDARDS.values():
        if standard.id not in chosen:
            has_manifests = case.of_format(standard.manifest_format)
            findings = Findings()
            _check(
                [standard],
                with_uploaded_sheets(case, [standard], findings) if has_manifests else common,
                findings,
            )
            found = [*findings, *_in_files(case, standard)]
            lacking[standard.id] = [one for one in found if one.severity is Severity.ERROR]
    return lacking


def _check(standards: Sequence[Standard], case: Case, findings: Findings) -> None:
    for check in dict.fromkeys(check for standard in standards for check in standard.checks):
        check(case, findings)
    check_requirements(standards, case, findings)


def _in_files(case: Case, standard: Standard) -> list[Finding]:
    """The first finding of each code that the standard adds to any file."""
    firsts: dict[str, Finding] = {}
    for file in case.files:
        for finding in file.inspection.findings:
            if finding.standard == standard.id and finding.code not in firsts:
                firsts[finding.code] = replace(finding, location={**finding.location, "file": file.path})
    return list(firsts.values())
