"""The Shenzhen proteomics dataset standard (蛋白质组学数据集)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from validators.checked import CheckedFile
from validators.findings import Findings, Rule, Severity
from validators.formats import Kind
from validators.source import extension_of
from validators.standards import core_fields as core
from validators.standards import shared_fields as shared
from validators.standards.basic import NOT_A_POOL, check_raw_files_assigned, check_run
from validators.standards.definition import Case, Condition, Need, Requirement, Standard
from validators.standards.fields import Field, FieldType
from validators.standards.paths import compared_stem
from validators.study import Level

ID = "shenzhen"

_submitter = partial(Field, Level.PROJECT, section=shared.SUBMITTER_NAME.section)
CHINESE_NAME = _submitter("submitter_chinese_name", "Submitter Chinese name", help="If there is one.")
MOBILE = _submitter("submitter_mobile", "Submitter mobile", private=True, max_length=50)
DEPARTMENT = _submitter("submitter_department", "Submitter department", private=True)
STREET = _submitter("submitter_street", "Submitter street", private=True)
CITY = _submitter("submitter_city", "Submitter city", private=True)
COUNTRY = _submitter("submitter_country", "Submitter country or region", private=True)

_about = partial(Field, Level.PROJECT, type=FieldType.LONG_TEXT, max_length=shared.LONG, section="Results")
SUMMARY = _about("summary", "Summary of results", help="How many spectra, peptides and proteins were found.")
OTHER_INFORMATION = _about(
    "other_information",
    "Other information",
    help="Fractionation, enrichment, or what the protocol leaves out.",
)

_reason = partial(Field, Level.PROJECT, section="Files that are left out")
NO_IDENTIFICATION = _reason("no_identification_reason", "Why there is no identification")
NO_QUANTIFICATION = _reason(
    "no_quantification_reason", "Why there is no quantification", help="Such as “identification only”."
)
NO_DATABASE = _reason("no_database_reason", "Why there is no protein database", help="Such as “de novo”.")

_analysis = partial(Field, Level.METHOD, section=shared.SEARCH_SOFTWARE.section)
_parameters = partial(_analysis, type=FieldType.LONG_TEXT, max_length=shared.LONG)
DATABASE_VERSION = _analysis("database_version", "Database version")
DECOY_DATABASE = _analysis("decoy_database", "Decoy database", help="Such as “reversed”.")
IDENTIFICATION_SOFTWARE = _analysis(
    "identification_software",
    "Identification software",
    FieldType.CHOICE,
    choices=(
        *("CPFP", "IPeak", "Mascot", "MASSHUNTER", "MS-GF+", "Myrimatch", "Omssa", "PEAKS", "Percolator"),
        *("pFind", "ProteoCloud", "Proteome Discoverer software", "TOPP", "TPP", "X!Tandem", "Other"),
    ),
    coded=True,
    aliases={"Proteome Discoverer": "Proteome Discoverer software", "MSGFPlus": "MS-GF+"},
)
IDENTIFICATION_VERSION = _analysis("identification_software_version", "Identification software version")
IDENTIFICATION_PARAMETERS = _parameters("identification_parameters", "Identification parameters")
QUANTIFICATION_SOFTWARE = _analysis(
    "quantification_software",
    "Quantification software",
    FieldType.CHOICE,
    choices=(
        *("aLFQ", "APEX", "ASAPRatio", "Census", "DanteR", "GProX", "ICPL_ESIQuant", "iQuant", "isobar"),
        *("IsobariQ", "IsoQuant", "Libra", "MapQuant", "Mascot", "MassChroQ", "MaxQuant", "MFPaQ", "MSQuant"),
        *("MS-Spectre", "Multi-Q", "Multi-Q Web Server", "openMS", "PEAKS-Q", "ProRata", "PVIEW", "Quant"),
        *("XPRESS", "MALDIquant", "ProteoIQ", "Other"),
    ),
    coded=True,
)
QUANTIFICATION_VERSION = _analysis("quantification_software_version", "Quantification software version")
QUANTIFICATION_PARAMETERS = _parameters("quantification_parameters", "Quantification parameters")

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
    ("identification results", IDENTIFICATION_FORMATS, NO_IDENTIFICATION),
    ("quantification results", QUANTIFICATION_FORMATS, NO_QUANTIFICATION),
    ("protein sequences", DATABASE_FORMATS, NO_DATABASE),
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
    for content, formats, reason in _RECOMMENDED_FILES if case.as_submission else ():
        excused = case.stated(reason) or case.stated(NO_IDENTIFICATION)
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


_IDENTIFIED = _unless(NO_IDENTIFICATION)
_QUANTIFIED = _unless(NO_QUANTIFICATION, NO_IDENTIFICATION)
_SEARCHED = _unless(NO_DATABASE, NO_IDENTIFICATION)


def _element(
    identifier: str, chinese: str, field: Field, need: Need = Need.RECOMMENDED, when: Condition | None = None
) -> Requirement:
    return Requirement(field, need, when, identifier=identifier, chinese=chinese)


SHENZHEN = Standard(
    id=ID,
    version="1",
    title="Shenzhen proteomics dataset (蛋白质组学数据集)",
    summary="The submitter's details, the data elements of appendix A with their code lists, and raw data.",
    requirements=(
        Requirement(CHINESE_NAME, Need.OPTIONAL, chinese="中文姓名"),
        Requirement(shared.SUBMITTER_NAME, chinese="英文姓名"),
        Requirement(shared.SUBMITTER_EMAIL, chinese="邮箱"),
        Requirement(MOBILE, chinese="手机"),
        Requirement(DEPARTMENT, chinese="部门"),
        Requirement(shared.SUBMITTER_ORGANISATION, chinese="组织/单位名称"),
        Requirement(STREET, chinese="街道"),
        Requirement(CITY, chinese="城市"),
        Requirement(COUNTRY, chinese="国家/地区"),
        _element("P06.01.001.00", "项目标题", core.TITLE, Need.REQUIRED),
        _element("P06.01.002.00", "公开描述", core.DESCRIPTION, Need.REQUIRED),
        _element("P06.01.003.00", "公开日期", core.RELEASE_DATE, Need.REQUIRED),
        _element("DE06.01.001.00", "实验标题", core.EXPERIMENT_TITLE, Need.REQUIRED),
        _element("DE06.01.002.00", "物种", core.SPECIES, Need.REQUIRED, NOT_A_POOL),
        _element("DE06.01.003.00", "组织", shared.TISSUE, when=NOT_A_POOL),
        _element("DE06.01.004.00", "细胞类型", shared.CELL_TYPE, when=NOT_A_POOL),
        _element("DE06.01.005.00", "疾病", shared.DISEASE, when=NOT_A_POOL),
        _element("DE06.01.006.00", "定量方法", shared.QUANTIFICATION_METHOD, when=_QUANTIFIED),
        _element("DE06.01.007.00", "酶解方法", shared.ENZYME),
        _element("DE06.01.008.00", "蛋白质翻译后修饰", shared.MODIFICATIONS),
        _element("DE06.01.009.00", "实验方式", shared.EXPERIMENT_TYPE, Need.REQUIRED),
        _element("DE06.01.010.00", "MS 仪器", shared.INSTRUMENT, Need.REQUIRED),
        _element("DE06.01.011.00", "实验过程描述", shared.SAMPLE_PROTOCOL),
        _element("DE06.01.012.00", "其他信息", OTHER_INFORMATION),
        _element("DE06.01.013.00", "实验总结", SUMMARY),
        _element("DE06.01.014.00", "元信息公开时间", core.METADATA_RELEASE_DATE),
        _element("DE08.01.001.00", "数据库搜索软件名称", shared.SEARCH_SOFTWARE, when=_SEARCHED),
        _element("DE08.01.002.00", "数据库搜索软件版本", shared.SEARCH_SOFTWARE_VERSION, when=_SEARCHED),
        _element("DE08.01.003.00", "搜索的数据库类型", shared.DATABASE, when=_SEARCHED),
        _element("DE08.01.004.00", "搜索的数据库版本", DATABASE_VERSION, when=_SEARCHED),
        _element("DE08.01.005.00", "诱饵数据库类型", DECOY_DATABASE, when=_SEARCHED),
        _element("DE08.01.006.00", "肽段鉴定软件名称", IDENTIFICATION_SOFTWARE, Need.REQUIRED, _IDENTIFIED),
        _element("DE08.01.007.00", "肽段鉴定软件版本", IDENTIFICATION_VERSION, when=_IDENTIFIED),
        _element("DE08.01.008.00", "肽段鉴定软件参数", IDENTIFICATION_PARAMETERS, when=_IDENTIFIED),
        _element("DE08.01.009.00", "蛋白质定量软件名称", QUANTIFICATION_SOFTWARE, when=_QUANTIFIED),
        _element("DE08.01.010.00", "蛋白质定量软件版本", QUANTIFICATION_VERSION, when=_QUANTIFIED),
        _element("DE08.01.011.00", "蛋白质定量软件参数", QUANTIFICATION_PARAMETERS, when=_QUANTIFIED),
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
