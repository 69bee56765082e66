"""A file's metrics as HUPO-PSI mzQC 1.0. Only those that PSI-MS has a term for are written."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from importlib.metadata import version
from typing import Any

from validators.checked import CheckedFile

Json = dict[str, Any]
Term = tuple[str, str]

# PSI-MS carries the units too. Listing their own ontology as well makes them ambiguous to PSI's validator.
VOCABULARIES = [
    {
        "name": "Proteomics Standards Initiative Mass Spectrometry Ontology",
        "uri": "https://github.com/HUPO-PSI/psi-ms-CV/releases/download/v4.1.258/psi-ms.obo",
        "version": "4.1.258",
    },
]
COUNT, SECOND = ("UO:0000189", "count unit"), ("UO:0000010", "second")
INTENSITY = ("MS:1000043", "intensity unit")
CHARGE_COLUMN, FRACTION_COLUMN = "MS:1000041", "UO:0000191"
# By the name of a summary's metric or of a file's fact: its term and its unit.
METRICS: dict[str, tuple[Term, Term | None]] = {
    "ms1_spectra": (("MS:4000059", "number of MS1 spectra"), COUNT),
    "ms2_spectra": (("MS:4000060", "number of MS2 spectra"), COUNT),
    "chromatograms": (("MS:4000071", "number of chromatograms"), COUNT),
    "duration_seconds": (("MS:4000067", "MS run duration"), SECOND),
    "time_range_seconds": (("MS:4000070", "retention time acquisition range"), SECOND),
    "ms1_intensity": (("MS:4000029", "area under TIC in MS1"), None),
    "max_base_peak_intensity": (("MS:4000202", "base peak intensity maximum"), INTENSITY),
    "charge_fractions": (("MS:4000063", "MS2 known precursor charges fractions"), None),
    "targets": (("MS:1003251", "count of identified spectra"), COUNT),
}
OTHER_SPECTRA = ("MS:1000560", "mass spectrometer file format")
OTHER_RESULTS = ("MS:1002130", "identification file format")
FILE_FORMATS = {
    "mzml": ("MS:1000584", "mzML format"),
    "mzxml": ("MS:1000566", "ISB mzXML format"),
    "mzdata": ("MS:1000564", "PSI mzData format"),
    "mzmlb": ("MS:1002838", "mzMLb format"),
    "mz5": ("MS:1001881", "mz5 format"),
    "imzml": ("MS:1003611", "imzML format"),
    "andi-cdf": ("MS:1002441", "Andi-MS format"),
    "mgf": ("MS:1001062", "Mascot MGF format"),
    "ms1": ("MS:1002597", "MS1 format"),
    "ms2": ("MS:1001466", "MS2 format"),
    "pkl": ("MS:1000565", "Micromass PKL format"),
    "dta": ("MS:1000613", "DTA format"),
    "thermo-raw": ("MS:1000563", "Thermo RAW format"),
    "sciex-wiff": ("MS:1000562", "ABI WIFF format"),
    "waters-raw": ("MS:1000526", "Waters raw format"),
    "agilent-d": ("MS:1001509", "Agilent MassHunter format"),
    "mzidentml": ("MS:1002073", "mzIdentML format"),
    "mztab": ("MS:1002601", "mzTab"),
    "pepxml": ("MS:1001421", "pepXML format"),
    "pride-xml": ("MS:1002600", "PRIDE XML"),
}
SOFTWARE = ("MS:1000799", "custom unreleased software tool")


def run_quality(file: CheckedFile, qc: Mapping[str, Any], *, url: str, portal_url: str) -> Json | None:
    """None for a file that has no such metrics."""
    metrics = list(_metrics(_values(file, qc)))
    if not metrics:
        return None
    file_format = FILE_FORMATS.get(
        file.inspection.format, OTHER_RESULTS if "targets" in qc else OTHER_SPECTRA
    )
    software = {**_term(SOFTWARE), "value": "IonDock", "version": version("iondock"), "uri": portal_url}
    return {
        "metadata": {
            "label": file.path,
            "inputFiles": [{"name": file.path, "location": url, "fileFormat": _term(file_format)}],
            "analysisSoftware": [software],
        },
        "qualityMetrics": metrics,
    }


def mzqc_document(qualities: Sequence[Json], *, created: datetime) -> Json:
    return {
        "mzQC": {
            "version": "1.0.0",
            "creationDate": created.isoformat(timespec="seconds"),
            "runQualities": list(qualities),
            "controlledVocabularies": VOCABULARIES,
        }
    }


def _values(file: CheckedFile, qc: Mapping[str, Any]) -> Json:
    if "targets" in qc:
        return {"targets": qc["targets"]}
    if "metrics" not in qc:
        return {}
    values = {**file.inspection.facts, **qc["metrics"]}
    if values["ms1_spectra"]:
        values["ms1_intensity"] = values.get("total_intensity")
    elif values["spectra"] and not values["ms2_spectra"]:  # the format does not tell the levels
        del values["ms1_spectra"], values["ms2_spectra"]
    known = {int(z): count for z, count in qc.get("precursor_charges", {}).items() if z != "unknown"}
    if known:
        fractions = [round(count / sum(known.values()), 6) for count in known.values()]
        values["charge_fractions"] = {CHARGE_COLUMN: list(known), FRACTION_COLUMN: fractions}
    return values


def _metrics(values: Json) -> Iterator[Json]:
    for name, (term, unit) in METRICS.items():
        if values.get(name) is not None:
            yield {**_term(term), "value": values[name], **({"unit": _term(unit)} if unit else {})}


def _term(term: Term) -> Json:
    return {"accession": term[0], "name": term[1]}
