"""The Shenzhen proteomics dataset standard (蛋白质组学数据集)."""

from collections.abc import Callable
from dataclasses import dataclass

from validators.checked import CheckedFile
from validators.findings import Findings, Rule, Severity
from validators.formats import Kind
from validators.source import extension_of
from validators.standards import core_fields as core
from validators.standards import shared_fields as shared
from validators.standards import shenzhen_fields as own
from validators.standards.basic import NOT_A_POOL, check_raw_files_assigned, check_run
from validators.standards.definition import Case, Condition, Need, Requirement, Standard
from validators.standards.fields import Field
from validators.standards.paths import compared_stem

ID = "shenzhen"

# Table 2: the identifier, English name and Chinese name of each attribute of the catalogue record.
CATALOGUE_RECORD = (
    ("DE07.01.001.00", "title", "标题"),
    ("DE07.01.002.00", "description", "描述"),
    ("DE07.01.004.00", "announcedate", "公告日期"),
    ("DE07.01.005.00", "announcement XML", "公告"),
    ("DE07.01.006.00", "digital object identifier", "数字标识符"),
    ("DE07.01.010.00", "Primary submitter", "主要提交者"),
    ("DE07.01.011.00", "Species list", "物种列表"),
    ("DE07.01.012.00", "Data type", "数据类型"),
)


@dataclass(frozen=True, slots=True)
class FileFormat:
    """A row of tables 4 and 5. The identifier and the value are as printed; neither is unique."""

    name: str
    identifier: str
    value: str
    matches: Callable[[CheckedFile], bool]


def _is(*formats: str) -> Callable[[CheckedFile], bool]:
    return lambda file: file.inspection.format in formats


def _search_output(*endings: str) -> Callable[[CheckedFile], bool]:
    kinds = (Kind.SEARCH, Kind.RESULT)
    return lambda file: file.inspection.kind in kinds and extension_of(file.path) in endings


RAW_FORMATS = (
    FileFormat("RAW", "DF04.01.001", "SF04.01.001", _is("thermo-raw", "waters-raw")),
    FileFormat("WIFF", "DF04.01.001", "SF04.02.002", _is("sciex-wiff")),
    FileFormat("MZML", "DF04.02.001", "SF04.02.001", _is("mzml")),
    FileFormat("MZXML", "DF04.02.002", "SF04.02.002", _is("mzxml")),
    FileFormat("MGF", "DF04.02.003", "SF04.02.003", _is("mgf")),
)
IDENTIFICATION_FORMATS = (
    FileFormat("MZIDENTML", "DF04.03.001", "SF04.03.001", _is("mzidentml")),
    FileFormat("CSV", "DF04.03.002", "SF04.03.002", _search_output(".csv")),
    FileFormat("TXT", "DF04.03.003", "SF04.03.003", _search_output(".txt", ".tsv")),
    FileFormat("DAT", "DF04.03.004", "SF04.03.004", _is("mascot-dat")),
)
QUANTIFICATION_FORMATS = (
    FileFormat("MZTAB", "DF04.04.001", "SF04.04.001", _is("mztab")),
    FileFormat("MZQUANTML", "DF04.04.002", "SF04.04.002", _is("mzquantml")),
)
DATABASE_FORMATS = (
    FileFormat("FASTA", "DF04.02.001", "SF04.02.001", _is("fasta")),
    FileFormat("PEFF", "DF04.02.002", "SF04.02.002", _is("peff")),
)
FILE_FORMATS = (*RAW_FORMATS, *IDENTIFICATION_FORMATS, *QUANTIFICATION_FORMATS, *DATABASE_FORMATS)
_RECOMMENDED_FILES = (
    ("identification results", IDENTIFICATION_FORMATS, own.NO_IDENTIFICATION),
    ("quantification results", QUANTIFICATION_FORMATS, own.NO_QUANTIFICATION),
    ("protein sequences", DATABASE_FORMATS, own.NO_DATABASE),
)

NO_RAW = Rule(
    "shenzhen.no-raw-data",
    Severity.ERROR,
    "The project has no raw data as RAW, WIFF, mzML, mzXML or MGF.",
    "Upload the instrument's files. Those of another format need converting to mzML.",
    ID,
)
UNLISTED_RAW = Rule(
    "shenzhen.raw-format",
    Severity.WARNING,
    "{value} is raw data in a format that the standard does not list.",
    "Upload a conversion to mzML beside it, under the same name.",
    ID,
)
FILE_RECOMMENDED = Rule(
    "shenzhen.recommended-file",
    Severity.WARNING,
    "The standard recommends a file of {value} ({formats}), and the project has none.",
    "Upload one, or fill in “{reason}”.",
    ID,
)


