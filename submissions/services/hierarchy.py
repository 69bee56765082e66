"""Samples, methods, experiments and runs, and what is said about files.

Each `save_*` takes a stored record, or a new one with its project set. What is left out stays as it is.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import PurePosixPath

from django.core.exceptions import ObjectDoesNotExist
from django.db.models import QuerySet, RestrictedError
from django.utils.translation import gettext as _

from submissions.models import DataFile, Experiment, Method, PoolMember, Project, Run, Sample, User
from submissions.models.events import Action
from submissions.models.hierarchy import MAX_CHANNEL_LENGTH
from submissions.refusals import InUse, Invalid, NotFound
from submissions.services.accessions import issue_accessions
from submissions.services.editing import editing, record_event
from submissions.services.values import NAMING_FIELDS, set_values
from validators.formats import SPECTRA_KINDS

HierarchyRecord = Sample | Method | Experiment | Run


def save_sample(
    *,
    actor: User,
    sample: Sample,
    values: Mapping[str, str],
    members: Sequence[tuple[Sample, str]] | None = None,
) -> Sample:
    """`members` makes it a pool: each is a sample and its label channel."""
    with _saving(sample, actor, values):
        _store(sample, among=sample.project.samples.all())
        if members is not None:
            _set_pool(sample, members)
    return sample


def save_method(*, actor: User, method: Method, values: Mapping[str, str], adopt: bool = False) -> Method:
    """With `adopt`, the experiments that have no method get this one."""
    with _saving(method, actor, values):
        _store(method, among=method.project.methods.all())
        if adopt:
            method.project.experiments.filter(method=None).update(method=method)
    return method


def save_experiment(
    *, actor: User, experiment: Experiment, values: Mapping[str, str], **links: Sample | Method | None
) -> Experiment:
    """`links` are `sample` and `method`; a method of None clears it."""
    with _saving(experiment, actor, values):
        for name, linked in links.items():
            _require_in_project(name, [linked] if linked else [], experiment.project)
            setattr(experiment, name, linked)
        _store(experiment, among=experiment.sample.experiments.all())
    return experiment


def save_run(
    *,
    actor: User,
    run: Run,
    values: Mapping[str, str],
    experiment: Experiment | None = None,
    files: Collection[DataFile] | None = None,
) -> Run:
    with _saving(run, actor, values):
        if experiment is not None:
            _require_in_project("experiment", [experiment], run.project)
            run.experiment = experiment
        _store(run, among=run.experiment.runs.all())
        if files is not None:
            _require_in_project("files", files, run.project)
            run.files.set(files)
    return run


def save_file_details(
    *,
    actor: User,
    file: DataFile,
    values: Mapping[str, str],
    runs: Collection[Run] | None = None,
    derived_from: Collection[DataFile] | None = None,
    pairings: Mapping[str, str] | None = None,
) -> DataFile:
    """`pairings` gives, for a spectra location that a result names, the path of the file that is meant."""
    with _saving(file, actor, values):
        if file.removed_at:
            raise NotFound
        if runs is not None:
            _require_in_project("runs", runs, file.project)
            file.runs.set(runs)
        if derived_from is not None:
            _require_in_project("derived_from", derived_from, file.project)
            if file in derived_from:
                raise Invalid.field("derived_from", _("A file cannot derive from itself."))
            file.derived_from.set(derived_from)
        if pairings is not None:
            paths = set(pairings.values())
            if file.project.files.current().filter(path__in=paths).count() != len(paths):
                raise Invalid.field("pairings", _("Pair each location with a file of this project."))
            file.pairings = dict(pairings)
        file.save(update_fields=["attributes", "sources", "pairings"])
    return file


def describe_sample(
    *, actor: User, project: Project, values: Mapping[str, str], files: Sequence[DataFile]
) -> Sample:
    """The short way: a new sample with one experiment, and a run for each file."""
    with editing(project, actor=actor):
        sample = save_sample(actor=actor, sample=Sample(project=project), values=values)
        if files:
            experiment = save_experiment(
                actor=actor,
                experiment=Experiment(project=project),
                values={"title": sample.name},
                sample=sample,
            )
            for file, name in zip(files, _run_names(files), strict=True):
                run = Run(project=project)
                save_run(actor=actor, run=run, values={"name": name}, experiment=experiment, files=[file])
    return sample


def delete_record(*, actor: User, record: HierarchyRecord) -> None:
    """A run's files stay in the project."""
    with editing(record.project, actor=actor):
        try:
            record.delete()
        except RestrictedError as error:
            raise still_used(f"“{record}”", error) from None
        record_event(record.project, Action.DELETED, actor=actor, detail=f"{record.LEVEL} {record}")


