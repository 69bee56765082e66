"""HTAN's attributes: the fields that hold them, and the columns of its five manifests."""

import re
from dataclasses import dataclass
from functools import partial

from validators.standards import shared_fields as shared
from validators.standards.fields import NOT_APPLICABLE, Field, FieldType
from validators.study import Level

ID = "htan"
MANIFEST_FORMAT = "htan-manifest"
LEVEL_1, LEVEL_2, LEVEL_3, LEVEL_4 = RANKED_LEVELS = ("Level 1", "Level 2", "Level 3", "Level 4")
AUXILIARY = "Auxiliary File"
LEVELS = (*RANKED_LEVELS, AUXILIARY)

_PHASE_1 = r"HTA(?:[1-9]|1[0-6])_(?:EXT)?[0-9]+_[0-9]+"
_PHASE_2 = r"(?=.{1,50}$)HTA2[0-2][0-9]_(?:EXT[0-9]{1,18}|[0-9]{1,21})_"
FILE_ID_PATTERN = re.compile(rf"{_PHASE_1}|{_PHASE_2}D[0-9]{{1,20}}")
BIOSPECIMEN_ID_PATTERN = re.compile(rf"{_PHASE_1}|{_PHASE_2}B[0-9]{{1,20}}")

FILE_FORMATS = (
    *("7z", "ab1", "abf", "am", "avi", "bai", "bam", "bcf", "bed", "bed broadPeak", "bed gappedPeak"),
    *("bed narrowPeak", "bedgraph", "bedpe", "bgzip", "bigwig", "bpm", "cel", "cell am", "chp", "cloupe"),
    *("csv", "czi", "dat", "dcc", "DICOM", "doc", "dup", "excel", "fasta", "fastq", "fig", "flagstat", "gct"),
    *("gff3", "gtf", "gzip", "hdf5", "hic", "html", "hyperlink", "idat", "idx", "jpg", "json", "locs", "m"),
    *("maf", "md", "mex", "mov", "mpg", "msf", "mtx", "mzML", "OME-TIFF", "pdf", "pkc", "plink", "png"),
    *("powerpoint", "Python script", "pzfx", "R script", "raw", "rcc", "RData", "recal", "rmd", "sam", "sav"),
    *("scn", "sdf", "seg", "Sentrix descriptor file", "sf", "sif", "sqlite", "sra", "svg", "svs", "tagAlign"),
    *("tar", "tif", "tiff", "tranches", "tsv", "txt", "vcf", "wiggle", "xml", "zip"),
)
# Formats of spectra that HTAN's list lacks, though its own description of Level 1 names several of them.
UNLISTED_FORMATS = (
    *("mzXML", "mzData", "mz5", "mzMLb", "imzML", "dta", "ms1", "ms2", "mgf", "pkl", "cdf"),
    *("wiff", "wiff2", "d", "yep", "lcd", "run"),
)

# An id of another form is only a warning in HTAN's model, so any text is let in.
_id = partial(Field, pattern=r"[^,;]+", section="HTAN")
_ids = partial(_id, multiple=True, commas=True, max_length=30_000)
BIOSPECIMEN_IDS = _ids(
    Level.SAMPLE,
    "htan_biospecimen_ids",
    "HTAN biospecimen id",
    help="Such as HTA4_7_101 or HTA209_1_B12; several with commas between them.",
    example="HTA4_7_101",
)

