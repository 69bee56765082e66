"""How a standard is declared. One definition drives its checks, forms, sheets, docs and exports."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import Any, TypeVar

from validators.checked import CheckedFile
from validators.findings import Findings, Location
from validators.formats import Kind
from validators.links import LinkCache
from validators.report import Link
from validators.standards.fields import Field
from validators.standards.hierarchy import Hierarchy
from validators.study import EMPTY_STUDY, Level, Origin, Record, Study

T = TypeVar("T")


class Need(StrEnum):
    REQUIRED = "required"
    RECOMMENDED = "recommended"
    OPTIONAL = "optional"


@dataclass(frozen=True, slots=True)
class Claim:
    """A row of a sheet that says how a file was acquired."""

    path: str
    values: Mapping[str, str]
    origin: Origin


@dataclass(frozen=True)
class Case:
    """Everything that a standard's rules may look at."""

    files: Sequence[CheckedFile]
    links: Sequence[Link]
    study: Study | None
    as_submission: bool  # also ask for what a whole submission must contain
    cache: LinkCache = field(default_factory=dict[str, Any])
    # The study is only what some manifests say, so what it leaves out is no fault.
    partial: bool = False
    # By level and record, the rows of the uploaded sheets that its values came from.
    origins: Mapping[tuple[Level, str], Mapping[str, Origin]] = field(default_factory=dict)
    # What the uploaded sheets say of each file's method, whether or not the study agrees.
    claims: Sequence[Claim] = ()
    # Fields whose cells in an uploaded sheet have a finding already.
    reported: Collection[Field] = ()

    @property
    def described(self) -> bool:
        """Whether the project's metadata is at hand, so that what is missing from it can be told."""
        return self.study is not None and not self.partial

    @cached_property
    def only_sheets(self) -> bool:
        """Sheets are being checked by themselves, so what they refer to cannot be looked for."""
        return not self.as_submission and len(self.of_kind(Kind.METADATA)) == len(self.files)

    @cached_property
    def tree(self) -> Hierarchy:
        return Hierarchy(self.study or EMPTY_STUDY)

    @cached_property
    def by_path(self) -> Mapping[str, CheckedFile]:
        return {file.path: file for file in self.files}

    def shared(self, make: Callable[["Case"], T]) -> T:
        """What `make` works out from the case, made once however many rules ask."""
        if make not in self._made:
            self._made[make] = make(self)
        return self._made[make]

    @cached_property
    def _made(self) -> dict[object, Any]:
        return {}

    def of_kind(self, *kinds: Kind) -> list[CheckedFile]:
        return [file for file in self.files if file.inspection.kind in kinds]

    def of_format(self, *formats: str) -> list[CheckedFile]:
        return [file for file in self.files if file.inspection.format in formats]

    def stated(self, project_field: Field) -> str:
        return self.tree.study.project.get(project_field.key)

    def at(self, of: Field, record: Record) -> Location:
        """The cell of the project's metadata, and the cell of the sheet that filled it."""
        cell: Location = {"level": of.level.value, "record": record.id, "field": of.key}
        origin = self.origins.get((of.level, record.id), {}).get(of.key)
        return {**cell, **origin.at(of.level, of.key)} if origin else cell


@dataclass(frozen=True, slots=True)
class Condition:
    """Limits a requirement to some records. `text` follows the word “required”."""

    text: str
    holds: Callable[[Case, Any], bool]


@dataclass(frozen=True, slots=True)
class Requirement:
    """A standard's use of a field, and its own names for it."""

    field: Field
    need: Need = Need.REQUIRED
    when: Condition | None = None
    header: str = ""
    identifier: str = ""
    chinese: str = ""

    @property
    def need_text(self) -> str:
        """Such as “required with genomics data”."""
        return f"{self.need} {self.when.text}" if self.when and self.need is not Need.OPTIONAL else self.need


Check = Callable[[Case, Findings], None]


@dataclass(frozen=True, slots=True)
class Standard:
    id: str
    version: str
    title: str
    summary: str
    requirements: tuple[Requirement, ...]
    checks: tuple[Check, ...] = ()
    conclude: Callable[[Case], Mapping[str, Any]] = lambda case: {}
    files: tuple[str, ...] = ()  # what to upload, a sentence each
    manifest_format: str = ""  # of the sheets that count only under this standard
