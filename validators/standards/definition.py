"""How a standard is declared. One definition drives its checks, forms, sheets, docs and exports."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from validators.checked import CheckedFile
from validators.findings import Findings
from validators.report import Link
from validators.standards.fields import Field
from validators.study import Study


class Need(StrEnum):
    REQUIRED = "required"
    RECOMMENDED = "recommended"
    OPTIONAL = "optional"


@dataclass(frozen=True, slots=True)
class Requirement:
    """A standard's use of a field."""

    field: Field
    need: Need = Need.REQUIRED


@dataclass(frozen=True)
class Case:
    """Everything that a standard's rules may look at."""

    files: Sequence[CheckedFile]
    links: Sequence[Link]
    study: Study | None
    as_submission: bool  # also ask for what a whole submission must contain


@dataclass(frozen=True, slots=True)
class Standard:
    id: str
    version: str
    title: str
    summary: str
    requirements: tuple[Requirement, ...]
    checks: tuple[Callable[[Case, Findings], None], ...] = ()
    conclude: Callable[[Case], Mapping[str, Any]] = lambda case: {}
