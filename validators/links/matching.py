"""Which file each of a result's locations means, and how many of its references are found there."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import partial
from typing import Any

from validators.checked import CheckedFile
from validators.findings import has_errors
from validators.formats import SPECTRA_KINDS, Depth
from validators.links.cache import LinkCache, cached
from validators.links.catalogue import Catalogue
from validators.links.resolution import Outcome, fails, is_converted, no_outcome, resolve
from validators.results.locations import OPEN_ENDINGS, VENDOR_ENDINGS, ending_of, name_of


class Status(StrEnum):
    CHECKED = "checked"  # every reference was looked up, or names only the run
    UNINDEXED = "unindexed"  # the file is there, but its spectra cannot be listed: a vendor's format
    UNREADABLE = "unreadable"  # the file is there, and has errors of its own
    MISSING = "missing"


class MatchedBy(StrEnum):
    HAND = "hand"
    NAME = "name"
    STEM = "stem"  # the name with another ending
    COPY = "copy"  # the name, but for what a search engine adds to its recalibrated copy
    OTHER_NAME = "other-name"  # one that the result gives besides the location
    ONLY_FILE = "only-file"  # the result names none, and there is just one
    ITSELF = "itself"


_GUESSES = frozenset({MatchedBy.COPY, MatchedBy.OTHER_NAME, MatchedBy.ONLY_FILE})


@dataclass(slots=True)
class Match:
    location: str
    references: int
    status: Status = Status.MISSING
    file: CheckedFile | None = None
    matched_by: MatchedBy | None = None
    outcome: Outcome = field(default_factory=no_outcome)
    suggestions: list[str] = field(default_factory=list)
    misfit: str = ""  # a file that might have stood in for a missing one, and does not

    @property
    def path(self) -> str | None:
        return self.file.path if self.file else None

    @property
    def is_firm(self) -> bool:
        """Whether a failure says that the files do not belong together, and not that we misread one."""
        full = self.file is not None and self.file.inspection.depth is Depth.FULL
        return self.status is Status.CHECKED and full and self.matched_by is not MatchedBy.ITSELF

    def to_json(self) -> dict[str, Any]:
        return {
            "location": self.location,
            "status": self.status.value,
            "path": self.path,
            "matched_by": self.matched_by and self.matched_by.value,
            "references": self.references,
            "resolved": self.outcome["resolved"],
            "compared": self.outcome["compared"],
            "agreeing": self.outcome["agreeing"],
            "suggestions": self.suggestions,
        }


def is_readable(file: CheckedFile) -> bool:
    return not has_errors(finding for finding in file.inspection.findings if not finding.standard)


def may_hold_spectra(file: CheckedFile) -> bool:
    if file.inspection.kind in SPECTRA_KINDS or file.inspection.facts.get("holds_spectra"):
        return True
    # A failed download is of no kind, yet it is the file that was meant.
    endings = (OPEN_ENDINGS | VENDOR_ENDINGS) - {"txt", "xml", "dat"}
    return not is_readable(file) and ending_of(name_of(file.path)) in endings


class Matcher:
    def __init__(self, spectra: Catalogue, cache: LinkCache) -> None:
        self._spectra = spectra
        self._cache = cache

    def match_all(self, result: CheckedFile, pairings: Mapping[str, str]) -> list[Match]:
        matches = [
            self._match(result, location, references, pairings.get(location, ""))
            for location, references in _references_by_location(result).items()
        ]
        taken = {match.file.path for match in matches if match.file} | {match.misfit for match in matches}
        for match in matches:
            if match.status is Status.MISSING:
                match.suggestions = self._spectra.near_misses(match.location, taken=taken)
        return matches

    def _match(self, result: CheckedFile, location: str, references: int, paired: str) -> Match:
        """A file of the very name settles it, unless it cannot be looked into and its conversion can."""
        best = Match(location, references)
        for matched_by, files in self._candidates(result, location, paired):
            tried = [self._try(result, location, references, file, matched_by) for file in files]
            best = max([best, *tried], key=_merit)
            if best.status in (Status.CHECKED, Status.UNREADABLE):
                break
        return best

    def _candidates(
        self, result: CheckedFile, location: str, paired: str
    ) -> list[tuple[MatchedBy, list[CheckedFile]]]:
        known = self._spectra.by_path
        if result.inspection.facts.get("holds_spectra"):
            return [(MatchedBy.ITSELF, [result])]
        if paired in known:
            return [(MatchedBy.HAND, [known[paired]])]
        if not name_of(location):
            return [(MatchedBy.ONLY_FILE, list(known.values()) if len(known) == 1 else [])]
        other_name = result.inspection.facts.get("other_spectra_names", {}).get(location)
        same_stem = self._spectra.with_stem(location, near=result.path)
        same_origin = self._spectra.of_same_origin(location, near=result.path)
        otherwise_named = self._spectra.with_stem(other_name, near=result.path) if other_name else []
        return [
            (MatchedBy.NAME, self._spectra.named(location, near=result.path)),
            (MatchedBy.STEM, same_stem),
            (MatchedBy.COPY, [file for file in same_origin if file not in same_stem]),
            (MatchedBy.OTHER_NAME, otherwise_named),
        ]

    def _try(
        self, result: CheckedFile, location: str, references: int, spectra: CheckedFile, matched_by: MatchedBy
    ) -> Match:
        if not is_readable(spectra):
            return Match(location, references, Status.UNREADABLE, spectra, matched_by)
        converted = is_converted(location, spectra)
        depends_on = (
            "spectra",
            result.sha256,
            location,
            spectra.sha256,
            spectra.inspection.format,
            converted,
        )
        outcome: Outcome = cached(self._cache, depends_on, partial(resolve, result, location, spectra))
        # Positions in one format prove nothing about another, and neither does a failed guess.
        guessed = matched_by in _GUESSES or (matched_by is MatchedBy.STEM and outcome["positional"])
        if guessed and outcome["indexed"] and fails(references, outcome):
            return Match(location, references, misfit=spectra.path)
        checked = outcome["indexed"] or outcome["resolved"] == references
        status = Status.CHECKED if checked else Status.UNINDEXED
        return Match(location, references, status, spectra, matched_by, outcome)


def _references_by_location(result: CheckedFile) -> dict[str, int]:
    """In the file's order, which a stored JSON object does not keep."""
    facts = result.inspection.facts
    return {location: facts["references_by_location"][location] for location in facts["spectra_locations"]}


def _merit(match: Match) -> tuple[int, ...]:
    # A damaged file that fits the name better is the cause of any failure in one that fits it worse.
    sound = match.status is Status.CHECKED and not fails(match.references, match.outcome)
    order = (Status.MISSING, Status.UNINDEXED, Status.CHECKED, Status.UNREADABLE).index(match.status)
    return sound, order, match.outcome["agreeing"], match.outcome["resolved"], bool(match.misfit)
