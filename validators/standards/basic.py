"""The default standard: the least that makes a dataset usable. The other standards build on it."""

from validators.findings import Findings, Rule, Severity
from validators.formats import SPECTRA_KINDS, Kind
from validators.standards.core_fields import DESCRIPTION, SPECIES, TITLE
from validators.standards.definition import Case, Condition, Requirement, Standard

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
UNASSIGNED = Rule(
    "basic.unassigned-file",
    Severity.ERROR,
    "{value} belongs to no run, so nothing says which sample it was measured from, or how.",
    "Assign it to a sample on the project's page or in a sheet, or remove it.",
)

NOT_A_POOL = Condition("unless the sample is a pool of others", lambda case, sample: not sample.members)


def check_spectra(case: Case, findings: Findings) -> None:
    if case.as_submission and not case.of_kind(*SPECTRA_KINDS):
        findings.add(NO_SPECTRA)


def check_run(case: Case, findings: Findings) -> None:
    if case.as_submission and case.described and case.of_kind(*SPECTRA_KINDS) and not _has_run(case):
        findings.add(NO_RUN, {"level": "run"})


def check_raw_files_assigned(case: Case, findings: Findings) -> None:
    """For the standards that describe every acquisition."""
    _check_assigned(case, findings, Kind.RAW)


def check_spectra_assigned(case: Case, findings: Findings) -> None:
    """For those that describe peak lists too."""
    _check_assigned(case, findings, *SPECTRA_KINDS)


def _check_assigned(case: Case, findings: Findings, *kinds: Kind) -> None:
    # While no file at all is assigned, `check_run` says so once.
    if case.as_submission and case.described and _has_run(case):
        for file in case.of_kind(*kinds):
            if not case.tree.file(file.path).runs:
                findings.add(UNASSIGNED, {"file": file.path, "level": "run"}, value=file.path)


def _has_run(case: Case) -> bool:
    return any(case.tree.file(file.path).runs for file in case.of_kind(*SPECTRA_KINDS))


BASIC = Standard(
    id="basic",
    version="1",
    title="Basic",
    summary="A title, a description, and at least one run of spectra whose sample has a species.",
    requirements=(Requirement(TITLE), Requirement(DESCRIPTION), Requirement(SPECIES, when=NOT_A_POOL)),
    checks=(check_spectra, check_run),
    files=("At least one file of spectra: an instrument's own file, an open format or a peak list.",),
)
