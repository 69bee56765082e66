"""Whether a submission is complete or partial, and what would make it complete."""

from collections.abc import Iterator
from dataclasses import dataclass

from validators.checked import CheckedFile
from validators.findings import Findings, Rule, Severity
from validators.formats import IDENTIFICATION_KINDS, Kind
from validators.links.matching import Status, is_readable
from validators.links.resolution import too_few_resolved
from validators.results.locations import file_name
from validators.standards.definition import Case
from validators.standards.proteomexchange.attributes import COMPLETE, ID, INTENDED_TYPE

MAX_NAMED = 10
# The search outputs that the guidelines call convertible, and the program that wrote each.
CONVERTIBLE = {
    "xtandem": "X!Tandem",
    "omssa-csv": "OMSSA",
    "mascot-dat": "Mascot",
    "crux": "Crux",
    "spectrast": "SpectraST",
    "msf": "Proteome Discoverer",
}


NOT_COMPLETE = Rule(
    "proteomexchange.not-complete",
    Severity.ERROR,
    "The submission is meant to be complete, but is partial.",
    "{steps} Or set the intended submission type to partial.",
    ID,
)
IS_PARTIAL = Rule(
    "proteomexchange.partial",
    Severity.INFO,
    "This is a partial submission: it can get a PXD accession, but no DOI.",
    "To make it complete: {steps}",
    ID,
)
COULD_BE_COMPLETE = Rule(
    "proteomexchange.could-be-complete",
    Severity.WARNING,
    "This is a partial submission, with no DOI, though {value} could make it complete.",
    "{steps}",
    ID,
)


@dataclass(frozen=True, slots=True)
class Completeness:
    steps: list[str]  # none for a complete submission
    promising: list[str]  # the files that could make it complete


def software_outputs(case: Case) -> list[CheckedFile]:
    """The identifications or, as in SRM, the quantities. Of unread files we take the submitter's word."""
    unread = (file for file in case.of_kind(Kind.OTHER, Kind.DOCUMENT) if file.inspection.format != "archive")
    return (
        case.of_kind(*IDENTIFICATION_KINDS)
        or case.of_kind(Kind.QUANTIFICATION)
        or [file for file in unread if case.tree.file(file.path).derived_from]
    )


def check_completeness(case: Case, findings: Findings) -> None:
    completeness = case.shared(completeness_of)
    if not (steps := " ".join(completeness.steps)):
        return
    if case.stated(INTENDED_TYPE) == COMPLETE:
        findings.add(NOT_COMPLETE, case.at(INTENDED_TYPE, case.tree.study.project), steps=steps)
    elif completeness.promising:
        findings.add(COULD_BE_COMPLETE, value=completeness.promising[0], steps=steps)
    else:
        findings.add(IS_PARTIAL, steps=steps)


def completeness_of(case: Case) -> Completeness:
    results = [file for file in case.of_kind(Kind.RESULT) if is_readable(file)]
    convertible = case.of_format(*CONVERTIBLE)
    steps = [] if case.of_kind(Kind.RAW) else ["Upload the raw data."]
    if results:
        steps += _steps_to_link(case, [file.path for file in results])
    elif convertible:
        steps += [
            f"Convert {file.path}, from {CONVERTIBLE[file.inspection.format]}, to mzIdentML or mzTab, "
            "and upload that with the spectra that were searched."
            for file in convertible
        ]
    else:
        steps.append("Export the identifications as mzIdentML or mzTab, and upload them with their spectra.")
    return Completeness(steps[:MAX_NAMED], [file.path for file in results or convertible])


def _steps_to_link(case: Case, results: list[str]) -> Iterator[str]:
    """A result that names no spectra, such as a table of quantities, may stand beside one that does."""
    links = [link for link in case.links if link.result in set(results) and link.references]
    if not links:
        yield f"Export {results[0]} again with its spectrum matches: it refers to no spectra."
    for link in links:
        lacking = [at for at in link.details.get("locations", ()) if at["status"] != Status.CHECKED]
        for location in lacking:
            name = location["path"] or file_name(location["location"]) or "the spectra"
            yield f"Upload {name}, which {link.result} refers to, as readable mzML or as a peak list."
        if not lacking and too_few_resolved(link.references, link.resolved):
            yield f"Upload the very spectra that {link.result} was searched against."
