"""What ProteomeXchange asks of each type of data, and of a claim to the Human Proteome Project."""

from collections.abc import Mapping
from typing import Any

from validators.findings import Findings, Rule, Severity
from validators.formats import UNKNOWN_FORMAT, Kind
from validators.standards import shared_fields as shared
from validators.standards.basic import BASIC, NOT_A_POOL, check_raw_files_assigned, check_run
from validators.standards.definition import Case, Condition, Need, Requirement, Standard
from validators.standards.fields import Field
from validators.standards.proteomexchange.attributes import (
    COMPLETE,
    DATA_TYPES,
    GENOMICS_ACCESSIONS,
    HPP_CLAIM,
    ID,
    IMEX_IDS,
    INTENDED_TYPE,
    PARTIAL,
    PXD,
    SPECTROMETRY,
    WITH_RESULTS,
    DataType,
    data_types,
)
from validators.standards.proteomexchange.completeness import (
    CONVERTIBLE,
    check_completeness,
    completeness_of,
    software_outputs,
)

MAX_PROTEIN_FDR = 0.01
NO_RAW = Rule(
    "proteomexchange.no-raw-data",
    Severity.ERROR,
    "The project has no raw data.{peak_lists}",
    "Upload the instrument's own files, or a conversion to mzML that keeps every scan.",
    ID,
)
NO_RESULTS = Rule(
    "proteomexchange.no-results",
    Severity.ERROR,
    "The project has {value} data, but no results.{unread}",
    "Upload mzIdentML or mzTab for a complete submission, or the software's own output for a partial one.",
    ID,
)
NO_TRANSITIONS = Rule(
    "proteomexchange.no-transitions",
    Severity.WARNING,
    "The project has SRM data, but no list of transitions.",
    "Add one, as TraML. PASSEL, which takes ProteomeXchange's SRM data, asks for it.",
    ID,
)
NOT_MASCOT = Rule(
    "proteomexchange.fingerprints",
    Severity.WARNING,
    "The guidelines provide for peptide mass fingerprints that were analysed with Mascot, and none was.",
    "Add Mascot's output, or ask the repository whether it takes the results that you have.",
    ID,
)
NO_PXD_FOR_TYPE = Rule(
    "proteomexchange.no-pxd",
    Severity.WARNING,
    "{value} data gets no PXD accession by itself.",
    "It is kept here. For a PXD accession, submit it with the MS/MS or SRM data that it accompanies.",
    ID,
)
NO_IMAGING_DATA = Rule(
    "proteomexchange.no-imaging-data",
    Severity.ERROR,
    "Imaging data must be imzML or the instrument's own files, and the project has neither.",
    "Upload the imzML file with its .ibd, or the instrument's files.",
    ID,
)
NO_IMAGES = Rule(
    "proteomexchange.no-images",
    Severity.ERROR,
    "The data types include “{value}”, but the project has no image.",
    "Upload the images, or take that data type out.",
    ID,
)
CLAIM_LACKS_ACCESSION = Rule(
    "proteomexchange.claim-accession",
    Severity.WARNING,
    "The claim to the Human Proteome Project still needs its {value}.",
    "It must accompany the claim. Add it once the repository has issued it.",
    ID,
)
FDR_TOO_HIGH = Rule(
    "proteomexchange.protein-fdr",
    Severity.WARNING,
    "The protein FDR of {file} is about {value}, above the Human Proteome Project's 1%.",
    "Filter the results to 1% at the protein level, not only at that of peptides.",
    ID,
)


def check_required_files(case: Case, findings: Findings) -> None:
    if not case.as_submission:
        return
    types = case.shared(data_types)
    if types & {*SPECTROMETRY, DataType.GELS} and not case.of_kind(Kind.RAW):
        findings.add(NO_RAW, peak_lists=_about_peak_lists(case))
    if types & WITH_RESULTS and not software_outputs(case):
        findings.add(NO_RESULTS, value=" and ".join(sorted(types & WITH_RESULTS)), unread=_about_unread(case))
    elif types & SPECTROMETRY and case.of_kind(Kind.RAW):
        check_completeness(case, findings)


def check_data_types(case: Case, findings: Findings) -> None:
    types = case.shared(data_types) if case.as_submission else set()
    if DataType.SRM in types and not case.of_kind(Kind.TRANSITIONS):
        findings.add(NO_TRANSITIONS)
    if DataType.FINGERPRINTS in types and not any("mascot" in _software(case, path) for path in case.by_path):
        findings.add(NOT_MASCOT)
    if DataType.IMAGING in types and not _has_imaging_data(case):
        findings.add(NO_IMAGING_DATA)
    for pictures in sorted(types & {DataType.GELS, DataType.IMMUNOHISTOCHEMISTRY}):
        if not case.of_kind(Kind.IMAGE):
            findings.add(NO_IMAGES, case.at(DATA_TYPES, case.tree.study.project), value=pictures)
    for alone in sorted(types & {DataType.MS1_MAPPING, DataType.IMMUNOHISTOCHEMISTRY}):
        if not types & WITH_RESULTS:
            findings.add(NO_PXD_FOR_TYPE, value=alone)


