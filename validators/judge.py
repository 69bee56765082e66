"""Step two: weigh inspections, metadata and standards together. Fast enough to run after every edit."""

from collections.abc import Collection, Sequence

from validators.checked import CheckedFile
from validators.findings import Findings, gravest_first, has_errors, in_force
from validators.links import LinkCache, check_links
from validators.misnamed import check_gzip_name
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
        files=[_file_report(file, chosen) for file in files],
        links=links,
        findings=in_force(findings, chosen),
        standards=conclusions,
    )


def _file_report(file: CheckedFile, standard_ids: Collection[str]) -> FileReport:
    findings = file.inspection.findings_under(standard_ids)
    if not has_errors(findings):
        findings = gravest_first([*findings, *check_gzip_name(file.path, gzipped=file.inspection.gzipped)])
    return FileReport(file.path, file.inspection, findings, file.size, file.sha256)
