"""ImmPort's long tables of results, from HIPC's wide ones."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from django.utils.translation import gettext_lazy as _

from submissions.exports.definition import Document, Export
from submissions.exports.gaps import cell_of
from submissions.exports.material import Material
from submissions.exports.writing import table_blocks
from submissions.storage.blobs import local_copy
from validators.checked import CheckedFile
from validators.findings import Findings, Rule, Severity
from validators.source import Source, extension_of
from validators.standards import hipc
from validators.study import SampleRecord
from validators.tables.long_form import Measurement, measurements

SCHEMA_VERSION = "3.33"
NO_UNIT = "Not Specified"  # in ImmPort's list of time units
MAX_NAME_LENGTH = 255
MAX_COMMENT_LENGTH = 500

NO_TABLE = Rule(
    "export.no-intensities",
    Severity.ERROR,
    "The project has no table of intensities as HIPC describes it.",
    "Upload a CSV with the columns Protein and Intensity; for metabolites or lipids, Retention Time, m/z, z "
    "and Intensity.",
)
UNKNOWN_SAMPLE = Rule(
    "export.table-of-no-sample",
    Severity.ERROR,
    "Nothing says which sample the intensities in {value} are from.",
    "Assign the table to a run of one sample, or head its column like “Intensity ES736618”.",
)
LONG_NAME = Rule(
    "export.long-sample-id",
    Severity.ERROR,
    "The sample's name “{value}” is longer than the {limit} characters that ImmPort allows an id.",
    "Fill in its ImmPort experiment sample id.",
)


@dataclass(frozen=True, slots=True)
class Template:
    name: str
    file_name: str
    columns: tuple[str, ...]  # after the sample's
    cells: Callable[[Measurement], list[str]]


def _protein_cells(measured: Measurement) -> list[str]:
    return [measured.name, repr(measured.intensity), ""]


def _metabolite_cells(measured: Measurement) -> list[str]:
    """A systematic name can outgrow its column. It then goes among the comments."""
    name = measured.name
    fits = len(name) < MAX_NAME_LENGTH  # with room for an apostrophe
    return [
        measured.database_id,
        name if fits else "",
        repr(measured.mz),
        str(measured.charge),
        repr(measured.retention_time),
        measured.retention_time_unit or NO_UNIT,
        repr(measured.intensity),
        "" if fits else name[: MAX_COMMENT_LENGTH - 1],
    ]


TEMPLATES = {
    hipc.PROTEINS: Template(
        "mass_spec_proteomic_results",
        "Mass_Spectrometry_Proteomic_Results.txt",
        ("Protein Name Reported", "Intensity", "Comments"),
        _protein_cells,
    ),
    hipc.METABOLITES: Template(
        "mass_spec_metabolomic_results",
        "Mass_Spectrometry_Metabolomic_Results.txt",
        (
            *("Database ID Reported", "Metabolite Name", "M/Z Ratio", "Z (Charge)"),
            *("Retention Time", "Retention Time Unit", "Intensity", "Comments"),
        ),
        _metabolite_cells,
    ),
}


def check(material: Material, findings: Findings) -> None:
    tables = material.case.of_format(*TEMPLATES)
    if not tables:
        findings.add(NO_TABLE)
    for table in tables:
        # These are what keep out protein groups, whose semicolons ImmPort would misread.
        findings.extend(
            replace(finding, location={"file": table.path, **finding.location})
            for finding in table.inspection.findings_under([hipc.ID])
            if finding.severity is Severity.ERROR
        )
        if not table.inspection.facts.get("sample_ids"):
            _check_only_sample(material, table, findings)


def write(material: Material) -> list[Document]:
    return [
        Document(template.file_name, table_blocks(_rows(template, _with_samples(material, tables)), "\t"))
        for table_format, template in TEMPLATES.items()
        if (tables := material.case.of_format(table_format))
    ]


def _check_only_sample(material: Material, table: CheckedFile, findings: Findings) -> None:
    sample, limit = _only_sample(material, table), hipc.IMMPORT_ID.max_length
    if sample is None:
        findings.add(UNKNOWN_SAMPLE, {"file": table.path}, value=table.path)
    elif len(name := hipc.immport_id(sample)) > limit:
        findings.add(LONG_NAME, cell_of(hipc.IMMPORT_ID, sample), value=name, limit=limit)


def _only_sample(material: Material, table: CheckedFile) -> SampleRecord | None:
    """What a table is about, whose one column of intensities names no sample."""
    tree = material.tree
    origins = tree.file(table.path).derived_from
    samples = tree.samples_of(table.path) or [one for path in origins for one in tree.samples_of(path)]
    distinct = {sample.id: sample for sample in samples or material.samples}
    return distinct.popitem()[1] if len(distinct) == 1 else None


def _with_samples(material: Material, tables: Sequence[CheckedFile]) -> list[tuple[CheckedFile, str]]:
    samples = (_only_sample(material, table) for table in tables)
    return [(table, hipc.immport_id(one) if one else "") for table, one in zip(tables, samples, strict=True)]


def _rows(template: Template, tables: Sequence[tuple[CheckedFile, str]]) -> Iterator[list[str]]:
    yield [template.name, f"Schema Version {SCHEMA_VERSION}"]
    yield ["Please do not delete or edit this column"]
    yield ["Column Name", "Expsample ID", *template.columns]
    for table, only_sample in tables:
        with local_copy(table.sha256) as path:
            for measured in measurements(Source(extension_of(table.path), {"": path})):
                yield ["", measured.sample or only_sample, *template.cells(measured)]


IMMPORT = Export(
    "immport",
    _("ImmPort results"),
    _("The tables of intensities in ImmPort's templates: a row for each analyte and sample."),
    check,
    write,
)
