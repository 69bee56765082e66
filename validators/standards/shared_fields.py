"""The fields that several standards and the exports share. Each is stored once."""

from functools import partial
from typing import Any

from validators.standards.fields import NOT_APPLICABLE, Field, FieldType
from validators.study import Level

LONG = 20_000
NONE = "none"
LABEL_FREE = "Label_free"
MAY_NOT_APPLY: dict[str, Any] = {"words": (NOT_APPLICABLE,), "aliases": {"NA": NOT_APPLICABLE}}

_about = partial(Field, Level.PROJECT, section="About the study")
KEYWORDS = _about("keywords", "Keywords", help="Separate them with commas.", multiple=True, commas=True)
SAMPLE_PROTOCOL = _about(
    "sample_protocol",
    "Sample processing protocol",
    FieldType.LONG_TEXT,
    "How the samples were prepared and measured. The methods section of the paper will do.",
    max_length=LONG,
)
DATA_PROTOCOL = _about(
    "data_protocol",
    "Data processing protocol",
    FieldType.LONG_TEXT,
    "The software, settings and thresholds that turned spectra into results.",
    max_length=LONG,
)

_publication = partial(Field, Level.PROJECT, section="Publication")
PUBMED_IDS = _publication(
    "pubmed_ids",
    "PubMed ids",
    multiple=True,
    commas=True,
    pattern=r"(?:PMID:? ?)?(\d{1,9})",
    example="12345678",
)
PUBLICATION_DOI = _publication(
    "publication_doi",
    "Publication DOI",
    pattern=r"(?:doi: ?|https?://(?:dx\.)?doi\.org/)?(10\.\d{4,9}/\S+)",
    letter_case=str.lower,
    example="10.1234/abcd",
)
PUBLICATION_REFERENCE = _publication(
    "publication_reference", "Publication reference", help="As in a list of references.", max_length=2_000
)

_submitter = partial(Field, Level.PROJECT, section="Submitter")
SUBMITTER_NAME = _submitter("submitter_name", "Submitter name")
SUBMITTER_EMAIL = _submitter("submitter_email", "Submitter e-mail", FieldType.EMAIL, private=True)
SUBMITTER_ORGANISATION = _submitter("submitter_organisation", "Submitter organisation")

_lab_head = partial(Field, Level.PROJECT, section="Head of the laboratory")
LAB_HEAD_NAME = _lab_head("lab_head_name", "Lab head name")
LAB_HEAD_EMAIL = _lab_head("lab_head_email", "Lab head e-mail", FieldType.EMAIL, private=True)
LAB_HEAD_ORGANISATION = _lab_head("lab_head_organisation", "Lab head organisation")

_sample_term = partial(Field, Level.SAMPLE, type=FieldType.TERM, max_length=255)
TISSUE = _sample_term(
    "tissue", "Tissue", help="The organ, tissue or fluid.", vocabulary="tissue", **MAY_NOT_APPLY
)
CELL_TYPE = _sample_term("cell_type", "Cell type", vocabulary="cell_type", **MAY_NOT_APPLY)
DISEASE = _sample_term(
    "disease", "Disease", help="Write “normal” if there is none.", vocabulary="disease", **MAY_NOT_APPLY
)
BIOLOGICAL_REPLICATE = Field(Level.SAMPLE, "biological_replicate", "Biological replicate", FieldType.INTEGER)
SEX = Field(Level.SAMPLE, "sex", "Sex")
AGE = Field(Level.SAMPLE, "age", "Age", help="Such as 45Y, 8W or 40Y-50Y.")
CONDITION = Field(Level.SAMPLE, "condition", "Condition", help="The group that the study compares it in.")

_preparation = partial(Field, Level.METHOD, section="Sample preparation")
EXPERIMENT_TYPE = _preparation(
    "experiment_type",
    "Experiment type",
    FieldType.CHOICE,
    choices=(
        "Top-down proteomics",
        "Shotgun proteomics",
        "Gel-based proteomics",
        "Cross-link (CX-MX)",
        "Affinity purification (AP-MS)",
        "SRM/MRM",
        "SWATH MS (Data-independent acquisition)",
        "MSE (Data-independent acquisition)",
        "HDMSE (Data-independent acquisition)",
        "PAcIFIC (Data-independent acquisition)",
        "All-ion fragmentation (Data-independent acquisition)",
        "MS imaging",
        "Other",
    ),
    coded=True,
    aliases={
        "Top-down": "Top-down proteomics",
        **dict.fromkeys(("Shotgun", "Bottom-up", "Bottom-up proteomics"), "Shotgun proteomics"),
        "Gel-based": "Gel-based proteomics",
        **dict.fromkeys(
            ("Cross-link", "CX-MX", "CX-MS", "XL-MS", "Cross-link (CX-MS)", "Cross-link (XL-MS)"),
            "Cross-link (CX-MX)",
        ),
        **dict.fromkeys(("Affinity purification", "AP-MS"), "Affinity purification (AP-MS)"),
        **dict.fromkeys(("SRM", "MRM"), "SRM/MRM"),
        "SWATH": "SWATH MS (Data-independent acquisition)",
        **{
            name: f"{name} (Data-independent acquisition)"
            for name in ("SWATH MS", "MSE", "HDMSE", "PAcIFIC", "All-ion fragmentation")
        },
    },
)
ENZYME = _preparation(
    "enzyme",
    "Enzyme",
    FieldType.TERM,
    "What the proteins were digested with.",
    vocabulary="enzyme",
    multiple=True,
    **MAY_NOT_APPLY,
)
LABELLING = _preparation("labelling", "Labelling", help="The reagent, such as TMT 10-plex, or “none”.")
QUANTIFICATION_METHOD = _preparation(
    "quantification_method",
    "Quantification method",
    FieldType.CHOICE,
    choices=("iTRAQ", LABEL_FREE, "MRM", "SILAC", "SWATH", "TMT", "Other"),
    coded=True,
    aliases={"LFQ": LABEL_FREE, "SRM": "MRM"},
)

