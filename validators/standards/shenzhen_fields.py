"""The fields that only the Shenzhen standard asks for, and what it calls each of its elements."""

from functools import partial

from validators.standards import core_fields as core
from validators.standards import shared_fields as shared
from validators.standards.fields import Field, FieldType
from validators.study import Level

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

# Table 1 and appendix A, in their order: each element's identifier, if it has one, and its Chinese name.
ELEMENTS: dict[Field, tuple[str, str]] = {
    CHINESE_NAME: ("", "中文姓名"),
    shared.SUBMITTER_NAME: ("", "英文姓名"),
    shared.SUBMITTER_EMAIL: ("", "邮箱"),
    MOBILE: ("", "手机"),
    DEPARTMENT: ("", "部门"),
    shared.SUBMITTER_ORGANISATION: ("", "组织/单位名称"),
    STREET: ("", "街道"),
    CITY: ("", "城市"),
    COUNTRY: ("", "国家/地区"),
    core.TITLE: ("P06.01.001.00", "项目标题"),
    core.DESCRIPTION: ("P06.01.002.00", "公开描述"),
    core.RELEASE_DATE: ("P06.01.003.00", "公开日期"),
    core.EXPERIMENT_TITLE: ("DE06.01.001.00", "实验标题"),
    core.SPECIES: ("DE06.01.002.00", "物种"),
    shared.TISSUE: ("DE06.01.003.00", "组织"),
    shared.CELL_TYPE: ("DE06.01.004.00", "细胞类型"),
    shared.DISEASE: ("DE06.01.005.00", "疾病"),
    shared.QUANTIFICATION_METHOD: ("DE06.01.006.00", "定量方法"),
    shared.ENZYME: ("DE06.01.007.00", "酶解方法"),
    shared.MODIFICATIONS: ("DE06.01.008.00", "蛋白质翻译后修饰"),
    shared.EXPERIMENT_TYPE: ("DE06.01.009.00", "实验方式"),
    shared.INSTRUMENT: ("DE06.01.010.00", "MS 仪器"),
    shared.SAMPLE_PROTOCOL: ("DE06.01.011.00", "实验过程描述"),
    OTHER_INFORMATION: ("DE06.01.012.00", "其他信息"),
    SUMMARY: ("DE06.01.013.00", "实验总结"),
    core.METADATA_RELEASE_DATE: ("DE06.01.014.00", "元信息公开时间"),
    shared.SEARCH_SOFTWARE: ("DE08.01.001.00", "数据库搜索软件名称"),
    shared.SEARCH_SOFTWARE_VERSION: ("DE08.01.002.00", "数据库搜索软件版本"),
    shared.DATABASE: ("DE08.01.003.00", "搜索的数据库类型"),
    DATABASE_VERSION: ("DE08.01.004.00", "搜索的数据库版本"),
    DECOY_DATABASE: ("DE08.01.005.00", "诱饵数据库类型"),
    IDENTIFICATION_SOFTWARE: ("DE08.01.006.00", "肽段鉴定软件名称"),
    IDENTIFICATION_VERSION: ("DE08.01.007.00", "肽段鉴定软件版本"),
    IDENTIFICATION_PARAMETERS: ("DE08.01.008.00", "肽段鉴定软件参数"),
    QUANTIFICATION_SOFTWARE: ("DE08.01.009.00", "蛋白质定量软件名称"),
    QUANTIFICATION_VERSION: ("DE08.01.010.00", "蛋白质定量软件版本"),
    QUANTIFICATION_PARAMETERS: ("DE08.01.011.00", "蛋白质定量软件参数"),
}
