"""The ways through a study: from a file to its runs, samples and methods."""

from collections.abc import Mapping
from functools import cached_property

from validators.study import ExperimentRecord, FileRecord, Level, Record, RunRecord, SampleRecord, Study

NAME_KEYS = {Level.SAMPLE: "name", Level.METHOD: "name", Level.EXPERIMENT: "title", Level.RUN: "name"}


def name_of(level: Level, record: Record) -> str:
    return record.get(NAME_KEYS.get(level, "")) or record.id


def describe(level: Level, name: str) -> str:
    """A record as a message names it."""
    return "the project" if level is Level.PROJECT else f"the {level} “{name}”"


class Hierarchy:
    def __init__(self, study: Study) -> None:
        self.study = study
        self.samples = {sample.id: sample for sample in study.samples}
        self.methods = {method.id: method for method in study.methods}
        self.experiments = {experiment.id: experiment for experiment in study.experiments}
        self.runs = {run.id: run for run in study.runs}
        self.files = {file.id: file for file in study.files}

    def file(self, path: str) -> FileRecord:
        return self.files.get(path) or FileRecord(path, {})

    def runs_of(self, path: str) -> list[RunRecord]:
        return [self.runs[run] for run in self.file(path).runs]

    def experiments_of(self, path: str) -> list[ExperimentRecord]:
        return [self.experiments[key] for key in dict.fromkeys(run.experiment for run in self.runs_of(path))]

    def methods_of(self, path: str) -> list[Record]:
        keys = dict.fromkeys(experiment.method for experiment in self.experiments_of(path))
        return [self.methods[key] for key in keys if key]

    def samples_of(self, path: str) -> list[SampleRecord]:
        """As measured: a pool is one sample."""
        keys = dict.fromkeys(experiment.sample for experiment in self.experiments_of(path))
        return [self.samples[key] for key in keys]

    def members_of(self, sample: SampleRecord) -> list[SampleRecord]:
        """A pool's members, or the sample itself."""
        return [self.samples[member] for member, _ in sample.members] or [sample]

    @cached_property
    def measured(self) -> Mapping[str, ExperimentRecord]:
        """The experiments that have a run."""
        return {run.experiment: self.experiments[run.experiment] for run in self.study.runs}

    @cached_property
    def methods_in_use(self) -> list[Record]:
        used = {experiment.method for experiment in self.study.experiments}
        return [method for method in self.study.methods if method.id in used]
