"""Flaws that leave a result readable, and so are warnings, in whichever format they occur."""

import math
from collections.abc import Container

from validators.findings import Findings, Location, Rule, Severity

DANGLING = Rule(
    "result.dangling-reference",
    Severity.WARNING,
    "A reference names the {kind} “{value}”, which the file does not define.",
    "The file was probably trimmed or merged. Export it again if other programs must read it.",
)
REPEATED_ID = Rule(
    "result.repeated-id",
    Severity.WARNING,
    "More than one {kind} has the id “{value}”.",
    "References to it are ambiguous. Export the file again, without merging by hand.",
)
NOT_A_NUMBER = Rule(
    "result.not-a-number",
    Severity.WARNING,
    "“{value}” is given as {name}, which must be a number.",
    "It was taken as unknown. Numbers need a decimal point, and no unit or thousands separator.",
)
MISSING_VALUE = Rule(
    "result.missing-value",
    Severity.WARNING,
    "The required {value} is missing.",
    "Other programs may refuse the file. Export it again with a current version of the software.",
)
WRONG_COUNT = Rule(
    "result.wrong-count",
    Severity.WARNING,
    "The file declares {declared:,} {things}, but holds {found:,}.",
    "If it was not filtered on purpose, export it again.",
)
NOTHING_REPORTED = Rule(
    "result.nothing-reported",
    Severity.WARNING,
    "The file holds no {things}.",
    "Check that this is the export you meant, and that the analysis finished.",
)

UNKNOWN_VALUES = frozenset({"", "null", "na", "n/a", "-"})


class Bookkeeping:
    """Reads values and follows references, noting what is amiss at `line`, which the reader keeps current."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self.line = 0

    def warn(self, rule: Rule, value: object = "", *, group: str = "", **details: object) -> None:
        at: Location = {"line": self.line} if self.line else {}
        self._findings.add(rule, at, value=value, group=group, times=1, **details)

    def number(self, text: str | None, name: str) -> float:
        """NaN where it is absent or no finite number."""
        if text is None:
            return math.nan
        try:
            value = float(text)
        except ValueError:
            if text.strip().lower() not in UNKNOWN_VALUES:
                self.warn(NOT_A_NUMBER, text, group=name, name=name)
            return math.nan
        return value if math.isfinite(value) else math.nan

    def integer(self, text: str | None, name: str, default: int = 0) -> int:
        value = self.number(text, name)
        return default if math.isnan(value) else int(value)

    def required(self, text: str | None, name: str) -> str:
        if not text:
            self.warn(MISSING_VALUE, name, group=name)
        return text or ""

    def new_id(self, text: str | None, known: Container[str], kind: str) -> str:
        identifier = text or self.required(text, f"id of a {kind}")
        if identifier and identifier in known:
            self.warn(REPEATED_ID, identifier, group=kind, kind=kind)
        return identifier

    def refers(self, identifier: str | None, known: Container[str], kind: str) -> bool:
        """Whether the reference is given and leads somewhere."""
        if identifier is None:
            return False
        if identifier not in known:
            self.warn(DANGLING, identifier, group=kind, kind=kind)
            return False
        return True

    def expect_some(self, count: int, things: str) -> None:
        if not count:
            self._findings.add(NOTHING_REPORTED, things=things)
