"""What PRIDE demands of a summary file."""

from typing import Any, NamedTuple

from submissions.exports.gaps import (
    cell_of,
    check_proteomics_runs,
    recommend,
    records_for,
    report_missing,
    require,
)
from submissions.exports.material import Material
from submissions.exports.proteomexchange import pride_terms, terms
from submissions.exports.proteomexchange.contacts import (
    LAB_HEAD_FIELDS,
    SUBMITTER_FIELDS,
    lab_head_of,
    submitter_of,
)
from submissions.exports.proteomexchange.listing import Listing
from submissions.exports.writing import one_line
from validators.findings import Findings, Location, Rule, Severity
from validators.formats import Kind
from validators.standards import shared_fields as shared
from validators.standards.core_fields import DESCRIPTION, SPECIES, TITLE
from validators.standards.fields import NOT_APPLICABLE, Field
from validators.standards.proteomexchange.standard import NO_RAW, NO_RESULTS
from validators.study import Record


class Text(NamedTuple):
    key: str
    field: Field
    shortest: int
    longest: int


TEXTS = (
    Text("project_title", TITLE, 31, 499),
    Text("project_description", DESCRIPTION, 51, 4_999),
    Text("sample_processing_protocol", shared.SAMPLE_PROTOCOL, 51, 4_999),
    Text("data_processing_protocol", shared.DATA_PROTOCOL, 51, 4_999),
)
NOTHING_TO_NAME = ("", NOT_APPLICABLE, "normal")

WRONG_LENGTH = Rule(
    "export.pride-length",
    Severity.ERROR,
    "{label} has {length:,} characters, and PRIDE takes {shortest} to {longest:,}.",
    "Reword it.",
)
NO_TERM = Rule(
    "export.pride-term",
    Severity.ERROR,
    "{label} “{value}” has no known id in {vocabulary}, which PRIDE requires.",
    "Look the term up, and add its id as in “{value} ({vocabulary}:…)”.",
)
TERM_LEFT_OUT = Rule(
    "export.pride-term-left-out",
    Severity.WARNING,
    "{label} “{value}” has no known id in {vocabulary}, so it is left out.",
    NO_TERM.hint,
)
NO_EXPERIMENT_TYPE = Rule(
    "export.pride-experiment-type",
    Severity.ERROR,
    "No method has an experiment type or an acquisition mode that PRIDE knows.",
    "Choose an experiment type other than “Other”.",
)
NO_SOURCES = Rule(
    "export.pride-no-sources",
    Severity.ERROR,
    "Nothing says which raw data {value} was made from, and PRIDE takes no result without.",
    "Choose the files that it is derived from, and put each peak list in the run of its raw file.",
)
LISTED_AS_OTHER = Rule(
    "export.pride-not-a-result",
    Severity.WARNING,
    "Nothing says which raw data {value} was made from, so it is not listed as a result.",
    NO_SOURCES.hint,
)
RENAMED = Rule(
    "export.pride-name",
    Severity.WARNING,
    "PRIDE would refuse the name of {value}, so it is listed as {name}.",
    "Rename the files as renamed.tsv in the export says, before you upload them to PRIDE.",
)
FOLDER = Rule(
    "export.pride-folder",
    Severity.WARNING,
    "PRIDE takes the folder {value} as a zip, which has no line in checksum.txt yet.",
    "Download the folder, which comes as that zip, and add its SHA-1.",
)


def check(material: Material, findings: Findings) -> None:
    check_proteomics_runs(material, findings)
    _check_contacts(material, findings)
    _check_texts(material, findings)
    _check_sample_terms(material, findings)
    _check_methods(material, findings)
    _check_files(material, findings)


def _check_contacts(material: Material, findings: Findings) -> None:
    """Whether an address is on record is not the public's to know."""
    fields = (*SUBMITTER_FIELDS, *LAB_HEAD_FIELDS)
    values = dict(zip(fields, (*submitter_of(material), *lab_head_of(material)), strict=True))
    project = Record(material.accession, {field.key: text for field, text in values.items()})
    for field in fields:
        if material.dataset.with_contact_details or not field.private:
            report_missing(findings, field, [project])


def _check_texts(material: Material, findings: Findings) -> None:
    require(material, findings, *(text.field for text in TEXTS), shared.KEYWORDS)
    for _key, field, shortest, longest in TEXTS:
        length = len(one_line(material.case.stated(field)))
        if length and not shortest <= length <= longest:
            details: dict[str, Any] = {"label": field.label, "shortest": shortest, "longest": longest}
            at = cell_of(field, material.tree.study.project)
            findings.add(WRONG_LENGTH, at, group=field.key, length=length, **details)


def _check_sample_terms(material: Material, findings: Findings) -> None:
    recommend(material, findings, shared.TISSUE)
    for field, vocabulary in pride_terms.SAMPLE_VOCABULARIES.items():
        rule = NO_TERM if field in (SPECIES, shared.TISSUE) else TERM_LEFT_OUT
        firsts = {sample.get(field.key): sample for sample in reversed(material.samples)}
        for text, sample in firsts.items():
            if text not in NOTHING_TO_NAME and not pride_terms.sample_term(field, text):
                details: dict[str, Any] = {"label": field.label, "vocabulary": vocabulary}
                findings.add(rule, cell_of(field, sample), value=text, group=field.key, **details)


def _check_methods(material: Material, findings: Findings) -> None:
    terms.check_modifications(material, findings)
    tree = material.tree
    unnamed = (
        tree.methods.get(experiment.method, experiment)
        for file in material.case.of_kind(Kind.RAW)
        if not terms.instruments(material, [file.path])
        for experiment in tree.experiments_of(file.path)
    )
    report_missing(findings, shared.INSTRUMENT, {record.id: record for record in unnamed}.values())
    first = next(iter(records_for(material, shared.EXPERIMENT_TYPE)), None)
    if first and not pride_terms.experiment_types(material.methods):
        findings.add(NO_EXPERIMENT_TYPE, cell_of(shared.EXPERIMENT_TYPE, first))


def _check_files(material: Material, findings: Findings) -> None:
    if not material.case.of_kind(Kind.RAW):
        findings.add(NO_RAW, peak_lists="")
        return
    listing = Listing(material)
    if not listing.results:
        findings.add(NO_RESULTS, value="raw", unread="")
    for file in listing.results:
        if file.path not in listing.sources:
            rule = LISTED_AS_OTHER if listing.sources else NO_SOURCES
            findings.add(rule, {"file": file.path}, value=file.path)
    for entry in listing.entries:
        at: Location = {"file": entry.file.path}
        if entry.is_renamed:
            findings.add(RENAMED, at, value=entry.path, name=entry.name)
        if not entry.sha1:
            findings.add(FOLDER, at, value=entry.file.path)