_file = partial(Field, Level.FILE, section="HTAN")
FILE_LEVEL = _file(
    "htan_level",
    "HTAN level",
    FieldType.CHOICE,
    "1: raw spectra, 2: spectrum matches, 3: peptide groups, 4: protein abundance. Spectra are Level 1.",
    choices=LEVELS,
    aliases={
        **{level[-1]: level for level in RANKED_LEVELS},
        **{f"Mass Spectrometry {level}": level for level in LEVELS},
        "Auxiliary": AUXILIARY,
    },
)
FILE_ID = _id(
    Level.FILE,
    "htan_file_id",
    "HTAN file id",
    help="Such as HTA4_7_2001 or HTA209_1_D12.",
    example="HTA4_7_2001",
)
PARENT_FILE_IDS = _ids(
    Level.FILE,
    "htan_parent_file_ids",
    "HTAN parent file ids",
    help="If empty, those of the files that it is derived from.",
    example="HTA4_7_2001",
)
PARENT_BIOSPECIMEN_IDS = _ids(
    Level.FILE,
    "htan_parent_biospecimen_ids",
    "HTAN parent biospecimen ids",
    help="If empty, those of its samples, or of its parent files.",
    example="HTA4_7_101",
)
FILE_FORMAT = _file(
    "htan_file_format",
    "HTAN file format",
    FieldType.CHOICE,
    "If empty, it is told from the file.",
    choices=(*FILE_FORMATS, *UNLISTED_FORMATS),
)
ASSAY_CATEGORY = _file("assay_category", "MS assay category", help="The type of mass spectrometry.")
AUXILIARY_FILE = _file(
    "htan_auxiliary_file",
    "Auxiliary file in Synapse",
    help="The Synapse id of the software's parameter file.",
    multiple=True,
    commas=True,
    pattern=r"(?:https://\S+[:/])?(syn[0-9]+(?:\.[0-9]+)?)",
    letter_case=str.lower,
    example="syn12345",
)

_assay = partial(Field, Level.METHOD, section=shared.INSTRUMENT.section)
ASSAY_TYPE = _assay("assay_type", "Assay type", FieldType.CHOICE, choices=("LC-MS", "MS", "TMT", "LC-MS/MS"))
ANALYTE_TYPE = _assay(
    "analyte_type",
    "Analyte type",
    FieldType.CHOICE,
    choices=(
        *("protein", "metabolite", "lipid", "Plasma", "PBMCs", "Serum Analyte"),
        *("PBMCs or Plasma or Serum Analyte", "Tissue Block Analyte", "Tissue Section Analyte"),
        *("DNA Analyte", "cfDNA Analyte", "cDNA Libraries Analyte", "RNA Analyte", "Total RNA Analyte"),
    ),
)
TARGETED = _assay("targeted", "Targeted", FieldType.CHOICE, choices=("Targeted", "Untargeted"))
SCAN_MODE = _assay("scan_mode", "Scan mode", FieldType.CHOICE, choices=("MS", "MS/MS", "MS3", "other"))
PROTOCOL_LINK = _assay("protocol_link", "Protocol link", help="A protocols.io id, or a DOI link.")
INSTRUMENT_METADATA = _assay(
    "instrument_metadata_file", "Instrument metadata file", help="A path or id in Synapse."
)

_lc = partial(Field, Level.METHOD, section="Liquid chromatography")
_lc_number = partial(
    _lc, type=FieldType.NUMBER, words=(NOT_APPLICABLE,), aliases=dict.fromkeys(("NA", "none"), NOT_APPLICABLE)
)
LC_INSTRUMENT = _lc("lc_instrument", "LC instrument", help="Vendor and model, or “not applicable”.")
LC_COLUMN = _lc("lc_column", "LC column", help="Vendor and model, or “Pulled tip capillary”.")
LC_RESIN = _lc("lc_resin", "LC resin", help="Vendor, particle size and pore size.")
LC_LENGTH = _lc_number("lc_length", "LC column length", unit="cm")
LC_TEMPERATURE = _lc_number("lc_temperature", "LC temperature", unit="°C", minimum=-273)
LC_DIAMETER = _lc_number("lc_diameter", "LC column inner diameter", unit="µm")
LC_FLOW_RATE = _lc_number("lc_flow_rate", "LC flow rate", unit="nL/min")
LC_GRADIENT = _lc("lc_gradient", "LC gradient", help="Such as 5-30% B in 90 min.", max_length=2_000)
LC_PHASE_A = _lc("lc_mobile_phase_a", "LC mobile phase A")
LC_PHASE_B = _lc("lc_mobile_phase_b", "LC mobile phase B")


