"""Entering an example's samples, method, experiments and runs."""

from collections.abc import Mapping
from pathlib import PurePosixPath

from submissions.demo.example import Example
from submissions.models import DataFile, Experiment, Method, Project, Run, Sample, User
from submissions.services import hierarchy


def describe_example(*, actor: User, project: Project, example: Example) -> None:
    files = {file.path: file for file in project.files.current()}
    experiments = _experiments(actor, project, example)
    runs = {
        run.path: hierarchy.save_run(
            actor=actor,
            run=Run(project=project),
            values={"name": PurePosixPath(run.path).stem, **run.values},
            experiment=experiments[run.sample],
            files=[files[run.path]],
        )
        for run in example.runs
    }
    _describe_files(actor, example, files, runs)


def _experiments(actor: User, project: Project, example: Example) -> dict[str, Experiment]:
    """By their samples' names."""
    samples = _samples(actor, project, example)
    method = hierarchy.save_method(actor=actor, method=Method(project=project), values=example.method)
    return {
        name: hierarchy.save_experiment(
            actor=actor,
            experiment=Experiment(project=project),
            values={"title": f"{method.name}: {name}"},
            sample=samples[name],
            method=method,
        )
        for name in dict.fromkeys(run.sample for run in example.runs)
    }


def _samples(actor: User, project: Project, example: Example) -> dict[str, Sample]:
    samples = {
        values["name"]: hierarchy.save_sample(actor=actor, sample=Sample(project=project), values=values)
        for values in example.samples
    }
    for name, members in example.pools.items():
        samples[name] = hierarchy.save_sample(
            actor=actor,
            sample=Sample(project=project),
            values={"name": name},
            members=[(samples[member], channel) for member, channel in members],
        )
    return samples


def _describe_files(
    actor: User, example: Example, files: Mapping[str, DataFile], runs: Mapping[str, Run]
) -> None:
    """A file that was made from a single run belongs to it."""
    for path in {**example.file_values, **example.derived_from}:
        origins = example.derived_from.get(path, ())
        run = runs.get(origins[0]) if len(origins) == 1 else None
        hierarchy.save_file_details(
            actor=actor,
            file=files[path],
            values=example.file_values.get(path, {}),
            runs=[run] if run else None,
            derived_from=[files[origin] for origin in origins],
        )
