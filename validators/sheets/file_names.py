"""Finds the project's file that a sheet names."""

import posixpath
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches
from functools import cached_property, partial
from heapq import nlargest
from operator import eq
from typing import Any

from validators.findings import MAX_EXAMPLES, Findings, Location, Rule, Severity
from validators.grouping import place_of
from validators.results.locations import name_of
from validators.standards.paths import compared_stem

MISSING_FILE = Rule(
    "sheet.missing-file",
    Severity.ERROR,
    "Row {row:,} of {sheet} names “{value}”, which is not among the files.{suggestion}",
    "Correct the name, or upload the file. Beware that spreadsheets drop leading zeros.",
)
AMBIGUOUS_FILE = Rule(
    "sheet.ambiguous-file",
    Severity.ERROR,
    "Row {row:,} of {sheet} names “{value}”, which could be {candidates}.",
    "Give the file's path with its folder.",
)

SHORTLIST = 30
_UNMEANING = re.compile(r"(?<!\d)0+(?=\d)|[\W_]+")


class FileFinder:
    def __init__(self, paths: Iterable[str]) -> None:
        self._misses = 0
        self._paths = {_compared(path): path for path in paths}

    def candidates(self, written: str, *, beside: str, any_ending: bool = False) -> list[str]:
        """The paths that the name fits best. `beside` is the sheet's own path."""
        if exact := self._paths.get(written.casefold()):
            return [exact]
        path = _compared(posixpath.normpath(written.replace("\\", "/")))
        if exact := self._paths.get(posixpath.join(posixpath.dirname(beside).casefold(), path)):
            return [exact]
        named = self._by_name.get(name_of(path), [])
        if not named and any_ending:
            return self._by_stem.get(compared_stem(path), [])[:1]
        ending_alike = [one for one in named if f"/{path}".endswith(f"/{_compared(one)}")]
        return ending_alike or [one for one in named if _compared(one).endswith(f"/{path}")] or named

    def report(self, findings: Findings, written: str, candidates: Sequence[str], at: Location) -> None:
        details: dict[str, Any] = {"row": at.get("row", 0), "sheet": at["file"], "group": at["file"]}
        if candidates:
            findings.add(AMBIGUOUS_FILE, at, value=written, candidates=" or ".join(candidates[:3]), **details)
            return
        findings.add(MISSING_FILE, at, value=written, suggestion=self.suggestion(written), **details)

    def suggestion(self, written: str) -> str:
        """A sentence that names the nearest file. It is slow, so only the first few misses get one."""
        self._misses += 1
        near = self._nearest(written) if self._misses <= MAX_EXAMPLES else ""
        return f" Did you mean {near}?" if near else ""

    def _nearest(self, written: str) -> str:
        wanted = _gist(written)
        # Comparing thousands of names properly is slow, so those that line up best are picked first.
        likely = nlargest(SHORTLIST, self._by_gist, key=partial(_aligned, wanted))
        close = get_close_matches(wanted, likely, n=1)
        paths = self._by_gist[close[0]] if close else [""]
        return max(paths, key=partial(_aligned, written))

    @cached_property
    def _by_name(self) -> dict[str, list[str]]:
        return self._grouped(lambda path: name_of(_compared(path)))

    @cached_property
    def _by_stem(self) -> dict[str, list[str]]:
        return self._grouped(compared_stem)

    @cached_property
    def _by_gist(self) -> dict[str, list[str]]:
        return self._grouped(_gist)

    def _grouped(self, key: Callable[[str], str]) -> dict[str, list[str]]:
        groups = defaultdict(list)
        for path in self._paths.values():
            groups[key(path)].append(path)
        return groups


def _compared(path: str) -> str:
    """The same for each part of a data file."""
    return place_of(path).data_file.casefold()


def _aligned(one: str, other: str) -> int:
    """How many characters agree, counted from the start and again from the end."""
    return sum(map(eq, one, other)) + sum(map(eq, one[::-1], other[::-1]))


def _gist(path: str) -> str:
    """The same for `run_1.raw` and `Run-01.mzML`."""
    return _UNMEANING.sub("", compared_stem(path))
