"""The types of data that the guidelines tell apart, and the fields that only they ask for."""

from enum import StrEnum
from functools import partial

from validators.formats import SPECTRA_KINDS, Kind
from validators.standards.definition import Case
from validators.standards.fields import Field, FieldType, split_values
from validators.study import Level

ID = "proteomexchange"
COMPLETE, PARTIAL = "complete", "partial"


class DataType(StrEnum):
    TANDEM = "MS/MS"
    SRM = "SRM"
    FINGERPRINTS = "Peptide mass fingerprints"
    MS1_MAPPING = "MS1 mapping"
    IMAGING = "Imaging MS"
    GELS = "Gel images"
    IMMUNOHISTOCHEMISTRY = "Immunohistochemistry"
    INTERACTIONS = "Molecular interactions"
    GENOMICS = "Genomics"


WITH_RESULTS = {DataType.TANDEM, DataType.SRM, DataType.FINGERPRINTS}
SPECTROMETRY = {*WITH_RESULTS, DataType.MS1_MAPPING, DataType.IMAGING}
_BY_ACQUISITION = {"SRM": DataType.SRM, "MS1": DataType.MS1_MAPPING, "imaging": DataType.IMAGING}

_own = partial(Field, Level.PROJECT, section="ProteomeXchange")
_accessions = partial(_own, multiple=True, commas=True)
DATA_TYPES = _own(
    "data_types",
    "Data types",
    FieldType.CHOICE,
    "If empty, they are told from the files.",
    choices=tuple(data_type.value for data_type in DataType),
    multiple=True,
    commas=True,
    aliases={"PMF": DataType.FINGERPRINTS.value, "IHC": DataType.IMMUNOHISTOCHEMISTRY.value},
)
INTENDED_TYPE = _own(
    "submission_type",
    "Intended submission type",
    FieldType.CHOICE,
    "Choose “complete” to be stopped if the files would make only a partial submission.",
    choices=(COMPLETE, PARTIAL),
)
HPP_CLAIM = _own(
    "hpp_claim",
    "Human Proteome Project claim",
    FieldType.CHOICE,
    "Whether the data supports a claimed contribution to the Human Proteome Project.",
    choices=("yes", "no"),
    aliases={"true": "yes", "false": "no"},
)
PXD = _own(
    "pxd",
    "PXD accession",
    help="If a partner repository has issued one.",
    pattern=r"R?PXD\d{6}",
    example="PXD000001",
)
IMEX_IDS = _accessions("imex_ids", "IMEx ids", pattern=r"IM-\d+(?:-\d+)?", example="IM-12345")
GENOMICS_ACCESSIONS = _accessions(
    "genomics_accessions",
    "Genomics accessions",
    help="From SRA, GEO or ArrayExpress.",
    pattern=r"[SED]R[APRSXZ]\d{6,}|PRJ[EDN][A-Z]\d+|G(?:SE|SM|DS)\d+|E-[A-Z]{4}-\d+",
    example="SRP123456, GSE12345 or E-MTAB-1234",
)


def data_types(case: Case) -> set[DataType]:
    """Those that are stated, and those that the files show."""
    types = {DataType(name) for name in split_values(case.stated(DATA_TYPES))}
    if not types & SPECTROMETRY:
        facts = (file.inspection.facts for file in case.of_kind(*SPECTRA_KINDS))
        types |= {_BY_ACQUISITION.get(fact.get("acquisition", ""), DataType.TANDEM) for fact in facts}
    if case.of_kind(Kind.INTERACTIONS):
        types.add(DataType.INTERACTIONS)
    if case.of_kind(Kind.TRANSITIONS) and types == {DataType.TANDEM} and not case.stated(DATA_TYPES):
        return {DataType.SRM}  # closed formats do not show how they were acquired
    return types or {DataType.TANDEM}
