"""The rules on metadata that every standard shares: missing values, free text and dates."""

from collections.abc import Sequence

from validators.findings import Findings, Rule, Severity
from validators.standards.core_fields import METADATA_RELEASE_DATE, RELEASE_DATE
from validators.standards.definition import Case, Need, Requirement, Standard
from validators.standards.fields import Field, FieldType, split_values
from validators.standards.hierarchy import describe, name_of
from validators.standards.registry import FIELDS
from validators.study import Level, Record
from validators.vocabularies import find_term

MISSING_VALUE = Rule(
    "metadata.missing",
    Severity.ERROR,
    "{label} is missing for {record}.",
    "Fill it in on the project's page, or in a sheet. {help}",
)
RECOMMENDED_VALUE = Rule(
    "metadata.recommended",
    Severity.WARNING,
    "{label} is recommended, and is missing for {record}.",
    "Fill it in if you can. {help}",
)
NO_METHOD = Rule(
    "metadata.no-method",
    Severity.ERROR,
    "The experiment “{value}” has no method, so it lacks: {labels}.",
    "Describe the method once, and choose it for every experiment that used it.",
)
NO_METHOD_RECOMMENDED = Rule(
    "metadata.method-recommended",
    Severity.WARNING,
    "The experiment “{value}” has no method, so it lacks what is recommended: {labels}.",
    NO_METHOD.hint,
)
FREE_TEXT = Rule(
    "metadata.free-text",
    Severity.INFO,
    "{label} “{value}” is not among the known terms, so it is kept as typed.",
    "Check its spelling. A term from the suggestions makes the data easier to find.",
)
METADATA_AFTER_DATA = Rule(
    "metadata.release-order",
    Severity.ERROR,
    "The metadata would be released on {value}, after the data on {release}.",
    "Make the metadata release date the same as the release date, or earlier.",
)
NOT_CHECKED = Rule(
    "metadata.not-checked",
    Severity.INFO,
    "The project's description, samples and methods were not given, so they were not checked.",
    "Put IonDock's filled sheets among the files to check them too. The portal asks for them in any case.",
)

_MISSING_RULES = {Need.REQUIRED: MISSING_VALUE, Need.RECOMMENDED: RECOMMENDED_VALUE}
_NO_METHOD_RULES = {Need.REQUIRED: NO_METHOD, Need.RECOMMENDED: NO_METHOD_RECOMMENDED}
_TERM_FIELDS = [
    field for fields in FIELDS.values() for field in fields.values() if field.type is FieldType.TERM
]


def check_requirements(standards: Sequence[Standard], case: Case, findings: Findings) -> None:
    """Each empty field is reported once, at the gravest need among the standards."""
    if not case.described:
        if case.as_submission and standards:
            findings.add(NOT_CHECKED)
        return
    uses: dict[Field, list[Requirement]] = {}
    for need in _MISSING_RULES:
        for use in (use for standard in standards for use in standard.requirements if use.need is need):
            uses.setdefault(use.field, []).append(use)
    for field, requirements in uses.items():
        if field not in case.reported:
            _check_field(case, findings, field, requirements)
    _check_methods(
        case, findings, [several for field, several in uses.items() if field.level is Level.METHOD]
    )


def check_terms(case: Case, findings: Findings) -> None:
    for field in _TERM_FIELDS:
        first_records = {
            record.get(field.key): record for record in reversed(case.tree.study.records(field.level))
        }
        for text, record in first_records.items():
            for value in split_values(text) if field.multiple else filter(None, [text]):
                if value not in field.words and not find_term(field.vocabulary, value):
                    findings.add(
                        FREE_TEXT, case.at(field, record), value=value, group=field.key, label=field.label
                    )


def check_dates(case: Case, findings: Findings) -> None:
    release, metadata = case.stated(RELEASE_DATE), case.stated(METADATA_RELEASE_DATE)
    if release and metadata > release:
        at = case.at(METADATA_RELEASE_DATE, case.tree.study.project)
        findings.add(METADATA_AFTER_DATA, at, value=metadata, release=release)


def _gravest(case: Case, requirements: Sequence[Requirement], record: Record) -> Requirement | None:
    for use in requirements:
        if use.when is None or use.when.holds(case, record):
            return use
    return None


def _check_field(case: Case, findings: Findings, field: Field, requirements: Sequence[Requirement]) -> None:
    records = (
        case.tree.methods_in_use if field.level is Level.METHOD else case.tree.study.records(field.level)
    )
    for record in records:
        if not record.get(field.key) and (use := _gravest(case, requirements, record)):
            findings.add(
                _MISSING_RULES[use.need],
                case.at(field, record),
                group=f"{field.level}.{field.key}",
                label=f"{field.label} ({use.chinese})" if use.chinese else field.label,
                record=describe(field.level, name_of(field.level, record)),
                help=field.help,
            )


def _check_methods(case: Case, findings: Findings, uses: Sequence[Sequence[Requirement]]) -> None:
    """An experiment with no method gets one finding, in place of one for each of a method's fields."""
    needed = [use for several in uses if (use := _gravest(case, several, Record("", {})))]
    if not needed:
        return
    need = needed[0].need  # the required ones come first
    labels = ", ".join(use.field.label for use in needed if use.need is need)
    for experiment in case.tree.measured.values():
        if not experiment.method:
            findings.add(
                _NO_METHOD_RULES[need],
                {"level": Level.EXPERIMENT.value, "record": experiment.id, "field": "method"},
                value=name_of(Level.EXPERIMENT, experiment),
                labels=labels,
            )
