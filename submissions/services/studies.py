"""A project's rows as the plain data that validators judge, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from django.db.models import F, QuerySet

from submissions.models import DataFile, Experiment, Method, PoolMember, Project, Run, Sample
from submissions.models.files import BUSY_STATUSES
from submissions.refusals import NotFound
from submissions.services.editing import locked
from submissions.storage.sidecars import sidecars_of
from validators.checked import CheckedFile
from validators.inspection import Inspection
from validators.standards.registry import FIELDS
from validators.study import ExperimentRecord, FileRecord, Level, Record, RunRecord, SampleRecord, Study

READS_WITHOUT_LOCK = 2
RECORD_ID_COLUMNS = {
    Level.SAMPLE: "accession",
    Level.METHOD: "name",
    Level.EXPERIMENT: "accession",
    Level.RUN: "accession",
    Level.FILE: "path",
}


def study_of(project: Project) -> Study:
    """Tables are read one after another, so the read is repeated if an edit landed in between."""
    revisions = Project.objects.filter(pk=project.pk).values_list("revision", flat=True)
    for _ in range(READS_WITHOUT_LOCK):
        before = revisions.first()
        study = _read_study(project)
        if revisions.first() == before:
            return study
    with locked(fresh := Project(pk=project.pk)):  # edits keep coming, as during a large upload
        return _read_study(fresh)


def _read_study(project: Project) -> Study:
    lists: dict[str, Any] = {f"{level}s": records_of(level, rows_of(project, level)) for level in _READERS}
    return Study(Record(project.accession, project.field_values()), **lists)


def rows_of(project: Project, level: Level) -> QuerySet:
    return project.files.current() if level is Level.FILE else getattr(project, f"{level}s").all()


def find_row(project: Project, level: Level, record_id: str) -> Any:
    row = rows_of(project, level).filter(**{RECORD_ID_COLUMNS[level]: record_id}).first()
    if row is None:
        raise NotFound
    return row


def records_of(level: Level, rows: QuerySet) -> Sequence[Record]:
    return _READERS[level](rows)


def checked_files(files: QuerySet[DataFile]) -> list[CheckedFile]:
    """Those of the files that have been inspected."""
    judged = files.exclude(status__in=BUSY_STATUSES).filter(inspection__isnull=False)
    return [
        CheckedFile(path, size, sha256, Inspection.from_json(body), sidecars_of(key))
        for path, size, sha256, key, body in judged.values_list(
            "path", "size", "sha256", "inspection", "inspection__body"
        )
    ]


def public_values(level: Level, values: Mapping[str, str]) -> dict[str, str]:
    """Without contact details."""
    return {key: text for key, text in values.items() if not FIELDS[level][key].private}


def public_study(study: Study) -> Study:
    def stripped(level: Level, records: Sequence[Record]) -> Sequence[Record]:
        if not any(field.private for field in FIELDS[level].values()):
            return records
        return [replace(record, values=public_values(level, record.values)) for record in records]

    return Study.of({level: stripped(level, study.records(level)) for level in Level})


def _samples(rows: QuerySet[Sample]) -> list[SampleRecord]:
    pooled = PoolMember.objects.filter(pool__in=rows).values_list("pool", "sample__accession", "channel")
    members = _grouped((pool, [sample, channel]) for pool, sample, channel in pooled)
    return [SampleRecord(row.accession, row.field_values(), members[row.pk]) for row in rows]


def _methods(rows: QuerySet[Method]) -> list[Record]:
    return [Record(row.name, row.field_values()) for row in rows]


def _experiments(rows: QuerySet[Experiment]) -> list[ExperimentRecord]:
    return [
        ExperimentRecord(row.accession, row.field_values(), row.sample_accession, row.method_name or "")
        for row in rows.annotate(sample_accession=F("sample__accession"), method_name=F("method__name"))
    ]


def _runs(rows: QuerySet[Run]) -> list[RunRecord]:
    """A large project has thousands, and a model for each would take most of the time of reading it."""
    return [
        RunRecord(accession, {**values, "name": name}, experiment)
        for accession, name, values, experiment in rows.values_list(
            "accession", "name", "attributes", "experiment__accession"
        )
    ]


def _files(rows: QuerySet[DataFile]) -> list[FileRecord]:
    assignments = Run.files.through.objects.filter(datafile__in=rows).order_by("run")
    runs = _grouped(assignments.values_list("datafile", "run__accession"))
    derivations = DataFile.derived_from.through.objects.filter(
        from_datafile__in=rows, to_datafile__removed_at=None
    )
    origins = _grouped(derivations.order_by("id").values_list("from_datafile", "to_datafile__path"))
    return [
        FileRecord(path, values, runs[pk], origins[pk], pairings)
        for pk, path, values, pairings in rows.values_list("pk", "path", "attributes", "pairings")
    ]


_READERS: dict[Level, Callable[[QuerySet], Sequence[Record]]] = {
    Level.SAMPLE: _samples,
    Level.METHOD: _methods,
    Level.EXPERIMENT: _experiments,
    Level.RUN: _runs,
    Level.FILE: _files,
}


def _grouped(pairs: Iterable[tuple[int, Any]]) -> defaultdict[int, list[Any]]:
    groups = defaultdict(list)
    for key, item in pairs:
        groups[key].append(item)
    return groups
