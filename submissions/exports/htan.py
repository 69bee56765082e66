"""HTAN's manifests: one for each level that has a file."""

from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from submissions.exports.definition import Document, Export
from submissions.exports.material import Material
from submissions.exports.writing import table_blocks
from validators.findings import Findings
from validators.standards.basic import BASIC
from validators.standards.definition import Need
from validators.standards.htan.attributes import COLUMNS, component_of
from validators.standards.htan.manifests import Manifests
from validators.standards.htan.standard import HTAN
from validators.standards.metadata import check_requirements

# A manifest has no description or species, and HTAN's model requires what a submission here may leave out.
MANIFEST_RULES = replace(
    HTAN,
    requirements=tuple(
        replace(use, need=Need.REQUIRED)
        for use in HTAN.requirements
        if use.need is not Need.OPTIONAL and use not in BASIC.requirements
    ),
)


def check(material: Material, findings: Findings) -> None:
    for rule in MANIFEST_RULES.checks:
        rule(material.case, findings)
    check_requirements([MANIFEST_RULES], material.case, findings)


def write(material: Material) -> list[Document]:
    manifests = material.case.shared(Manifests)
    documents = []
    for level, columns in COLUMNS.items():
        if rows := [list(row.values()) for row in manifests.rows(level)]:
            table = table_blocks([[column.header for column in columns], *rows], ",")
            documents.append(Document.of(f"{material.stem}.{component_of(level)}.csv", b"".join(table)))
    return documents


HTAN_MANIFESTS = Export(
    "htan",
    _("HTAN manifests"),
    _("The manifests of Levels 1 to 4 and of auxiliary files, for the Human Tumor Atlas Network."),
    check,
    write,
)
