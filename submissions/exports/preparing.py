"""Which exports a dataset can have, and what each of them lacks."""

from dataclasses import dataclass, replace
from typing import Any

from django.utils.translation import gettext as _

from submissions.exports.definition import Document, Export
from submissions.exports.material import Material
from submissions.exports.registry import EXPORTS
from submissions.models.files import BUSY_STATUSES
from submissions.refusals import NotFound, Refusal
from submissions.services.datasets import Dataset
from validators.findings import Finding, Findings, Location, Rule, Severity
from validators.study import Level

FILES_WITHHELD = Rule(
    "export.not-released",
    Severity.ERROR,
    "{value}",
    "Only the DataCite metadata can be exported.",
)
FILE_UNCHECKED = Rule(
    "export.file-unchecked",
    Severity.ERROR,
    "{value} is still being uploaded or checked.",
    "Try again when every file has its verdict.",
)


class ExportIncomplete(Refusal):
    code = "export_incomplete"


@dataclass(frozen=True, slots=True)
class Readiness:
    export: Export
    findings: list[Finding]

    @property
    def available(self) -> bool:
        return not self.errors

    @property
    def findings_json(self) -> list[dict[str, Any]]:
        return [finding.to_json() for finding in self.findings]

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity is Severity.ERROR]


@dataclass(frozen=True, slots=True)
class Prepared:
    stem: str  # the name of its zip, without the ending
    documents: list[Document]


def list_exports(*, dataset: Dataset) -> list[Readiness]:
    findings = dataset.remembered("exports", _findings_by_export)
    return [Readiness(export, findings[name]) for name, export in EXPORTS.items()]


def offered_exports(*, dataset: Dataset) -> list[Export]:
    """Those that can be written."""
    return [readiness.export for readiness in list_exports(dataset=dataset) if readiness.available]


def prepare_export(*, dataset: Dataset, name: str) -> Prepared:
    if name not in EXPORTS:
        raise NotFound(_("There is no such export. Choose one of: %s.") % ", ".join(EXPORTS))
    export, material = EXPORTS[name], Material(dataset)
    if export.shows_data:
        dataset.require_files()
    readiness = _readiness(export, material, _obstacles(material.dataset))
    if not readiness.available:
        problem = _("The export “%s” would not be valid, so it was not written.") % name
        raise ExportIncomplete(problem, reasons=[error.to_json() for error in readiness.errors])
    return Prepared(f"{material.stem}.{name}", export.write(material))


def version_query(dataset: Dataset) -> str:
    """Keeps an export's address to the version that is being looked at."""
    return f"?version={dataset.version.number}" if dataset.version else ""


def _findings_by_export(dataset: Dataset) -> dict[str, list[Finding]]:
    material = Material(dataset)
    obstacles = _obstacles(material.dataset)
    return {name: _readiness(export, material, obstacles).findings for name, export in EXPORTS.items()}


def _obstacles(dataset: Dataset) -> list[Finding]:
    """What stands in the way of every export that shows data."""
    try:
        dataset.require_files()
    except NotFound as withheld:
        return [FILES_WITHHELD.finding(value=withheld.message)]
    findings = Findings()
    for path in dataset.files.filter(status__in=BUSY_STATUSES).values_list("path", flat=True):
        findings.add(FILE_UNCHECKED, {"file": path}, value=path)
    return list(findings)


def _readiness(export: Export, material: Material, obstacles: list[Finding]) -> Readiness:
    if obstacles and export.shows_data:
        return Readiness(export, obstacles)
    findings = Findings()
    export.check(material, findings)
    return Readiness(export, [_anchored(finding, material) for finding in findings])


def _anchored(finding: Finding, material: Material) -> Finding:
    examples = [
        replace(example, location=_stored_place(example.location, material)) for example in finding.examples
    ]
    return replace(finding, location=_stored_place(finding.location, material), examples=examples)


def _stored_place(at: Location, material: Material) -> Location:
    """A record that only the files or an uploaded sheet imply has no page on which to mend it."""
    level, record, stored = at.get("level"), at.get("record"), material.stored
    if level in (None, Level.PROJECT, Level.FILE) or not record or record in getattr(stored, f"{level}s"):
        return at
    if level == Level.METHOD:
        for experiment in material.tree.measured.values():
            if experiment.method == record and experiment.id in stored.experiments:
                return {"level": Level.EXPERIMENT.value, "record": experiment.id, "field": "method"}
    return {"level": at["level"], "field": at.get("field", "")}
