"""The Shenzhen standard's catalogue record, data elements and file formats, by their identifiers."""

import json
from collections.abc import Iterator
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from submissions.exports.definition import Document, Export
from submissions.exports.gaps import check_proteomics_runs, records_for, report_missing, require
from submissions.exports.material import Material, values_of
from submissions.exports.proteomexchange.announcement import announcement_name
from submissions.exports.proteomexchange.contacts import submitter_of
from submissions.services.trees import folders_of
from validators.findings import Findings
from validators.standards.core_fields import DESCRIPTION, RELEASE_DATE, SPECIES, TITLE
from validators.standards.definition import Need, Requirement
from validators.standards.metadata import RECOMMENDED_VALUE
from validators.standards.shenzhen import CATALOGUE_RECORD, SHENZHEN, check_raw_data, format_of
from validators.study import Level, Record

DATA_TYPE = "Proteome"
ELEMENTS = [use for use in SHENZHEN.requirements if use.identifier]
SUBMITTER_ATTRIBUTES = [use for use in SHENZHEN.requirements if use.chinese and not use.identifier]


def check(material: Material, findings: Findings) -> None:
    """The catalogue record and raw data are mandatory. Appendix A only recommends its single elements."""
    check_proteomics_runs(material, findings)
    check_raw_data(material.case, findings)
    require(material, findings, DESCRIPTION)
    for use in (*_submitter_attributes(material), *ELEMENTS):
        if use.need is not Need.OPTIONAL and use.field not in (DESCRIPTION, SPECIES):
            records = records_for(material, use.field)
            asked = (one for one in records if use.when is None or use.when.holds(material.case, one))
            report_missing(findings, use.field, asked, RECOMMENDED_VALUE)


def write(material: Material) -> list[Document]:
    tree = material.tree
    project = tree.study.project
    content = {
        "standard": SHENZHEN.title,
        "catalogue_record": _catalogue_record(material),
        "submitter": {
            use.chinese: project.get(use.field.key) or None for use in _submitter_attributes(material)
        },
        "project": {"project_id": material.accession, "elements": _elements(Level.PROJECT, project)},
        "samples": [
            {
                "sample_id": sample.id,
                "name": sample.get("name"),
                "members": [{"sample_id": member, "channel": channel} for member, channel in sample.members],
                "elements": _elements(Level.SAMPLE, sample),
            }
            for sample in tree.study.samples
        ],
        "experiments": [
            {
                "experiment_id": experiment.id,
                "sample_id": experiment.sample,
                "elements": _elements(Level.EXPERIMENT, experiment)
                | _elements(Level.METHOD, tree.methods.get(experiment.method, Record("", {}))),
            }
            for experiment in tree.study.experiments
        ],
        "files": list(_files(material)),
    }
    text = json.dumps(content, indent=1, ensure_ascii=False)
    return [Document.of(f"{material.stem}.shenzhen.json", text.encode())]


def _submitter_attributes(material: Material) -> list[Requirement]:
    shows_all = material.dataset.with_contact_details
    return [use for use in SUBMITTER_ATTRIBUTES if shows_all or not use.field.private]


def _catalogue_record(material: Material) -> dict[str, Any]:
    dataset, stated = material.dataset, material.case.stated
    version = dataset.version
    values = {
        "title": stated(TITLE),
        "description": stated(DESCRIPTION),
        "announcedate": str(timezone.localdate(version.published_at)) if version else stated(RELEASE_DATE),
        "announcement XML": announcement_name(material),
        "digital object identifier": dataset.doi,
        "Primary submitter": submitter_of(material).name,
        "Species list": "; ".join(values_of(SPECIES, material.samples)),
        "Data type": DATA_TYPE,
    }
    return {
        identifier: {"name": chinese, "english_name": english, "value": values[english] or None}
        for identifier, english, chinese in CATALOGUE_RECORD
    }


def _elements(level: Level, record: Record) -> dict[str, Any]:
    return {use.identifier: _element(use, record) for use in ELEMENTS if use.field.level is level}


def _element(use: Requirement, record: Record) -> dict[str, str | None]:
    value = record.get(use.field.key)
    element = {"name": use.chinese, "english_name": use.field.label, "value": value or None}
    return element | {"code": use.field.code_of(value) or None} if use.field.coded else element


def _files(material: Material) -> Iterator[dict[str, Any]]:
    folders = folders_of(material.tree.study)
    for file in material.case.files:
        listed = format_of(file)
        yield {
            "path": file.path,
            "directory": f"{material.accession}/{folders[file.path]}",
            "size": file.size,
            "sha256": file.sha256,
            "format": listed
            and {"name": listed.name, "identifier": listed.identifier, "value": listed.value},
        }


SHENZHEN_RECORD = Export(
    "shenzhen",
    _("Shenzhen record"),
    _("The catalogue record and every data element of the Shenzhen proteomics standard, by identifier."),
    check,
    write,
)
