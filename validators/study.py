"""A project's metadata as plain data: what standards judge, exports write and versions keep."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Self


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

    def records(self, level: Level) -> Sequence[Record]:
        return [self.project] if level is Level.PROJECT else getattr(self, f"{level}s")

    def to_json(self) -> dict[str, Any]:
        lists = {f"{level}s": [record.to_json() for record in self.records(level)] for level in _RECORD_TYPES}
        return {"project": self.project.to_json(), **lists}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        lists: dict[str, Any] = {
            f"{level}s": [record_type(**record) for record in data[f"{level}s"]]
            for level, record_type in _RECORD_TYPES.items()
        }
        return cls(Record(**data["project"]), **lists)


_RECORD_TYPES: dict[Level, type[Record]] = {
    Level.SAMPLE: SampleRecord,
    Level.METHOD: Record,
    Level.EXPERIMENT: ExperimentRecord,
    Level.RUN: RunRecord,
    Level.FILE: FileRecord,
}
