"""The checks that several exports share."""

from collections.abc import Iterable

from submissions.exports.material import Material
from validators.findings import Findings, Location, Rule, Severity
from validators.formats import IDENTIFICATION_KINDS, SPECTRA_KINDS, Kind
from validators.standards import gcms, hipc
from validators.standards.basic import check_run, check_spectra
from validators.standards.core_fields import SPECIES
from validators.standards.fields import Field
from validators.standards.hierarchy import describe, name_of
from validators.standards.metadata import MISSING_VALUE, NO_METHOD, RECOMMENDED_VALUE
from validators.study import ExperimentRecord, Level, Record

NOT_PROTEOMICS = Rule(
    "export.not-proteomics",
    Severity.ERROR,
    "This format describes proteomics, and {value} holds metabolomics data.",
    "Use another export, such as the BagIt bag.",
)
LEFT_OUT = Rule(
    "export.file-left-out",
    Severity.WARNING,
    "{value} belongs to no run, so this export does not describe it.",
    "Assign it to a sample.",
)


def check_proteomics_runs(material: Material, findings: Findings) -> None:
    """That there is at least one run, of proteins, and that every sample has its species."""
    case = material.case
    check_spectra(case, findings)
    check_run(case, findings)
    require(material, findings, SPECIES)
    metabolites = case.of_format(gcms.RAW, gcms.TABLE, hipc.METABOLITES)
    proteins = case.of_format(hipc.PROTEINS) or case.of_kind(*IDENTIFICATION_KINDS, Kind.SEQUENCES)
    if metabolites and not proteins:
        findings.add(NOT_PROTEOMICS, {"file": metabolites[0].path}, value=metabolites[0].path)
    for file in case.of_kind(*SPECTRA_KINDS) if material.samples else ():
        if not case.tree.file(file.path).runs:
            findings.add(LEFT_OUT, {"file": file.path}, value=file.path)


def require(material: Material, findings: Findings, *fields: Field) -> None:
    for field in fields:
        report_missing(findings, field, records_for(material, field))


def recommend(material: Material, findings: Findings, *fields: Field) -> None:
    for field in fields:
        report_missing(findings, field, records_for(material, field), RECOMMENDED_VALUE)


def records_for(material: Material, field: Field) -> Iterable[Record]:
    """Those that an export reads the field from. An experiment with no method stands in for one."""
    if field.level is Level.SAMPLE:
        return material.samples
    if field.level is Level.METHOD:
        return [*material.methods, *(one for one in material.tree.measured.values() if not one.method)]
    return material.tree.study.records(field.level)


def report_missing(
    findings: Findings, field: Field, records: Iterable[Record], rule: Rule = MISSING_VALUE
) -> None:
    for record in records:
        if not record.get(field.key):
            level = Level.EXPERIMENT if isinstance(record, ExperimentRecord) else field.level
            findings.add(
                rule,
                cell_of(field, record),
                group=f"{field.level}.{field.key}",
                label=field.label,
                record=describe(level, name_of(level, record)),
                help=field.help if level is field.level else NO_METHOD.hint,
            )


def cell_of(field: Field, record: Record) -> Location:
    if field.level is Level.METHOD and isinstance(record, ExperimentRecord):
        return {"level": Level.EXPERIMENT.value, "record": record.id, "field": "method"}
    return {"level": field.level.value, "record": record.id, "field": field.key}
