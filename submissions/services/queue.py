"""The curators' queue."""

from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, Value, When
from django.db.models.functions import Coalesce
from django.utils import timezone

from submissions.models import Project, Version
from submissions.models.inspections import Verdict
from submissions.models.projects import State


def with_standing(projects: QuerySet[Project]) -> QuerySet[Project]:
    """Adds what a curator sorts and chooses by, without reading any report's body."""
    is_judged = Q(report__revision=F("revision")) | Q(state__in=[State.PUBLIC, State.WITHDRAWN])
    return projects.select_related("assignee").annotate(
        verdict=Case(When(is_judged, then=F("report__verdict")), default=Value(Verdict.PENDING)),
        counts=F("report__digest__counts"),
        has_doi_problem=Exists(Version.objects.filter(project=OuterRef("pk")).exclude(doi_problem="")),
        waiting_since=Case(
            When(state=State.SUBMITTED, then=F("submitted_at")), default=Coalesce("asked_at", "submitted_at")
        ),
    )


def awaiting_a_curator() -> Q:
    """For projects `with_standing`: submitted, or with a question, a release held up, or a DOI refused."""
    overdue = Q(state=State.APPROVED, release_date__lt=timezone.localdate())
    return Q(state=State.SUBMITTED) | Q(asked_at__isnull=False) | overdue | Q(has_doi_problem=True)
