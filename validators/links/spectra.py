"""What is said about a result's references to spectra."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from validators.checked import CheckedFile
from validators.findings import Example, Finding, Location, Rule, Severity
from validators.links.matching import Match, MatchedBy, Status
from validators.links.precursors import SURVEY_SCAN
from validators.links.resolution import MIN_RESOLVED_SHARE, most_disagree, too_few_resolved
from validators.results.locations import file_name

# One wrong run among many hides in a result's totals, so a run with so many references is judged alone too.
MIN_REFERENCES_ALONE = 10

_NOT_FOUND = "{missing:,} of the {references:,} references from {result} to {spectra} lead to no spectrum."
_DISAGREE = (
    "For {disagreeing:,} of {compared:,} identifications in {result}, "
    "the precursor m/z is not that of the spectrum in {spectra}."
)

MOSTLY_UNRESOLVED = Rule(
    "link.unresolved",
    Severity.ERROR,
    _NOT_FOUND,
    f"At least {MIN_RESOLVED_SHARE:.0%} must be found. "
    "Upload the very file that was searched, not one that was filtered or converted again.",
)
PARTLY_UNRESOLVED = Rule(
    "link.partly-unresolved",
    Severity.WARNING,
    _NOT_FOUND,
    "Check that this is the very file that was searched, and that no spectra were removed since.",
)
MOSTLY_DISAGREEING = Rule(
    "link.precursor-mismatch",
    Severity.ERROR,
    _DISAGREE,
    "This is probably another run under the same name, or its spectra were renumbered. "
    "Upload the file that was searched, or pair the result with the right one.",
)
PARTLY_DISAGREEING = Rule(
    "link.precursor-differs",
    Severity.WARNING,
    _DISAGREE,
    "A few differences are usual where the software corrects precursors or finds two peptides in a spectrum.",
)
INDEX_MISUSED = Rule(
    "link.index-misused",
    Severity.INFO,
    "{result} would fit {spectra} if “index=N” were {value}. The standard makes it a position from 0.",
    "The files seem to belong together, but other programs would show the wrong spectra. "
    "Export the result with a newer version of the software, or in another format.",
)
SPECTRA_MISSING = Rule(
    "link.spectra-missing",
    Severity.WARNING,
    "{result} refers to {name}, which is not among the files.{suggestion}",
    "Add that file, so that the identifications can be checked. "
    "If it is here under another name, rename it or pair the two by hand.",
)
UNINDEXED = Rule(
    "link.unindexed",
    Severity.WARNING,
    "The identifications in {result} cannot be looked up in {spectra}, whose format is closed.",
    "Add the run as mzML or as the peak list that was searched, under the same name.",
)
STALE_PAIRING = Rule(
    "link.stale-pairing",
    Severity.WARNING,
    "{result} was paired by hand with {value}, which is no longer among the files of spectra.",
    "Pair it again, or remove the pairing.",
)


def report_matches(
    result: CheckedFile, matches: Sequence[Match], pairings: Mapping[str, str]
) -> list[Finding]:
    checked = [match for match in matches if match.status is Status.CHECKED]
    unresolved = _blame(
        checked, too_few_resolved, lambda match: (match.references, match.outcome["resolved"])
    )
    disagreeing = _blame(
        checked, most_disagree, lambda match: (match.outcome["compared"], match.outcome["agreeing"])
    )
    return [
        *(_unresolved(result, match, grave=grave) for match, grave in unresolved),
        *(_disagreeing(result, match, grave=grave) for match, grave in disagreeing),
        *_remarks(result, matches, pairings),
    ]


def _remarks(result: CheckedFile, matches: Sequence[Match], pairings: Mapping[str, str]) -> Iterator[Finding]:
    at: Location = {"file": result.path}
    for match in matches:
        if match.status is Status.MISSING:
            yield _missing(result, match)
        elif match.status is Status.UNINDEXED:
            yield UNINDEXED.finding(at, result=result.path, spectra=match.path)
        elif meaning := match.outcome.get("index_taken_for"):
            yield INDEX_MISUSED.finding(at, value=meaning, result=result.path, spectra=match.path)
        if (paired := pairings.get(match.location)) and match.matched_by is not MatchedBy.HAND:
            yield STALE_PAIRING.finding(at, value=paired, result=result.path)


def _blame(
    matches: Sequence[Match],
    too_few: Callable[[int, int], bool],
    counts: Callable[[Match], tuple[int, int]],
) -> list[tuple[Match, bool]]:
    """The matches that fall short of all, each with whether that is an error. `counts` gives (all, good)."""
    firm = [counts(match) for match in matches if match.is_firm]
    overall = too_few(sum(total for total, _ in firm), sum(good for _, good in firm))
    return [
        (match, match.is_firm and too_few(total, good) and (overall or total >= MIN_REFERENCES_ALONE))
        for match in matches
        for total, good in [counts(match)]
        if good < total
    ]


def _unresolved(result: CheckedFile, match: Match, *, grave: bool) -> Finding:
    missing, examples = match.references - match.outcome["resolved"], match.outcome["unresolved_examples"]
    finding = (MOSTLY_UNRESOLVED if grave else PARTLY_UNRESOLVED).finding(
        {"file": result.path},
        value=examples[0],
        missing=missing,
        references=match.references,
        result=result.path,
        spectra=match.path,
    )
    finding.count = missing
    finding.examples = [
        Example(f"There is no spectrum “{spectrum}”.", {"file": result.path, "spectrum": spectrum}, spectrum)
        for spectrum in examples
    ]
    return finding


def _disagreeing(result: CheckedFile, match: Match, *, grave: bool) -> Finding:
    compared, examples = match.outcome["compared"], match.outcome["disagreeing_examples"]
    disagreeing = compared - match.outcome["agreeing"]
    finding = (MOSTLY_DISAGREEING if grave else PARTLY_DISAGREEING).finding(
        {"file": result.path},
        value=examples[0][0],
        disagreeing=disagreeing,
        compared=compared,
        result=result.path,
        spectra=match.path,
    )
    finding.count = disagreeing
    finding.examples = [
        Example(
            f"For “{spectrum}” the result gives m/z {reported:.4f}, but "
            + ("that is a survey scan." if recorded == SURVEY_SCAN else f"the spectrum {recorded:.4f}."),
            {"file": result.path, "spectrum": spectrum},
            spectrum,
        )
        for spectrum, reported, recorded in examples
    ]
    return finding


def _missing(result: CheckedFile, match: Match) -> Finding:
    name = file_name(match.location)
    if match.misfit:
        suggestion = f" Its identifications do not fit the spectra in {match.misfit}."
    else:
        suggestion = f" Did you mean {' or '.join(match.suggestions)}?" if match.suggestions else ""
    return SPECTRA_MISSING.finding(
        {"file": result.path},
        value=match.location,
        result=result.path,
        name=f"“{name}”" if name else "a file of spectra that it does not name",
        suggestion=suggestion,
    )