def still_used(subject: str, error: RestrictedError) -> InUse:
    users = ", ".join(sorted(str(user) for user in islice(error.restricted_objects, 5)))
    problem = _("%(subject)s is still used by %(users)s. Move or delete those first.")
    return InUse(problem % {"subject": subject, "users": users})


def unassigned_spectra(project: Project) -> QuerySet[DataFile]:
    """Files of no run that hold spectra, or may turn out to."""
    files = project.files.current().filter(runs=None)
    return files.filter(inspection=None) | files.filter(inspection__kind__in=SPECTRA_KINDS)


@contextmanager
def _saving(record: HierarchyRecord | DataFile, actor: User, values: Mapping[str, str]) -> Iterator[None]:
    project, is_new = record.project, record.pk is None
    with editing(project, actor=actor):
        if not is_new:
            try:
                record.refresh_from_db()
            except ObjectDoesNotExist:
                raise NotFound from None
        set_values(record, values)
        yield
        action = Action.ADDED if is_new else Action.EDITED
        record_event(project, action, actor=actor, detail=f"{record.LEVEL} {record}")


def _store(record: HierarchyRecord, *, among: QuerySet) -> None:
    key = NAMING_FIELDS[record.LEVEL]
    if among.filter(**{key: str(record)}).exclude(pk=record.pk).exists():
        raise Invalid.field(key, _("“%(name)s” is taken. Choose another.") % {"name": record})
    if not isinstance(record, Method) and not record.accession:
        [record.accession] = issue_accessions(record.LEVEL)
    record.save()


def _require_in_project(name: str, records: Collection[HierarchyRecord | DataFile], project: Project) -> None:
    """Asks the database, since a record may have been deleted before the project was locked."""
    ids = {record.pk for record in records}
    for model in {type(record) for record in records}:
        if model._default_manager.filter(project=project, pk__in=ids).count() != len(ids):
            raise Invalid.field(name, _("That is not in this project."))


def _set_pool(pool: Sample, members: Sequence[tuple[Sample, str]]) -> None:
    samples = [sample for sample, _channel in members]
    _require_in_project("members", samples, pool.project)
    nested = PoolMember.objects.filter(pool__in=samples).exists() or (members and pool.pools.exists())
    if pool in samples or nested:
        raise Invalid.field("members", _("A pool holds plain samples: not itself, nor another pool."))
    if any(len(channel) > MAX_CHANNEL_LENGTH for _sample, channel in members):
        raise Invalid.field("members", _("A label channel has at most %d characters.") % MAX_CHANNEL_LENGTH)
    pool.pool_members.all().delete()
    PoolMember.objects.bulk_create(
        PoolMember(pool=pool, sample=sample, channel=channel) for sample, channel in dict.fromkeys(members)
    )


def _run_names(files: Sequence[DataFile]) -> list[str]:
    """Each file's bare name, numbered where two would be the same."""
    names: dict[str, None] = {}
    for file in files:
        stem = name = PurePosixPath(file.path.removesuffix(".gz")).stem[:240]
        number = 1
        while name in names:
            number += 1
            name = f"{stem} ({number})"
        names[name] = None
    return list(names)
