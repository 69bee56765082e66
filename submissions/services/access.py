"""Who may see and do what."""

from dataclasses import dataclass
from enum import Enum, auto

from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from submissions.models import DataFile, Membership, Project, User, Version
from submissions.models.accounts import CURATORS_GROUP
from submissions.models.files import BUSY_STATUSES
from submissions.models.projects import Role, State
from submissions.refusals import Forbidden, NotFound


class Permission(Enum):
    VIEW = auto()  # the working copy, private details and history
    EDIT = auto()  # files and metadata, and submitting them
    AMEND = auto()  # what stays open while it is locked: comments, dates, publication, reviewer links
    MANAGE = auto()  # members, and deleting a draft
    CURATE = auto()


ROLE_PERMISSIONS: dict[str, frozenset[Permission]] = {
    Role.VIEWER: frozenset({Permission.VIEW}),
    Role.EDITOR: frozenset({Permission.VIEW, Permission.EDIT, Permission.AMEND}),
    Role.OWNER: frozenset({Permission.VIEW, Permission.EDIT, Permission.AMEND, Permission.MANAGE}),
}
CURATOR_PERMISSIONS = frozenset({Permission.VIEW, Permission.AMEND, Permission.CURATE})
PUBLISHED = Q(current_version__isnull=False)
PREVIEWED_FILES = Q(removed_at=None) & ~Q(status__in=BUSY_STATUSES)


@dataclass(frozen=True)
class Viewer:
    """Whoever is looking: a user, or a visitor without an account."""

    user: User | None = None
    # The ids of the projects to which they hold a reviewer link that is still good.
    reviewing: frozenset[int] = frozenset()


def permissions_of(user: User | None, project: Project) -> frozenset[Permission]:
    if user is None:
        return frozenset()
    role = Membership.objects.filter(project=project, user=user).values_list("role", flat=True).first()
    granted = ROLE_PERMISSIONS[role] if role else frozenset()
    return granted | CURATOR_PERMISSIONS if user.is_curator else granted


def require(permission: Permission, *, actor: User | None, project: Project) -> None:
    granted = permissions_of(actor, project)
    if permission in granted:
        return
    if not granted and project.current_version_id is None:
        raise NotFound
    raise Forbidden(_("Only a curator can do that.") if permission is Permission.CURATE else "")


def require_impartial(*, actor: User, project: Project) -> None:
    """A curator, and not one whose own project it is."""
    require(Permission.CURATE, actor=actor, project=project)
    if not is_impartial(actor, project):
        raise Forbidden(
            _(
                "This is your own project, so another curator must decide. "
                "An operator can allow it with IONDOCK_APPROVE_OWN_PROJECTS."
            )
        )


def is_impartial(curator: User, project: Project) -> bool:
    """Leaving a project that one has submitted does not make it someone else's."""
    return settings.APPROVE_OWN_PROJECTS or not (
        project.memberships.filter(user=curator).exists()
        or project.submissions.filter(submitter=curator).exists()
    )


def curators() -> QuerySet[User]:
    grouped = User.objects.filter(groups__name=CURATORS_GROUP).values("pk")
    return User.objects.filter(Q(is_superuser=True) | Q(pk__in=grouped), is_active=True).order_by("email")


def working_copies(user: User | None) -> QuerySet[Project]:
    """The projects in which the user has `Permission.VIEW`."""
    if user is None:
        return Project.objects.none()
    if user.is_curator:
        return Project.objects.all()
    return Project.objects.filter(pk__in=user.memberships.values("project"))


def visible_projects(viewer: Viewer) -> QuerySet[Project]:
    return working_copies(viewer.user) | Project.objects.filter(PUBLISHED | Q(pk__in=viewer.reviewing))


def visible_project(viewer: Viewer, accession: str) -> Project:
    project = visible_projects(viewer).filter(accession=accession).first()
    if project is None:
        raise NotFound
    return project


def visible_file(viewer: Viewer, file_id: int) -> DataFile:
    """A file of a working copy that the viewer may see or review, or of any published version."""
    released = Version.files.through.objects.filter(datafile=file_id).exclude(
        version__project__state=State.WITHDRAWN
    )
    seen = Q(project__in=working_copies(viewer.user)) | Q(pk__in=released.values("datafile"))
    seen |= Q(project__in=viewer.reviewing) & PREVIEWED_FILES
    file = DataFile.objects.filter(seen, pk=file_id).select_related("project", "inspection").first()
    if file is None:
        raise NotFound
    return file
