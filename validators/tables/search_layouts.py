"""The tables that search engines write, told apart by their columns. Light to import."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from validators.signatures import Head
from validators.tables.headers import Header, has_header

PARQUET_MAGIC = b"PAR1"
# In Parquet's footer, a column's name follows a field tag and the name's length.
_PARQUET_NAME = re.compile(rb"\x18[\x01-\x7f]([A-Za-z][\w.]*)(?=[\x00\x15\x25\x4c\x6c])")


@dataclass(frozen=True, slots=True)
class Layout:
    """One of an engine's tables. Apart from the `signature`, any column named here may be absent."""

    format: str
    name: str
    signature: tuple[str, ...]
    numbers: tuple[str, ...] = ()  # columns whose cells must be numbers
    proteins: tuple[str, ...] = ()  # the first of these that is there lists a row's proteins
    intensities: tuple[str, ...] = ()  # patterns that capture a sample's name; the first with a match counts
    last_filled: str = ""  # rows may stop after this column; by default they run to the header's end
    one_of: tuple[str, ...] = ()  # needed besides, where people's own tables may have the signature too
    none_of: tuple[str, ...] = ()  # columns of another program that passes the signature on
    not_data: tuple[str, ...] = ()  # as in `Shape`
    has_totals: bool = False  # a row of them is the engine's own, and not added in a spreadsheet
    infers_proteins: bool = False  # only then do its decoys say anything of the proteins' FDR
    spills: bool = False  # further proteins or peptides run on into cells past the header's end

    def fits(self, header: Header) -> bool:
        if not header.has(*self.signature) or header.find(*self.none_of) is not None:
            return False
        return not self.one_of or header.find(*self.one_of) is not None


SOFTWARE = {
    "maxquant": "MaxQuant",
    "fragpipe": "FragPipe",
    "diann": "DIA-NN",
    "sage": "Sage",
    "percolator": "Percolator",
    "crux": "Crux",
    "omssa-csv": "OMSSA",
    "spectrast": "SpectraST",
}

_MAXQUANT_SAMPLES = (
    "LFQ intensity (.+)",
    r"Reporter intensity corrected (\d+ .+)",
    r"Reporter intensity corrected (\d+)",
    "Intensity ([LMH] .+)",  # SILAC, whose other columns are sums of these
    "Intensity ([LMH])",
    "Intensity (?!.*___)(.+)",
    "(Intensity)",
)
_FRAGPIPE_SAMPLES = (
    "(.+) MaxLFQ Intensity",
    "(.+?)(?<!Unique)(?<!Total)(?<!Razor) Intensity",
    "((?:Razor )?Intensity)",
)
_DIANN_SAMPLES = (r"(?:.*[/\\])?([^/\\]+)\.(?:raw|d|mzml|wiff|dia)",)

MAXQUANT_MSMS = Layout(
    "maxquant",
    "msms",
    ("Raw file", "Scan number", "Modified sequence", "Proteins", "Mass error [ppm]"),
    (
        "Scan number",
        "Labeling state",
        "Charge",
        "m/z",
        "Mass",
        "Mass error [ppm]",
        "Retention time",
        "PEP",
        "Score",
    ),
    ("Proteins",),
    last_filled="id",
)
MAXQUANT_EVIDENCE = Layout(
    "maxquant",
    "evidence",
    ("Raw file", "Modified sequence", "Leading proteins"),
    (
        "MS/MS scan number",
        "MS/MS m/z",
        "Charge",
        "m/z",
        "Mass error [ppm]",
        "Retention time",
        "PEP",
        "Score",
        "Intensity",
    ),
    ("Leading proteins",),
    last_filled="id",
)
FRAGPIPE_PSM = Layout(
    "fragpipe",
    "psm",
    ("Spectrum", "Spectrum File", "Peptide"),
    ("Charge", "Retention", "Observed M/Z", "Calculated M/Z", "Delta Mass", "Hyperscore", "Intensity"),
    ("Protein",),
    last_filled="Protein",
)
DIANN_REPORT = Layout(
    "diann",
    "report",
    ("Run", "Protein.Group", "Precursor.Id"),
    ("Precursor.Charge", "Precursor.Quantity", "Q.Value", "RT", "PG.MaxLFQ", "Decoy"),
    ("Protein.Group",),
)
SAGE_RESULTS = Layout(
    "sage",
    "results",
    ("num_proteins", "peptide", "filename", "scannr"),
    ("rank", "label", "expmass", "calcmass", "charge", "hyperscore", "rt", "spectrum_q", "protein_q"),
    ("proteins",),
    infers_proteins=True,
)
CRUX_MATCHES = Layout(
    "crux",
    "matches",
    ("scan", "spectrum precursor m/z"),
    ("charge", "spectrum precursor m/z", "peptide mass", "xcorr score", "xcorr rank"),
    ("protein id",),
    last_filled="protein id",
)

