"""How a project stands against each standard, chosen or not."""

from dataclasses import dataclass

from submissions.models import Project
from submissions.services.remembering import until_changed
from submissions.services.reports import ProjectLinkCache
from submissions.services.states import require_report
from submissions.services.studies import checked_files, study_of
from validators.findings import Finding
from validators.report import Link
from validators.standards.definition import Case, Standard
from validators.standards.registry import STANDARDS
from validators.standards.rules import lacking_for_others


@dataclass(frozen=True)
class Shortfall:
    standard: Standard
    lacking: list[Finding]  # none if the project meets it as it is


def shortfalls_of(project: Project) -> list[Shortfall]:
    """For each standard that the project has not chosen. Refused while files are being checked."""
    lacking = until_changed(project, "other-standards", lambda: _lacking_for_others(project))
    return [Shortfall(STANDARDS[standard_id], findings) for standard_id, findings in lacking.items()]


def _lacking_for_others(project: Project) -> dict[str, list[Finding]]:
    links = [Link.from_json(link) for link in require_report(project).body["links"]]
    files = checked_files(project.files.current())
    case = Case(files, links, study_of(project), as_submission=True, cache=ProjectLinkCache(project))
    return lacking_for_others(case, project.standard_versions)