@dataclass(frozen=True, slots=True)
class Column:
    header: str
    field: Field
    required: bool = True
    # Where HTAN allows fewer values than the field does. Any other is written as "Other", if that is one.
    valid_values: tuple[str, ...] = ()


COMPONENT = Column("Component", FILE_LEVEL)
FILENAME = Column("Filename", shared.FILE_PATH)
FORMAT = Column("File Format", FILE_FORMAT)
OWN_ID = Column("HTAN Data File ID", FILE_ID)
PARENT_BIOSPECIMENS = Column("HTAN Parent Biospecimen ID", PARENT_BIOSPECIMEN_IDS)
PARENT_FILES = Column("HTAN Parent Data File ID", PARENT_FILE_IDS)
PROTOCOL = Column("Protocol Link", PROTOCOL_LINK)
POLARITY = Column("Polarity", shared.POLARITY, valid_values=("positive", "negative"))

_LEVEL_1_COLUMNS = (
    *(COMPONENT, FILENAME, FORMAT, PARENT_BIOSPECIMENS, OWN_ID),
    Column("MS Batch ID", shared.BATCH),
    Column("MS-based Assay Type", ASSAY_TYPE),
    Column("Analyte Type", ANALYTE_TYPE),
    Column("MS-based Targeted", TARGETED),
    Column("MS Instrument Vendor and Model", shared.INSTRUMENT),
    Column(
        "MS Source", shared.ION_SOURCE, valid_values=("MALDI", "MALDI-2", "DESI", "SIMS", "nESI", "Other")
    ),
    POLARITY,
    Column("Mass Range Low Value", shared.MZ_LOW),
    Column("Mass Range High Value", shared.MZ_HIGH),
    Column("Data Collection Mode", shared.ACQUISITION, valid_values=("DDA", "DIA", "Other")),
    Column("MS Scan Mode", SCAN_MODE),
    Column("MS Labeling", shared.LABELLING),
    PROTOCOL,
    Column("LC Instrument Vendor and Model", LC_INSTRUMENT),
    Column("LC Column Vendor and Model", LC_COLUMN),
    Column("LC Resin", LC_RESIN),
    Column("LC Length Value", LC_LENGTH),
    Column("LC Temp Value", LC_TEMPERATURE),
    Column("LC ID Value", LC_DIAMETER),
    Column("LC Flow Rate", LC_FLOW_RATE),
    Column("LC Gradient", LC_GRADIENT),
    Column("LC Mobile Phase A", LC_PHASE_A),
    Column("LC Mobile Phase B", LC_PHASE_B),
    Column("Software and Version", shared.ACQUISITION_SOFTWARE),
    Column("MS Instrument Metadata File", INSTRUMENT_METADATA, required=False),
)
_PROCESSED_COLUMNS = (
    *(COMPONENT, FILENAME, FORMAT, OWN_ID, PARENT_BIOSPECIMENS, PARENT_FILES),
    Column("MS Assay Category", ASSAY_CATEGORY),
    Column("Software and Version", shared.FILE_SOFTWARE),
    Column("Mass Spectrometry Auxiliary File", AUXILIARY_FILE, required=False),
)
# Each manifest's columns, in the order of HTAN's model.
COLUMNS: dict[str, tuple[Column, ...]] = {
    LEVEL_1: _LEVEL_1_COLUMNS,
    **dict.fromkeys((LEVEL_2, LEVEL_3, LEVEL_4), _PROCESSED_COLUMNS),
    AUXILIARY: (COMPONENT, FILENAME, FORMAT, PARENT_FILES, OWN_ID),
}


def component_of(level: str) -> str:
    return "MassSpectrometry" + level.replace(" ", "")
