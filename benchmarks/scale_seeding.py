"""A large project in seconds: one run goes through the real checks, and the rest are copies of its rows."""

import hashlib
from collections.abc import Sequence
from copy import copy
from typing import Any, TypeVar

from django.db import connection, models, transaction

from submissions.jobs.worker import drain
from submissions.models import DataFile, Experiment, Project, Run, Sample, User
from submissions.models.jobs import Lane
from submissions.services.accessions import issue_accessions
from submissions.services.editing import outdate_report
from submissions.services.paths import path_key
from submissions.storage.blobs import blob_name
from submissions.storage.folders import in_data_folder
from submissions.storage.sidecars import folder_name
from tests.support.projects import contents, new_project
from tests.support.uploading import upload
from validators.grouping import place_of
from validators.study import Level

M = TypeVar("M", bound=models.Model)
RUNS_PER_SAMPLE = 5


def large_project(owner: User, count: int) -> Project:
    """It passes `basic`: `count` mzML files with a run each, a search result and its database."""
    project, given = new_project(owner), contents()
    for path, content in {
        "run.mzML": given.mzml,
        "run.mzid": given.mzid,
        "proteins.fasta": given.fasta,
    }.items():
        upload(owner, project, path, content)
    drain(Lane.CHECKS)
    original = project.files.get(path="run.mzML")
    with transaction.atomic():
        _give_runs(project, [original, *_copy_file(original, count - 1)])
        outdate_report(project)
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("ANALYZE")  # as autovacuum would have, during hours of uploading
    project.refresh_from_db()
    return project


def _copy_file(original: DataFile, count: int) -> list[DataFile]:
    part = original.parts.get()
    paths = [f"plate {number // 96}/well {number % 96}, run {number}.mzML" for number in range(count)]
    hashes = [hashlib.sha256(f"{original.pk} {path}".encode()).hexdigest() for path in paths]
    for sha256 in hashes:
        for name, source in ((blob_name, part.blob_id), (folder_name, original.inspection_id)):
            link = in_data_folder(name(sha256))
            link.parent.mkdir(exist_ok=True)
            link.symlink_to(in_data_folder(name(source)))
    _copies(part.blob, sha256=hashes)
    _copies(original.inspection, key=hashes)
    keys = [path_key(place_of(path)) for path in paths]
    files = _copies(original, path=paths, path_key=keys, sha256=hashes, inspection_id=hashes)
    _copies(part, path=paths, folded_path=paths, blob_id=hashes, file_id=[file.pk for file in files])
    return files


def _copies(row: M, **columns: Sequence[Any]) -> list[M]:
    rows = []
    for values in zip(*columns.values(), strict=True):
        rows.append(twin := copy(row))
        twin.pk = None
        for column, value in zip(columns, values, strict=True):
            setattr(twin, column, value)
    return type(row).objects.bulk_create(rows, batch_size=500)


def _give_runs(project: Project, files: Sequence[DataFile]) -> None:
    count = -(-len(files) // RUNS_PER_SAMPLE)
    samples = Sample.objects.bulk_create(
        Sample(project=project, accession=accession, name=f"liver {number}", species="Mus musculus")
        for number, accession in enumerate(issue_accessions(Level.SAMPLE, count))
    )
    experiments = Experiment.objects.bulk_create(
        Experiment(project=project, accession=accession, sample=sample, title="DDA")
        for sample, accession in zip(samples, issue_accessions(Level.EXPERIMENT, count), strict=True)
    )
    runs = Run.objects.bulk_create(
        Run(
            project=project,
            accession=accession,
            experiment=experiments[number // RUNS_PER_SAMPLE],
            name=f"run {number}",
        )
        for number, accession in enumerate(issue_accessions(Level.RUN, len(files)))
    )
    Run.files.through.objects.bulk_create(
        Run.files.through(run=run, datafile=file) for run, file in zip(runs, files, strict=True)
    )
