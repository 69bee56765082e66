"""The frame around every change to a project: one writer at a time, a new revision, an audit event."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.models import F
from django.utils import timezone

from submissions.models import AuditEvent, Project, User
from submissions.models.events import Action
from submissions.refusals import NotFound, ProjectLocked
from submissions.services.access import Permission, require


@contextmanager
def locked(project: Project) -> Iterator[None]:
    """A transaction that holds the project's row, with `project` read afresh.

    SQLite has no row locks; there, every transaction takes the write lock as it begins.
    """
    with transaction.atomic():
        try:
            project.refresh_from_db(from_queryset=Project.objects.select_for_update(no_key=True))
        except Project.DoesNotExist:
            raise NotFound from None
        yield


@contextmanager
def editing(project: Project, *, actor: User) -> Iterator[None]:
    """Lets a user change the project. An edit that races a submit lands wholly before it, or not at all."""
    with locked(project):
        require(Permission.EDIT, actor=actor, project=project)
        if not project.is_editable:
            raise ProjectLocked
        yield
        outdate_report(project)


def outdate_report(project: Project) -> None:
    """Call while `locked`."""
    Project.objects.filter(pk=project.pk).update(revision=F("revision") + 1, updated_at=timezone.now())
    project.revision += 1


def record_event(project: Project, action: Action, *, actor: User | None, detail: str = "") -> None:
    AuditEvent.objects.create(project=project, actor=actor, action=action, detail=detail)