_acquisition = partial(Field, Level.METHOD, section="Mass spectrometry")
INSTRUMENT = _acquisition(
    "instrument", "Instrument", FieldType.TERM, "The model, such as Q Exactive HF.", vocabulary="instrument"
)
ION_SOURCE = _acquisition(
    "ion_source",
    "Ion source",
    FieldType.CHOICE,
    choices=("nESI", "ESI", "MALDI", "MALDI-2", "DESI", "SIMS", "APCI", "EI", "CI", "Other"),
    aliases={
        **dict.fromkeys(("nanoelectrospray", "nanospray", "nanoESI", "NSI"), "nESI"),
        **dict.fromkeys(("electrospray ionization", "electrospray", "microelectrospray", "HESI"), "ESI"),
        "matrix-assisted laser desorption ionization": "MALDI",
        "atmospheric pressure matrix-assisted laser desorption ionization": "MALDI",
        "desorption electrospray ionization": "DESI",
        "atmospheric pressure chemical ionization": "APCI",
        **dict.fromkeys(("electron ionization", "electron impact"), "EI"),
        "chemical ionization": "CI",
    },
)
POLARITY = _acquisition("polarity", "Polarity", FieldType.CHOICE, choices=("positive", "negative", "both"))
MZ_LOW = _acquisition("mz_low", "Scan range low", FieldType.NUMBER, "Of the survey scans.", unit="m/z")
MZ_HIGH = _acquisition("mz_high", "Scan range high", FieldType.NUMBER, "Of the survey scans.", unit="m/z")
ACQUISITION = _acquisition(
    "acquisition",
    "Acquisition mode",
    FieldType.CHOICE,
    choices=("DDA", "DIA", "SRM", "PRM", "MS1", "imaging", "Other"),
    aliases={
        "data-dependent acquisition": "DDA",
        **dict.fromkeys(("data-independent acquisition", "SWATH", "SWATH MS", "diaPASEF"), "DIA"),
        **dict.fromkeys(("selected reaction monitoring", "MRM", "SRM/MRM"), "SRM"),
        "parallel reaction monitoring": "PRM",
    },
)
ACQUISITION_SOFTWARE = _acquisition(
    "acquisition_software", "Acquisition software", help="Name and version, such as Xcalibur 4.1."
)

_analysis = partial(Field, Level.METHOD, section="Data analysis")
_modifications = partial(
    _analysis, type=FieldType.TERM, vocabulary="modification", multiple=True, max_length=5_000
)
MODIFICATIONS = _modifications(
    "modifications",
    "Modifications",
    help="All that were searched for, such as Oxidation (M); Phospho (STY), or “none”.",
    words=(NONE,),
)
FIXED_MODIFICATIONS = _modifications(
    "fixed_modifications", "Fixed modifications", help="Those of the modifications that were fixed."
)
SEARCH_SOFTWARE = _analysis("search_software", "Search software", help="Its name, without the version.")
SEARCH_SOFTWARE_VERSION = _analysis("search_software_version", "Search software version")
SEARCH_PARAMETERS = _analysis(
    "search_parameters",
    "Search parameters",
    FieldType.LONG_TEXT,
    "Tolerances, missed cleavages, thresholds.",
    max_length=LONG,
)
DATABASE = _analysis("database", "Database", help="Such as UniProtKB/Swiss-Prot.")
PRECURSOR_TOLERANCE = _analysis("precursor_tolerance", "Precursor tolerance", help="Such as 10 ppm.")
FRAGMENT_TOLERANCE = _analysis("fragment_tolerance", "Fragment tolerance", help="Such as 0.02 Da.")

BATCH = Field(Level.RUN, "batch", "Batch", help="The same for samples that were run together.")
FILE_SOFTWARE = Field(
    Level.FILE, "software", "File software", help="Name and version of what wrote the file."
)

# Columns of sheets that tie records together. They are stored as links, not as values.
FILE_PATH = Field(Level.FILE, "path", "File", help="Its name, or its path as uploaded.", max_length=10_000)
DERIVED_FROM = Field(
    Level.FILE,
    "derived_from",
    "Derived from",
    help="The files that it was made from, with semicolons between them.",
    max_length=1_000_000,
)
POOL = Field(Level.SAMPLE, "pool", "Pool", help="The pooled sample that was measured.", max_length=255)
CHANNEL = Field(Level.SAMPLE, "channel", "Label channel", help="Such as TMT126.", max_length=100)

# Offered to every project, because the exports use them.
COMMON_FIELDS = (
    *(KEYWORDS, SAMPLE_PROTOCOL, DATA_PROTOCOL, PUBMED_IDS, PUBLICATION_DOI, PUBLICATION_REFERENCE),
    *(SUBMITTER_NAME, SUBMITTER_EMAIL, SUBMITTER_ORGANISATION),
    *(LAB_HEAD_NAME, LAB_HEAD_EMAIL, LAB_HEAD_ORGANISATION),
    *(TISSUE, CELL_TYPE, DISEASE, SEX, AGE, CONDITION, BIOLOGICAL_REPLICATE),
    *(EXPERIMENT_TYPE, ENZYME, LABELLING, QUANTIFICATION_METHOD),
    *(INSTRUMENT, ION_SOURCE, POLARITY, MZ_LOW, MZ_HIGH, ACQUISITION),
    *(MODIFICATIONS, FIXED_MODIFICATIONS, PRECURSOR_TOLERANCE, FRAGMENT_TOLERANCE),
)
