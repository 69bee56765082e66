"""A project's metadata as plain data: what standards judge, exports write and versions keep."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Self

from validators.findings import Location


class Level(StrEnum):
    PROJECT = "project"
    SAMPLE = "sample"
    METHOD = "method"
    EXPERIMENT = "experiment"
    RUN = "run"
    FILE = "file"


@dataclass(frozen=True, slots=True)
class Record:
    """`id` is an accession, a method's name or a file's path. `values` holds text by field key."""

    id: str
    values: Mapping[str, str]

    def get(self, key: str) -> str:
        return self.values.get(key, "")

    def to_json(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}


@dataclass(frozen=True, slots=True)
class SampleRecord(Record):
    # Of a pooled sample: each member's accession and label channel ("" when unlabelled).
    members: Sequence[Sequence[str]] = ()


@dataclass(frozen=True, slots=True)
class ExperimentRecord(Record):
    sample: str
    method: str = ""


@dataclass(frozen=True, slots=True)
class RunRecord(Record):
    experiment: str


@dataclass(frozen=True, slots=True)
class FileRecord(Record):
    runs: Sequence[str] = ()
    derived_from: Sequence[str] = ()
    # Of a result: a spectra location as the file spells it, and the path that the submitter says it means.
    pairings: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Study:
    project: Record
    samples: Sequence[SampleRecord] = ()
    methods: Sequence[Record] = ()
    experiments: Sequence[ExperimentRecord] = ()
    runs: Sequence[RunRecord] = ()
    files: Sequence[FileRecord] = ()

    @classmethod
    def of(cls, records: Mapping[Level, Sequence[Any]]) -> Self:
        return cls(records[Level.PROJECT][0], **{f"{level}s": records[level] for level in RECORD_TYPES})

    def records(self, level: Level) -> Sequence[Record]:
        return [self.project] if level is Level.PROJECT else getattr(self, f"{level}s")

    def to_json(self) -> dict[str, Any]:
        lists = {f"{level}s": [record.to_json() for record in self.records(level)] for level in RECORD_TYPES}
        return {"project": self.project.to_json(), **lists}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        lists: dict[str, Any] = {
            f"{level}s": [record_type(**record) for record in data[f"{level}s"]]
            for level, record_type in RECORD_TYPES.items()
        }
        return cls(Record(**data["project"]), **lists)


@dataclass(frozen=True, slots=True)
class Origin:
    """Where a value came from: a data file, or a row of a sheet."""

    file: str
    row: int = 0
    tab: str = ""
    # The sheet's own header for each level and field key.
    headers: Mapping[tuple[Level, str], str] = field(default_factory=dict)

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.file, self.tab, f"row {self.row}" if self.row else "")))

    def at(self, level: Level, key: str) -> Location:
        location: Location = {"file": self.file} if self.file else {}
        if self.tab:
            location["part"] = self.tab
        if self.row:
            location["row"] = self.row
        if header := self.headers.get((level, key)):
            location["column"] = header
        return location


EMPTY_STUDY = Study(Record("", {}))

RECORD_TYPES: dict[Level, type[Record]] = {
    Level.SAMPLE: SampleRecord,
    Level.METHOD: Record,
    Level.EXPERIMENT: ExperimentRecord,
    Level.RUN: RunRecord,
    Level.FILE: FileRecord,
}
