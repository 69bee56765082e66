"""Making an approved project public, and withdrawing it."""

from dataclasses import replace
from datetime import timedelta
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from submissions.jobs.kinds import WRITE_ARCHIVE
from submissions.jobs.lease import Lease
from submissions.jobs.queue import enqueue
from submissions.jobs.worker import do_now
from submissions.models import Job, Project, User, Version
from submissions.models.events import Action
from submissions.models.projects import State
from submissions.refusals import NotReady, Refusal, WrongState
from submissions.services.access import Permission, require
from submissions.services.creators import creators_of
from submissions.services.datasets import public_report, publication_in
from submissions.services.digests import waivers_in
from submissions.services.dois import name_doi
from submissions.services.editing import locked, outdate_report
from submissions.services.files import unsound_files
from submissions.services.public_changes import note_public_change
from submissions.services.reviewer_links import end_links
from submissions.services.states import (
    change_state,
    record_step,
    require_clean_report,
    require_reason,
    require_state,
)
from submissions.services.studies import study_of
from submissions.services.trees import tree_of
from submissions.storage.archive import tree_name, write_version
from submissions.storage.store import store
from validators.findings import Rule, Severity
from validators.study import Study

FILE_UNSOUND = Rule(
    "archive.file-unsound",
    Severity.ERROR,
    "The stored copy of {path} is missing or has changed.",
    "Restore it from a backup, or have it uploaded again.",
)
# The store's clock may be ahead of ours.
CLOCK_MARGIN = timedelta(days=1)


class Embargoed(Refusal):
    code = "embargoed"


def publish_project(*, actor: User, project: Project, early: bool = False) -> Version:
    """`early` overrides a release date that has not come."""
    with locked(project):
        require(Permission.CURATE, actor=actor, project=project)
        job = None
        if not _was_released_by_its_date(project):
            require_state(project, {State.APPROVED})
            if is_embargoed(project) and not early:
                problem = _("Its release date is %s. To publish before that, confirm with “early”.")
                raise Embargoed(problem % project.release_date)
            job = release_version(project, actor=actor)
    if job:
        do_now(job)
    assert project.current_version
    return project.current_version


def is_embargoed(project: Project) -> bool:
    return project.release_date is not None and project.release_date > timezone.localdate()


def release_version(project: Project, *, actor: User | None) -> Job:
    """Call while `locked`. The version and the job that lays out its tree commit together."""
    _require_sound_files(project)
    report = public_report(require_clean_report(project).body)
    _end_embargo(project)
    version = _freeze(
        project, study_of(project), report=report, waivers=waivers_in(report), is_announcement=False
    )
    version.files.set(project.files.current().values_list("pk", flat=True))
    project.correction_started_at, project.correction_note = None, ""
    change_state(project, State.PUBLIC, Action.PUBLISHED, actor=actor, note=f"v{version.number}")
    end_links(project)
    name_doi(project, version)
    note_public_change(project)
    return enqueue(WRITE_ARCHIVE, version.pk)


def announce(project: Project) -> None:
    """Call while `locked`. Publishes the metadata alone, or brings that up to date."""
    announced = project.current_version
    _freeze(
        project,
        replace(study_of(project), files=()),
        report={"standards": {}, "files": [], "links": [], "findings": []},
        is_announcement=True,
        published_at=announced.published_at if announced else timezone.now(),
    )
    project.save()
    if announced is None:
        record_step(project, Action.ANNOUNCED, actor=None)
    note_public_change(project)


def withdraw_project(*, actor: User, project: Project, reason: str) -> Project:
    """Closes every version for good. The tombstone shows the `reason` to anyone. No byte is deleted."""
    with locked(project):
        require(Permission.CURATE, actor=actor, project=project)
        if not can_be_withdrawn(project):
            raise WrongState(_("Only a dataset that is public can be withdrawn."))
        project.withdrawal_reason = require_reason(reason, field="reason")
        project.withdrawn_at, project.asked_at = timezone.now(), None
        change_state(project, State.WITHDRAWN, Action.WITHDRAWN, actor=actor, note=reason)
        end_links(project)
        note_public_change(project)
        jobs = [enqueue(WRITE_ARCHIVE, pk) for pk in project.versions.values_list("pk", flat=True)]
    for job in jobs:
        do_now(job)
    return project


def can_be_withdrawn(project: Project) -> bool:
    return project.current_version_id is not None and project.state != State.WITHDRAWN


def write_archive(version_id: str, lease: Lease) -> None:
    """Lays out a version's tree, or a tombstone in its place."""
    version = Version.objects.select_related("project").get(pk=int(version_id))
    if version.is_announcement:  # a tree is written once, and this place is the real version's
        return
    project = version.project
    place = version.number, project.accession
    if project.withdrawn_at:
        store().delete_folder(tree_name(*place), unless_put_since=timezone.now() + CLOCK_MARGIN)
    tree = tree_of(version)
    write_version(*place, tree.blobs, tree.documents)


def _was_released_by_its_date(project: Project) -> bool:
    """A curator who approves and then publishes may be overtaken, and still has what they asked for."""
    publishers = project.events.filter(action=Action.PUBLISHED).values_list("actor", flat=True)
    return project.state == State.PUBLIC and publishers.first() is None


def _require_sound_files(project: Project) -> None:
    if unsound := unsound_files(project):
        reasons = [FILE_UNSOUND.finding({"file": file.path}, path=file.path).to_json() for file in unsound]
        raise NotReady(_("Some stored files are missing or have changed."), reasons=reasons)


def _end_embargo(project: Project) -> None:
    """A version must not name a later day as that of its release."""
    today = timezone.localdate()
    for key in ("release_date", "metadata_release_date"):
        if (day := getattr(project, key)) and day > today:
            project.set_field(key, today.isoformat())
            outdate_report(project)


def _freeze(project: Project, study: Study, **contents: Any) -> Version:
    """The next version. It takes the row of an announcement, if there is one."""
    described = {
        "title": project.title,
        "description": project.description,
        "licence": project.licence,
        "standard_versions": project.standard_versions,
        "study": study.to_json(),
        "creators": creators_of(project, study.project.values),
        "note": project.correction_note,
        "published_at": timezone.now(),
    }
    number = project.versions.filter(is_announcement=False).count() + 1
    version, _created = project.versions.update_or_create(number=number, defaults=described | contents)
    project.current_version, project.publication = version, publication_in(study.project.values)
    return version
