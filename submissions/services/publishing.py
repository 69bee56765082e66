"""Making an approved project public."""

from django.utils.translation import gettext as _

from submissions.jobs.kinds import WRITE_ARCHIVE
from submissions.jobs.lease import Lease
from submissions.jobs.queue import enqueue
from submissions.jobs.worker import do_now
from submissions.models import Project, User, Version
from submissions.models.events import Action
from submissions.models.projects import State
from submissions.refusals import NotReady
from submissions.services.access import Permission, require
from submissions.services.creators import creators_of
from submissions.services.datasets import public_report
from submissions.services.editing import locked
from submissions.services.files import unsound_files
from submissions.services.public_changes import note_public_change
from submissions.services.review import change_state, require_clean_report, require_state
from submissions.services.studies import study_of
from submissions.services.trees import tree_of
from submissions.storage.archive import write_version
from validators.findings import Rule, Severity

FILE_UNSOUND = Rule(
    "archive.file-unsound",
    Severity.ERROR,
    "The stored copy of {path} is missing or has changed.",
    "Restore it from a backup, or have it uploaded again.",
)


def publish_project(*, actor: User, project: Project) -> Version:
    """The version and the job that lays out its tree commit together, so a crash leaves nothing half done."""
    with locked(project):
        require(Permission.CURATE, actor=actor, project=project)
        require_state(project, {State.APPROVED})
        _require_sound_files(project)
        version = project.current_version = _freeze(project)
        change_state(project, State.PUBLIC, Action.PUBLISHED, actor=actor, note=f"v{version.number}")
        note_public_change(project)
        job = enqueue(WRITE_ARCHIVE, version.pk)
    do_now(job)
    return version


def write_archive(version_id: str, lease: Lease) -> None:
    version = Version.objects.select_related("project").get(pk=int(version_id))
    tree = tree_of(version)
    write_version(version.number, version.project.accession, tree.blobs, tree.documents)


def _require_sound_files(project: Project) -> None:
    if unsound := unsound_files(project):
        reasons = [FILE_UNSOUND.finding({"file": file.path}, path=file.path).to_json() for file in unsound]
        raise NotReady(_("Some stored files are missing or have changed."), reasons=reasons)


def _freeze(project: Project) -> Version:
    version = Version.objects.create(
        project=project,
        number=project.versions.count() + 1,
        title=project.title,
        description=project.description,
        licence=project.licence,
        creators=creators_of(project, project.field_values()),
        standard_versions=project.standard_versions,
        study=study_of(project).to_json(),
        report=public_report(require_clean_report(project).body),
    )
    version.files.set(project.files.current().values_list("pk", flat=True))
    return version
