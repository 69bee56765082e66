"""Creating, describing and deleting projects."""

from collections.abc import Collection, Mapping

from django.db import transaction
from django.utils.translation import gettext as _

from submissions.models import Membership, Project, User
from submissions.models.events import Action
from submissions.models.projects import Role
from submissions.refusals import Invalid, WrongState
from submissions.services.access import Permission, require
from submissions.services.accessions import issue_accessions
from submissions.services.checks import restate_files
from submissions.services.editing import editing, locked, record_event
from submissions.services.files import discard_files
from submissions.services.values import set_values
from validators.standards.registry import DEFAULT_STANDARD, STANDARDS
from validators.study import Level


@transaction.atomic
def create_project(*, actor: User, values: Mapping[str, str], standards: Collection[str] = ()) -> Project:
    project = Project()
    set_values(project, values)
    _pin_standards(project, standards)
    [project.accession] = issue_accessions(Level.PROJECT)
    project.save()
    Membership.objects.create(project=project, user=actor, role=Role.OWNER)
    record_event(project, Action.CREATED, actor=actor)
    return project


def update_project(
    *, actor: User, project: Project, values: Mapping[str, str], standards: Collection[str] | None = None
) -> Project:
    with editing(project, actor=actor):
        set_values(project, values)
        if standards is not None and set(standards) != set(project.standard_versions):
            _pin_standards(project, standards)
            restate_files(project)
        project.save()
        record_event(project, Action.EDITED, actor=actor, detail=_("the project's details"))
    return project


def delete_project(*, actor: User, project: Project) -> None:
    with locked(project):
        require(Permission.MANAGE, actor=actor, project=project)
        if not can_be_deleted(project):
            raise WrongState(_("A project that has been submitted stays on record, and cannot be deleted."))
        discard_files(project)
        project.delete()


def can_be_deleted(project: Project) -> bool:
    return project.submitted_at is None


def _pin_standards(project: Project, standard_ids: Collection[str]) -> None:
    """A standard that the project has already keeps its version."""
    if unknown := sorted(set(standard_ids) - set(STANDARDS)):
        problem = _("There is no standard “%(id)s”. Choose from: %(known)s.")
        raise Invalid.field("standards", problem % {"id": unknown[0], "known": ", ".join(STANDARDS)})
    project.standard_versions = {
        standard_id: project.standard_versions.get(standard_id, STANDARDS[standard_id].version)
        for standard_id in standard_ids or [DEFAULT_STANDARD]
    }
