"""Who works on a project. Access can change at any time, even while the project is locked."""

from django.utils.translation import gettext as _

from submissions.models import Membership, Project, User
from submissions.models.events import Action
from submissions.models.projects import Role
from submissions.refusals import InUse, Invalid, NotFound
from submissions.services.access import Permission, require
from submissions.services.editing import locked, record_event


def set_member(*, actor: User, project: Project, email: str, role: Role) -> Membership:
    """Add someone, or change their role."""
    with locked(project):
        require(Permission.MANAGE, actor=actor, project=project)
        user = User.objects.filter(email__iexact=email, is_active=True).first()
        if user is None:
            raise Invalid.field(
                "email", _("Nobody has signed up with that address. Ask them to sign up first.")
            )
        membership, _created = project.memberships.update_or_create(user=user, defaults={"role": role})
        _keep_an_owner(project)
        record_event(project, Action.MEMBER_SET, actor=actor, detail=f"{user} ({role})")
    return membership


def remove_member(*, actor: User, project: Project, membership_id: int) -> None:
    """Owners remove anyone, and anyone may leave."""
    with locked(project):
        membership = project.memberships.filter(pk=membership_id).first()
        if membership is None or membership.user != actor:
            require(Permission.MANAGE, actor=actor, project=project)
        if membership is None:
            raise NotFound
        membership.delete()
        _keep_an_owner(project)
        record_event(project, Action.MEMBER_REMOVED, actor=actor, detail=str(membership.user))


def _keep_an_owner(project: Project) -> None:
    if not project.memberships.filter(role=Role.OWNER).exists():
        raise InUse(_("A project needs an owner. Make someone else an owner first."))
