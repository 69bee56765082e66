"""What exports are written from: a dataset's metadata, with its gaps filled from what its files state."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from submissions.models.projects import State
from submissions.services.datasets import Dataset
from submissions.services.studies import checked_files, public_study
from validators.checked import CheckedFile
from validators.findings import Findings
from validators.formats import SPECTRA_KINDS
from validators.sheets.importing import with_uploaded_sheets
from validators.sheets.proposals import propose
from validators.standards.definition import Case
from validators.standards.fields import Field, split_values
from validators.standards.hierarchy import Hierarchy
from validators.study import Record, SampleRecord, Study


class Material:
    """Each part is worked out once, when an export first asks for it."""

    def __init__(self, dataset: Dataset) -> None:
        project = dataset.project
        # Until a correction begins, the working copy is the newest version, which has a number and a date.
        is_published = dataset.version is None and project.state == State.PUBLIC
        self.dataset = replace(dataset, version=project.current_version) if is_published else dataset
        self.accession = project.accession

    @property
    def stem(self) -> str:
        """What the names of exported files begin with."""
        version = self.dataset.version
        return f"{self.accession}.v{version.number}" if version else self.accession

    @cached_property
    def case(self) -> Case:
        files = checked_files(self.dataset.files)
        study = _filled_from_files(self._with_sheets(files), files)
        return Case(files, (), study, as_submission=True)

    @property
    def tree(self) -> Hierarchy:
        return self.case.tree

    @cached_property
    def stored(self) -> Hierarchy:
        """Without what was filled in."""
        return Hierarchy(self.dataset.study)

    @cached_property
    def samples(self) -> list[SampleRecord]:
        """Those that were measured, with a pool's members in its place."""
        return self._unpooled(self.tree.samples[one.sample] for one in self.tree.measured.values())

    def samples_of(self, paths: Iterable[str]) -> list[SampleRecord]:
        return self._unpooled(sample for path in paths for sample in self.tree.samples_of(path))

    @cached_property
    def methods(self) -> list[Record]:
        """Those that something was measured by."""
        used = dict.fromkeys(experiment.method for experiment in self.tree.measured.values())
        return [self.tree.methods[method] for method in used if method]

    def _unpooled(self, samples: Iterable[SampleRecord]) -> list[SampleRecord]:
        return list({one.id: one for sample in samples for one in self.tree.members_of(sample)}.values())

    def _with_sheets(self, files: list[CheckedFile]) -> Study:
        """A version holds what its sheets said already. A draft is judged with them, so is exported so."""
        dataset = self.dataset
        if dataset.version:
            return dataset.study
        bare = Case(files, (), dataset.study, as_submission=True)
        study = with_uploaded_sheets(bare, dataset.project.standards, Findings()).tree.study
        return study if dataset.with_contact_details else public_study(study)


def values_of(field: Field, records: Iterable[Record]) -> list[str]:
    """Each single value once, in the order of the records."""
    texts = dict.fromkeys(record.get(field.key) for record in records)
    singles = (one for text in texts for one in (split_values(text) if field.multiple else [text]))
    return list(dict.fromkeys(filter(None, singles)))


def _filled_from_files(study: Study, files: list[CheckedFile]) -> Study:
    """Spectra of no run are passed over, since a sample would have to be made up for them."""
    assigned = {file.id for file in study.files if file.runs}
    telling = [file for file in files if file.path in assigned or file.inspection.kind not in SPECTRA_KINDS]
    return propose(telling, study).applied_to(study)
