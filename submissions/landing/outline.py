"""A study's metadata and hierarchy, arranged for a page."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

from submissions.services.creators import CONTACTS
from submissions.services.datasets import PUBLICATION_KEYS, Dataset
from validators.standards.hierarchy import NAME_KEYS, name_of
from validators.standards.registry import FIELDS
from validators.study import ExperimentRecord, Level, Record, RunRecord, SampleRecord, Study

MAX_METHODS = 20
MAX_FILES_OF_RUN = 4
# What the page gives a place of its own, or has no use for.
_SHOWN_APART = {
    *("title", "description", "keywords", "release_date", "metadata_release_date", "submission_type"),
    *PUBLICATION_KEYS,
    *(field.key for contact in CONTACTS for field in contact),
}


class Leaf(NamedTuple):
    """The hierarchy is paged by these, so that a sample of a thousand runs does not make one long page."""

    sample: SampleRecord
    experiment: ExperimentRecord | None
    run: RunRecord | None


@dataclass(frozen=True)
class Node:
    accession: str
    name: str
    fields: dict[str, str]
    children: Sequence["Node"] = ()
    method: str = ""
    members: Sequence[tuple[str, str]] = ()  # of a pool: names and channels
    files: Sequence[tuple[str, int]] = ()  # of a run: paths and ids
    more_files: int = 0


def project_fields(study: Study) -> dict[str, str]:
    return _labelled(Level.PROJECT, study.project, _SHOWN_APART)


def methods_of(study: Study) -> list[Node]:
    return [_node(Level.METHOD, method) for method in study.methods[:MAX_METHODS]]


def leaves_of(study: Study) -> list[Leaf]:
    experiments: defaultdict[str, list[ExperimentRecord | None]] = defaultdict(list)
    runs: defaultdict[str, list[RunRecord | None]] = defaultdict(list)
    for one in study.experiments:
        experiments[one.sample].append(one)
    for run in study.runs:
        runs[run.experiment].append(run)
    return [
        Leaf(sample, experiment, run)
        for sample in sorted(study.samples, key=lambda sample: not sample.members)
        for experiment in experiments[sample.id] or [None]
        for run in (experiment and runs[experiment.id]) or [None]
    ]


def tree_of(dataset: Dataset, leaves: Sequence[Leaf]) -> list[Node]:
    """Samples, which hold experiments, which hold runs."""
    names = {sample.id: name_of(Level.SAMPLE, sample) for sample in dataset.study.samples}
    runs = _run_nodes(dataset, [leaf.run for leaf in leaves if leaf.run])

    def experiments(branch: Iterable[Leaf]) -> list[Node]:
        return [
            _node(
                Level.EXPERIMENT,
                experiment,
                method=experiment.method,
                children=[runs[leaf.run.id] for leaf in twig if leaf.run],
            )
            for experiment, twig in groupby(branch, lambda leaf: leaf.experiment)
            if experiment
        ]

    return [
        _node(
            Level.SAMPLE,
            sample,
            members=[(names[member], channel) for member, channel in sample.members],
            children=experiments(branch),
        )
        for sample, branch in groupby(leaves, lambda leaf: leaf.sample)
    ]


def _run_nodes(dataset: Dataset, runs: Sequence[RunRecord]) -> dict[str, Node]:
    """A run's own files come before those that cover many runs."""
    paths: dict[str, list[str]] = {run.id: [] for run in runs}
    for file in sorted(dataset.study.files, key=lambda file: len(file.runs)):
        for run_id in filter(paths.__contains__, file.runs):
            paths[run_id].append(file.id)
    shown = {path for listed in paths.values() for path in listed[:MAX_FILES_OF_RUN]}
    ids = dict(dataset.files.filter(path__in=shown).values_list("path", "pk"))
    return {
        run.id: _node(
            Level.RUN,
            run,
            files=[(path, ids[path]) for path in paths[run.id][:MAX_FILES_OF_RUN] if path in ids],
            more_files=len(paths[run.id][MAX_FILES_OF_RUN:]),
        )
        for run in runs
    }


def _node(level: Level, record: Record, **rest: Any) -> Node:
    return Node(record.id, name_of(level, record), _labelled(level, record, {NAME_KEYS[level]}), **rest)


def _labelled(level: Level, record: Record, left_out: Collection[str]) -> dict[str, str]:
    return {
        field.label: f"{text} {field.unit}" if field.unit and text not in field.words else text
        for key, field in FIELDS[level].items()
        if key not in left_out and (text := record.get(key))
    }