# The first that fits is taken, so the more particular come first.
LAYOUTS = (
    MAXQUANT_EVIDENCE,
    MAXQUANT_MSMS,
    Layout(
        "maxquant",
        "proteinGroups",
        ("Majority protein IDs",),
        ("Peptides", "Q-value", "Score", "Intensity"),
        ("Majority protein IDs",),
        _MAXQUANT_SAMPLES,
        last_filled="id",
        infers_proteins=True,
    ),
    *(
        Layout(
            "maxquant", name, signature, ("PEP", "Score"), ("Proteins",), _MAXQUANT_SAMPLES, last_filled="id"
        )
        for name, signature in (
            ("peptides", ("N-term cleavage window",)),
            ("sites", ("Positions within proteins", "Localization prob")),
            ("modificationSpecificPeptides", ("Mass Fractional Part", "Protein Groups")),
        )
    ),
    Layout(
        "maxquant",
        "scans",
        ("Raw file", "Scan number"),
        ("Scan number", "Retention time"),
        last_filled="Scan number",
    ),
    Layout(
        "maxquant", "summary", ("Raw file", "MS/MS submitted"), last_filled="MS/MS submitted", has_totals=True
    ),
    Layout(
        "maxquant",
        "features",
        ("Raw file", "Number of isotopic peaks"),
        ("m/z",),
        last_filled="Number of isotopic peaks",
    ),
    Layout(
        "maxquant", "evidence, in part", ("Raw file", "Modified sequence"), last_filled="Modified sequence"
    ),
    FRAGPIPE_PSM,
    Layout(
        "fragpipe",
        "summary",
        ("Protein ID", "Entry Name"),
        ("Protein Probability", "Probability", "Spectral Count", "Combined Spectral Count"),
        ("Protein",),
        _FRAGPIPE_SAMPLES,
        last_filled="Entry Name",
        one_of=(
            *("Protein Probability", "Protein Existence", "Protein Description", "Mapped Proteins"),
            *("Probability", "Spectral Count", "Peptide Sequence", "ReferenceIntensity"),
        ),
    ),
    Layout(
        "fragpipe",
        "peptide summary",
        ("Protein ID", "Charge States", "Assigned Modifications"),
        ("Probability",),
        ("Protein",),
        _FRAGPIPE_SAMPLES,
        last_filled="Protein ID",
    ),
    DIANN_REPORT,
    Layout("diann", "report, in part", ("File.Name", "Run", "Protein.Group"), proteins=("Protein.Group",)),
    Layout(
        "diann",
        "matrix",
        ("Protein.Group", "Protein.Names", "Genes"),
        proteins=("Protein.Group",),
        intensities=_DIANN_SAMPLES,
        last_filled="Genes",
    ),
    Layout("diann", "statistics", ("File.Name", "Precursors.Identified"), ("Precursors.Identified",)),
    Layout(
        "diann",
        "gene matrix",
        ("Genes", "N.Sequences", "N.Proteotypic.Sequences"),
        intensities=_DIANN_SAMPLES,
        last_filled="Genes",
    ),
    SAGE_RESULTS,
    Layout(
        "sage",
        "lfq",
        ("peptide", "proteins", "q_value", "spectral_angle"),
        ("q_value", "score", "spectral_angle"),
        ("proteins",),
        (r"(.+?)\.(?:mzml|d|raw|mgf)(?:\.gz)?",),
    ),
    Layout("sage", "tmt", ("filename", "scannr", "ion_injection_time"), intensities=(r"(tmt_\d+)",)),
    CRUX_MATCHES,
    Layout(
        "percolator",
        "input",
        ("SpecId", "Label"),
        ("Label", "ScanNr", "ExpMass"),
        ("Proteins",),
        none_of=("mokapot q-value",),
        not_data=("defaultdirection",),
        spills=True,
    ),
    Layout(
        "percolator",
        "matches",
        ("PSMId", "q-value"),
        ("score", "q-value", "posterior_error_prob"),
        ("proteinIds",),
        spills=True,
    ),
    Layout(
        "percolator",
        "proteins",
        ("ProteinId", "q-value", "posterior_error_prob"),
        ("q-value", "posterior_error_prob"),
        ("ProteinId",),
        last_filled="posterior_error_prob",
        infers_proteins=True,
        spills=True,
    ),
    Layout(
        "omssa-csv",
        "hits",
        ("Spectrum number", "Filename/id"),
        ("Spectrum number", "E-value", "Mass", "Charge", "P-value"),
        ("Defline", "Accession"),
    ),
    Layout(
        "spectrast",
        "hits",
        ("### Query", "Rk", "Dot"),
        ("Rk", "Dot", "Delta", "Fval"),
        ("Proteins",),
        last_filled="ID",
    ),
)


def layout_of(header: Header) -> Layout | None:
    return next((layout for layout in LAYOUTS if layout.fits(header)), None)


def written_by(format_id: str) -> Callable[[Head], bool]:
    def fits(header: Header) -> bool:
        layout = layout_of(header)
        return layout is not None and layout.format == format_id

    in_text = has_header(fits)
    return lambda head: fits(_parquet_header(head)) if head.data.startswith(PARQUET_MAGIC) else in_text(head)


def is_maxquant(head: Head) -> bool:
    if head.xml_root:
        return head.xml_root == "MaxQuantParams"
    return is_maxquant_parameters(head.text) or written_by("maxquant")(head)


def is_maxquant_parameters(text: str) -> bool:
    return text.startswith("Parameter\tValue\nVersion\t") and "\nPSM FDR\t" in text


def _parquet_header(head: Head) -> Header:
    """Good enough to recognise by, and spares importing pyarrow."""
    tail = head.tail
    footer = tail[-8 - int.from_bytes(tail[-8:-4], "little") :] if tail.endswith(PARQUET_MAGIC) else b""
    return Header(tuple(dict.fromkeys(name.decode() for name in _PARQUET_NAME.findall(footer))))
