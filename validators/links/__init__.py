"""Checks between files."""

from collections.abc import Mapping, Sequence
from typing import Any

from validators.checked import CheckedFile
from validators.findings import MAX_EXAMPLES, Example, Finding, Findings
from validators.formats import Kind
from validators.links.cache import LinkCache
from validators.links.catalogue import Catalogue
from validators.links.duplicates import check_duplicates
from validators.links.matching import Match, Matcher, is_readable, may_hold_spectra
from validators.links.proteins import ProteinCheck
from validators.links.spectra import report_matches
from validators.report import Link

__all__ = ["LinkCache", "check_links"]


def check_links(
    files: Sequence[CheckedFile],
    findings: Findings,
    *,
    pairings: Mapping[str, Mapping[str, str]],
    cache: LinkCache,
) -> list[Link]:
    """A link for each readable result that names spectra. `pairings` has `FileRecord.pairings` by path."""
    check_duplicates(files, findings)
    results = [file for file in files if _refers_to_others(file) and is_readable(file)]
    if not results:
        return []
    matcher = Matcher(Catalogue(filter(may_hold_spectra, files)), cache)
    databases = ProteinCheck(
        Catalogue(file for file in files if file.inspection.kind is Kind.SEQUENCES), cache
    )
    links = []
    for result in results:
        proteins, said = databases.run(result)
        if result.inspection.facts.get("references_by_location"):
            paired = pairings.get(result.path, {})
            matches = matcher.match_all(result, paired)
            said += report_matches(result, matches, paired)
            links.append(_link(result, matches, proteins))
        findings.extend(_folded(said))
    return links


def _refers_to_others(file: CheckedFile) -> bool:
    return "references_by_location" in file.inspection.facts or "protein_accessions" in file.inspection.facts


def _link(result: CheckedFile, matches: Sequence[Match], proteins: Mapping[str, Any] | None) -> Link:
    locations = [match.to_json() for match in matches]
    references, resolved, compared, agreeing = (
        sum(location[count] for location in locations)
        for count in ("references", "resolved", "compared", "agreeing")
    )
    details = {"compared": compared, "agreeing": agreeing, "locations": locations, "proteins": proteins}
    return Link(result.path, references, resolved, details)


def _folded(findings: Sequence[Finding]) -> list[Finding]:
    """One finding of each code for a result. Where several runs share a fault, they are its examples."""
    by_code: dict[str, list[Finding]] = {}
    for finding in findings:
        by_code.setdefault(finding.code, []).append(finding)
    for first, *others in by_code.values():
        if others:
            first.count += sum(other.count for other in others)
            first.examples = [
                Example(one.message, one.location, one.value) for one in (first, *others)[:MAX_EXAMPLES]
            ]
    return [first for first, *_ in by_code.values()]
