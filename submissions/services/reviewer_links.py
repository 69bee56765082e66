"""Secret links for a journal's reviewers: shown once, kept as a hash, revocable, and expiring."""

import secrets
from collections.abc import Collection
from datetime import timedelta

from django.conf import settings
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from submissions.models import Project, User
from submissions.models.curation import ReviewerLink
from submissions.models.events import Action
from submissions.models.projects import UNRELEASED_STATES
from submissions.refusals import Invalid, NotFound
from submissions.services.access import Permission, require
from submissions.services.editing import locked, record_event
from submissions.services.states import require_state
from submissions.services.tokens import secret_digest

MAX_DAYS = 730


def create_link(
    *, actor: User, project: Project, label: str = "", days: int | None = None
) -> tuple[ReviewerLink, str]:
    """Returns the link and its address, which cannot be had again."""
    secret, label = secrets.token_urlsafe(24), label or _("Reviewers")
    with locked(project):
        require(Permission.AMEND, actor=actor, project=project)
        require_state(project, UNRELEASED_STATES)
        if days is not None and not 1 <= days <= MAX_DAYS:
            raise Invalid.field("days", _("A link lasts from 1 to %d days.") % MAX_DAYS)
        expires_at = timezone.now() + timedelta(days=days or settings.REVIEWER_LINK_DAYS)
        link = project.reviewer_links.create(label=label, digest=secret_digest(secret), expires_at=expires_at)
        record_event(project, Action.LINK_CREATED, actor=actor, detail=str(link))
    return link, settings.SITE_URL + reverse("reviewer-link", args=[secret])


def revoke_link(*, actor: User, project: Project, link_id: int) -> None:
    with locked(project):
        require(Permission.AMEND, actor=actor, project=project)
        link = project.reviewer_links.filter(pk=link_id).first()
        if link is None:
            raise NotFound
        if link.revoked_at is None:
            link.revoked_at = timezone.now()
            link.save()
            record_event(project, Action.LINK_REVOKED, actor=actor, detail=str(link))


def end_links(project: Project) -> None:
    """Call while `locked`, when what they were made to show is published or given up."""
    ReviewerLink.active().filter(project=project).update(expires_at=timezone.now())


def find_link(secret: str) -> ReviewerLink | None:
    """Whether or not it is still good."""
    return ReviewerLink.objects.filter(digest=secret_digest(secret)).select_related("project").first()


def projects_opened_by(held: Collection[str]) -> frozenset[int]:
    links = ReviewerLink.active().filter(digest__in=[secret_digest(secret) for secret in held])
    return frozenset(links.values_list("project", flat=True))
