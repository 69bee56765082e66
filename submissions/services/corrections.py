"""A correction reopens the working copy for a new version, while the public keeps the published one."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

from django.db.models import Model
from django.utils import timezone
from django.utils.translation import gettext as _

from submissions.models import (
    DataFile,
    Experiment,
    Method,
    PoolMember,
    Project,
    Run,
    Sample,
    Upload,
    User,
    Version,
)
from submissions.models.described import Described
from submissions.models.events import Action
from submissions.models.projects import State
from submissions.refusals import WrongState
from submissions.services.access import Permission, require
from submissions.services.checks import restate_files
from submissions.services.datasets import published_study
from submissions.services.editing import locked, outdate_report
from submissions.services.reports import judge_project
from submissions.services.reviewer_links import end_links
from submissions.services.settling import abandon
from submissions.services.states import change_state, require_reason, require_state
from validators.study import Study

D = TypeVar("D", bound=Described)
BATCH = 500


def start_correction(*, actor: User, project: Project, note: str) -> Project:
    """The `note` says what is corrected, and is published with the new version."""
    with locked(project):
        require(Permission.EDIT, actor=actor, project=project)
        require_state(project, {State.PUBLIC})
        project.correction_note = require_reason(note, field="note")
        project.correction_started_at = timezone.now()
        change_state(project, State.DRAFT, Action.CORRECTION_STARTED, actor=actor, note=note)
    return project


def discard_correction(*, actor: User, project: Project) -> Project:
    """The working copy becomes the published version again. Files that were added count as removed."""
    with locked(project):
        require(Permission.EDIT, actor=actor, project=project)
        if not can_be_discarded(project):
            raise WrongState(_("No correction is under way."))
        assert project.current_version
        _restore(project, project.current_version, actor)
        project.correction_started_at, project.correction_note = None, ""
        change_state(project, State.PUBLIC, Action.CORRECTION_DISCARDED, actor=actor)
        end_links(project)
        restate_files(project)
        outdate_report(project)
    judge_project(project)  # which gives files with waived errors their status back
    return project


def can_be_discarded(project: Project) -> bool:
    return project.is_correction and project.state != State.WITHDRAWN


def _restore(project: Project, version: Version, actor: User) -> None:
    study = published_study(project, version)
    _filled(project, study.project.values)
    project.licence, project.standard_versions = version.licence, version.standard_versions
    while upload := Upload.objects.unfinished().filter(file__project=project).first():
        abandon(upload, actor=actor)
    project.files.current().exclude(versions=version).update(removed_at=timezone.now())
    version.files.update(removed_at=None)
    _restore_file_details(version, study, runs=_restore_hierarchy(project, study))


def _restore_hierarchy(project: Project, study: Study) -> dict[str, Run]:
    """Builds the rows anew, under their accessions. Returns the runs by accession."""
    pools = PoolMember.objects.filter(pool__project=project)
    for rows in (project.runs, project.experiments, pools, project.samples, project.methods):
        rows.all().delete()
    samples = {
        sample.id: _filled(Sample(project=project, accession=sample.id), sample.values)
        for sample in study.samples
    }
    methods = {method.id: _filled(Method(project=project), method.values) for method in study.methods}
    experiments = {
        record.id: _filled(
            Experiment(
                project=project,
                accession=record.id,
                sample=samples[record.sample],
                method=methods.get(record.method),
            ),
            record.values,
        )
        for record in study.experiments
    }
    runs = {
        run.id: _filled(
            Run(project=project, accession=run.id, experiment=experiments[run.experiment]), run.values
        )
        for run in study.runs
    }
    members = [
        PoolMember(pool=samples[pool.id], sample=samples[member], channel=channel)
        for pool in study.samples
        for member, channel in pool.members
    ]
    for made in (samples.values(), methods.values(), experiments.values(), runs.values(), members):
        _create(made)
    return runs


def _restore_file_details(version: Version, study: Study, *, runs: Mapping[str, Run]) -> None:
    files = {file.path: file for file in version.files.all()}
    changed = []
    for record in study.files:
        file = files[record.id]
        if (file.attributes, file.pairings) != (record.values, record.pairings):
            file.pairings = dict(record.pairings)
            changed.append(_filled(file, record.values))
    DataFile.objects.bulk_update(changed, ["attributes", "sources", "pairings"], batch_size=BATCH)
    assignment, derivation = Run.files.through, DataFile.derived_from.through
    derivation.objects.filter(from_datafile__versions=version).delete()
    _create(assignment(run=runs[run], datafile=files[file.id]) for file in study.files for run in file.runs)
    _create(
        derivation(from_datafile=files[file.id], to_datafile=files[origin])
        for file in study.files
        for origin in file.derived_from
    )


def _filled(row: D, values: Mapping[str, str]) -> D:
    """With exactly these values."""
    before = row.field_values()
    for key in {**before, **values}:
        if before.get(key) != values.get(key):
            row.set_field(key, values.get(key, ""))
    return row


def _create(rows: Iterable[Model]) -> None:
    if listed := list(rows):
        type(listed[0])._default_manager.bulk_create(listed, batch_size=BATCH)
