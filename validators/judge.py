"""Step two: weigh inspections, metadata and standards together. Fast enough to run after every edit."""

from collections.abc import Sequence

from validators.checked import CheckedFile
from validators.findings import Findings, in_force
from validators.links import LinkCache, check_links
from validators.report import FileReport, Report
from validators.standards.definition import Case, Standard
from validators.standards.rules import apply_standards
from validators.study import Study


def judge(
    files: Sequence[CheckedFile],
    *,
    standards: Sequence[Standard] = (),
    study: Study | None = None,
    as_submission: bool = False,
    link_cache: LinkCache | None = None,
) -> Report:
    """Without a `study`, as offline, metadata is only what the manifests among the files say."""
    findings = Findings()
    pairings = {file.id: file.pairings for file in study.files if file.pairings} if study else {}
    cache = {} if link_cache is None else link_cache
    links = check_links(files, findings, pairings=pairings, cache=cache)
    conclusions = apply_standards(standards, Case(files, links, study, as_submission, cache), findings)
    chosen = {standard.id for standard in standards}
    return Report(
        files=[
            FileReport(
                file.path, file.inspection, file.inspection.findings_under(chosen), file.size, file.sha256
            )
            for file in files
        ],
        links=links,
        findings=in_force(findings, chosen),
        standards=conclusions,
    )