def check_claim(case: Case, findings: Findings) -> None:
    if case.stated(HPP_CLAIM) != "yes":
        return
    if PXD in _missing_accessions(case):  # the others are required of every project
        findings.add(CLAIM_LACKS_ACCESSION, case.at(PXD, case.tree.study.project), value=PXD.label)
    for path, rate in _protein_fdrs(case).items():
        if rate > MAX_PROTEIN_FDR:
            findings.add(FDR_TOO_HIGH, {"file": path}, value=f"{rate:.2%}", file=path)


def conclude(case: Case) -> Mapping[str, Any]:
    steps = case.shared(completeness_of).steps
    highest_fdr = max(_protein_fdrs(case).values(), default=None)
    return {
        "submission_type": PARTIAL if steps else COMPLETE,
        "to_make_complete": steps,
        "convertible": [file.path for file in case.of_format(*CONVERTIBLE)],
        "data_types": [data_type.value for data_type in DataType if data_type in case.shared(data_types)],
        "hpp": {
            "claimed": case.stated(HPP_CLAIM) == "yes",
            "missing_accessions": [field.label for field in _missing_accessions(case)],
            "protein_fdr": highest_fdr,
            "fdr_within_limit": None if highest_fdr is None else highest_fdr <= MAX_PROTEIN_FDR,
        },
    }


def _about_peak_lists(case: Case) -> str:
    file = next(iter(case.of_kind(Kind.PEAK_LIST)), None)
    if file is None:
        return ""
    reason = file.inspection.facts.get("peak_list_reason", "")
    return f" {file.path} is a peak list, which does not count. {reason}".rstrip()


def _about_unread(case: Case) -> str:
    if archives := case.of_format("archive"):
        return f" Results inside an archive, such as {archives[0].path}, do not count."
    unknown = case.of_format(UNKNOWN_FORMAT)
    advice = "If it holds the results, name their raw files under “Derived from”, in the grid or a sheet."
    return f" {unknown[0].path} is in no format of results that IonDock knows. {advice}" if unknown else ""


def _has_imaging_data(case: Case) -> bool:
    conversions = ("mzml", "mzxml", "mzdata", "mz5", "mzmlb", "ms1", "andi-cdf")
    return any(file.inspection.format not in conversions for file in case.of_kind(Kind.RAW))


def _software(case: Case, path: str) -> str:
    inspection = case.by_path[path].inspection
    return " ".join([inspection.format, *inspection.facts.get("software", ())]).lower()


def _protein_fdrs(case: Case) -> dict[str, float]:
    estimates = {file.path: file.inspection.facts.get("fdr", {}).get("protein") for file in case.files}
    return {path: estimate["rate"] for path, estimate in estimates.items() if estimate}


def _missing_accessions(case: Case) -> list[Field]:
    types = case.shared(data_types)
    needed = {
        PXD: types & {*WITH_RESULTS, DataType.IMAGING},
        IMEX_IDS: DataType.INTERACTIONS in types,
        GENOMICS_ACCESSIONS: DataType.GENOMICS in types,
    }
    return [field for field, is_needed in needed.items() if is_needed and not case.stated(field)]


def _with_data(data_type: DataType) -> Condition:
    return Condition(f"with {data_type.lower()} data", lambda case, _: data_type in case.shared(data_types))


PROTEOMEXCHANGE = Standard(
    id=ID,
    version="1",
    title="ProteomeXchange",
    summary="Raw data, results and study metadata. A complete submission, whose results are linked to "
    "their spectra, earns a DOI where the portal issues them.",
    requirements=(
        *BASIC.requirements,
        *map(Requirement, (shared.KEYWORDS, shared.SAMPLE_PROTOCOL, shared.DATA_PROTOCOL)),
        *map(Requirement, (shared.SUBMITTER_NAME, shared.SUBMITTER_EMAIL, shared.SUBMITTER_ORGANISATION)),
        *map(Requirement, (shared.LAB_HEAD_NAME, shared.LAB_HEAD_EMAIL, shared.LAB_HEAD_ORGANISATION)),
        *(Requirement(field, Need.OPTIONAL) for field in (DATA_TYPES, INTENDED_TYPE, HPP_CLAIM, PXD)),
        Requirement(IMEX_IDS, when=_with_data(DataType.INTERACTIONS)),
        Requirement(GENOMICS_ACCESSIONS, when=_with_data(DataType.GENOMICS)),
        Requirement(shared.TISSUE, Need.RECOMMENDED, NOT_A_POOL),
        Requirement(shared.INSTRUMENT),
        Requirement(shared.EXPERIMENT_TYPE, Need.RECOMMENDED),
        Requirement(shared.MODIFICATIONS, Need.RECOMMENDED),
    ),
    checks=(check_required_files, check_run, check_raw_files_assigned, check_data_types, check_claim),
    conclude=conclude,
    files=(
        "Raw data: the instrument's files, or mzML, mzXML or mzData. A peak list is not raw, even in mzML.",
        "For a complete submission: mzIdentML, mzTab or PRIDE XML, and the spectra that it refers to.",
        "For a partial submission: the software's own output. If IonDock does not know its format, "
        "say which raw files it is derived from.",
        "SRM: results, and preferably the transitions as TraML.",
        "Imaging: imzML with its .ibd, or the instrument's files.",
        "Gel images and immunohistochemistry: the images.",
    ),
)
