"""The default standard: the least that makes a dataset usable."""

from validators.findings import Findings, Rule, Severity
from validators.formats import SPECTRA_KINDS
from validators.standards.core_fields import DESCRIPTION, SPECIES, TITLE
from validators.standards.definition import Case, Requirement, Standard

NO_SPECTRA = Rule(
    "basic.no-spectra",
    Severity.ERROR,
    "The project has no file of spectra yet.",
    "Upload at least one instrument file, mzML or peak list.",
)
NO_RUN = Rule(
    "basic.no-run",
    Severity.ERROR,
    "No file of spectra is assigned to a sample yet.",
    "Describe a sample, and choose the files that were measured from it.",
)


def check_spectra(case: Case, findings: Findings) -> None:
    if not case.as_submission:
        return
    spectra = {file.path for file in case.files if file.inspection.kind in SPECTRA_KINDS}
    if not spectra:
        findings.add(NO_SPECTRA)
    elif case.study and not any(file.runs for file in case.study.files if file.id in spectra):
        findings.add(NO_RUN, {"level": "run"})


BASIC = Standard(
    id="basic",
    version="1",
    title="Basic",
    summary="A title, a description, and at least one run of spectra whose sample has a species.",
    requirements=(Requirement(TITLE), Requirement(DESCRIPTION), Requirement(SPECIES)),
    checks=(check_spectra,),
)