def format_of(file: CheckedFile, among: tuple[FileFormat, ...] = FILE_FORMATS) -> FileFormat | None:
    return next((listed for listed in among if listed.matches(file)), None)


def check_raw_data(case: Case, findings: Findings) -> None:
    listed = {compared_stem(file.path) for file in case.files if format_of(file, RAW_FORMATS)}
    if case.as_submission and not listed:
        findings.add(NO_RAW)
    for file in case.of_kind(Kind.RAW):
        if compared_stem(file.path) not in listed:
            findings.add(UNLISTED_RAW, {"file": file.path}, value=file.path)


def check_recommended_files(case: Case, findings: Findings) -> None:
    if not case.as_submission:
        return
    for content, formats, reason in _RECOMMENDED_FILES:
        excused = case.stated(reason) or case.stated(own.NO_IDENTIFICATION)
        if not excused and not any(format_of(file, formats) for file in case.files):
            findings.add(
                FILE_RECOMMENDED,
                case.at(reason, case.tree.study.project),
                value=content,
                group=content,
                formats=", ".join(listed.name for listed in formats),
                reason=reason.label,
            )


def _unless(*reasons: Field) -> Condition:
    return Condition(
        f"unless “{reasons[0].label}” is filled in", lambda case, record: not any(map(case.stated, reasons))
    )


_REQUIRED = (
    *(shared.SUBMITTER_NAME, shared.SUBMITTER_EMAIL, shared.SUBMITTER_ORGANISATION),
    *(own.MOBILE, own.DEPARTMENT, own.STREET, own.CITY, own.COUNTRY),
    *(core.TITLE, core.DESCRIPTION, core.RELEASE_DATE, core.EXPERIMENT_TITLE, core.SPECIES),
    *(shared.EXPERIMENT_TYPE, shared.INSTRUMENT, own.IDENTIFICATION_SOFTWARE),
)
_NEEDS = {**dict.fromkeys(_REQUIRED, Need.REQUIRED), own.CHINESE_NAME: Need.OPTIONAL}
_CONDITIONS = {
    **dict.fromkeys((core.SPECIES, shared.TISSUE, shared.CELL_TYPE, shared.DISEASE), NOT_A_POOL),
    **dict.fromkeys(
        (
            shared.SEARCH_SOFTWARE,
            shared.SEARCH_SOFTWARE_VERSION,
            shared.DATABASE,
            own.DATABASE_VERSION,
            own.DECOY_DATABASE,
        ),
        _unless(own.NO_DATABASE, own.NO_IDENTIFICATION),
    ),
    **dict.fromkeys(
        (own.IDENTIFICATION_SOFTWARE, own.IDENTIFICATION_VERSION, own.IDENTIFICATION_PARAMETERS),
        _unless(own.NO_IDENTIFICATION),
    ),
    **dict.fromkeys(
        (
            shared.QUANTIFICATION_METHOD,
            own.QUANTIFICATION_SOFTWARE,
            own.QUANTIFICATION_VERSION,
            own.QUANTIFICATION_PARAMETERS,
        ),
        _unless(own.NO_QUANTIFICATION, own.NO_IDENTIFICATION),
    ),
}


def _element(field: Field) -> Requirement:
    identifier, chinese = own.ELEMENTS[field]
    need = _NEEDS.get(field, Need.RECOMMENDED)
    return Requirement(field, need, _CONDITIONS.get(field), identifier=identifier, chinese=chinese)


SHENZHEN = Standard(
    id=ID,
    version="1",
    title="Shenzhen proteomics dataset (蛋白质组学数据集)",
    summary="The submitter's details, the data elements of appendix A with their code lists, and raw data.",
    requirements=(
        *map(_element, own.ELEMENTS),
        *(Requirement(reason, Need.OPTIONAL) for _, _, reason in _RECOMMENDED_FILES),
    ),
    checks=(check_raw_data, check_run, check_raw_files_assigned, check_recommended_files),
    files=(
        "Raw data as RAW, WIFF, mzML, mzXML or MGF.",
        "Recommended: identifications as mzIdentML, CSV, TXT or DAT.",
        "Recommended: quantification as mzTab or mzQuantML.",
        "Recommended: the protein database as FASTA or PEFF.",
    ),
)
