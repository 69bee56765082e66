"""What a check can say: rules, the findings made from them, and the folding of repeats."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Self, TypedDict

MAX_EXAMPLES = 10
MAX_QUOTED_LENGTH = 300


class Severity(StrEnum):
    ERROR = "error"  # unreadable, incomplete, self-contradicting, or against a chosen standard
    WARNING = "warning"  # readable but irregular
    INFO = "info"  # worth knowing; nothing to mend

    @property
    def rank(self) -> int:
        """Sorts the gravest first."""
        return list(Severity).index(self)


class Location(TypedDict, total=False):
    """Where a finding points. Lines and rows count from 1, as editors show them."""

    file: str  # a path, in a finding about several files
    part: str  # a member of a vendor folder or archive
    line: int
    row: int
    column: str
    spectrum: str
    byte: int
    level: str  # with record and field: a cell of the project's metadata
    record: str
    field: str


@dataclass(frozen=True, slots=True)
class Example:
    message: str
    location: Location
    value: str


@dataclass(slots=True)
class Finding:
    """One kind of fault, with how often it occurred and its first few occurrences."""

    code: str
    severity: Severity
    message: str
    hint: str
    location: Location = field(default_factory=lambda: Location())
    value: str = ""
    count: int = 1
    examples: list[Example] = field(default_factory=list)
    standard: str = ""

    def to_json(self) -> dict[str, Any]:
        return {
            "code": self.code,
            "severity": self.severity.value,
            "message": self.message,
            "hint": self.hint,
            "location": dict(self.location),
            "value": self.value,
            "count": self.count,
            "examples": [
                {"message": example.message, "location": dict(example.location), "value": example.value}
                for example in self.examples
            ],
            "standard": self.standard,
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        examples = [Example(**example) for example in data["examples"]]
        return cls(**{**data, "severity": Severity(data["severity"]), "examples": examples})


@dataclass(frozen=True, slots=True)
class Rule:
    """An entry of the catalogue, declared as a constant in the module that checks it.

    `message` and `hint` are `str.format` templates over `value` and the details given with it.
    A rule with a `standard` counts only in projects that chose that standard.
    """

    code: str
    severity: Severity
    message: str
    hint: str
    standard: str = ""

    def finding(self, at: Location | None = None, *, value: object = "", **details: object) -> Finding:
        quoted = {name: _quotable(detail) for name, detail in {**details, "value": value}.items()}
        example = Example(self.message.format_map(quoted), _storable(at or {}), str(quoted["value"]))
        return Finding(
            code=self.code,
            severity=self.severity,
            message=example.message,
            hint=self.hint.format_map(quoted),
            location=example.location,
            value=example.value,
            examples=[example],
            standard=self.standard,
        )


class BadData(Exception):
    """Ends a read that cannot go on. Any other exception from a reader is our own fault."""

    def __init__(self, finding: Finding) -> None:
        super().__init__(finding.message)
        self.finding = finding


class Findings:
    """Collects findings, folding the repeats of a rule into a count and a few examples."""

    def __init__(self, findings: Iterable[Finding] = ()) -> None:
        self._folded: dict[tuple[str, str], Finding] = {}
        self._whole: list[Finding] = list(findings)

    def add(
        self,
        rule: Rule,
        at: Location | None = None,
        *,
        value: object = "",
        group: str = "",
        times: int = 1,
        **details: object,
    ) -> None:
        """Record `times` occurrences. Those of one rule fold together unless their `group` differs."""
        first = self._folded.get((rule.code, group))
        if first is None:
            first = self._folded[rule.code, group] = rule.finding(at, value=value, **details)
            first.count = times
            return
        first.count += times
        if len(first.examples) < MAX_EXAMPLES:
            first.examples += rule.finding(at, value=value, **details).examples

    def extend(self, findings: Iterable[Finding]) -> None:
        """Keep findings that are folded already."""
        self._whole.extend(findings)

    def __iter__(self) -> Iterator[Finding]:
        return iter(gravest_first([*self._whole, *self._folded.values()]))


def gravest_first(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: finding.severity.rank)


def in_force(findings: Iterable[Finding], standard_ids: Collection[str]) -> list[Finding]:
    """Those that hold for everyone, or under one of the standards."""
    return [finding for finding in findings if not finding.standard or finding.standard in standard_ids]


def has_errors(findings: Iterable[Finding]) -> bool:
    return any(finding.severity is Severity.ERROR for finding in findings)


def _quotable(detail: object) -> object:
    """Text from a file, made short and printable: it ends up in terminals, JSON and the database."""
    if isinstance(detail, int | float):
        return detail
    text = detail.decode(errors="replace") if isinstance(detail, bytes) else str(detail)
    if len(text) > MAX_QUOTED_LENGTH:
        text = text[:MAX_QUOTED_LENGTH] + "…"
    return printable(text)


def printable(text: str) -> str:
    """The text with white space made plain and control characters replaced."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else " " if char.isspace() else "\ufffd" for char in text)


def _storable(location: Location) -> Location:
    cleaned: Any = {key: printable(at[:1000]) if isinstance(at, str) else at for key, at in location.items()}
    return cleaned
