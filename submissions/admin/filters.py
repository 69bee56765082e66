"""Ways to narrow the review queue."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from submissions.models.inspections import Verdict
from submissions.models.projects import State
from submissions.services.access import curators
from submissions.services.queue import awaiting_a_curator
from validators.standards.registry import STANDARDS

Options = dict[str, tuple[Any, Q]]  # a label and a condition, by the value in the address


class QueueFilter(admin.SimpleListFilter):
    def options(self, request: HttpRequest) -> Options:
        raise NotImplementedError

    def by_default(self) -> Q:
        return Q()

    def lookups(self, request: HttpRequest, model_admin: admin.ModelAdmin) -> list[tuple[str, Any]]:
        self._options = self.options(request)
        return [(value, label) for value, (label, _condition) in self._options.items()]

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        chosen = self._options.get(self.value() or "")
        return queryset.filter(chosen[1] if chosen else self.by_default())


class StateFilter(QueueFilter):
    """Opens on what awaits a curator."""

    title = _("state")
    parameter_name = "state"

    def options(self, request: HttpRequest) -> Options:
        return {**{state.value: (state.label, Q(state=state)) for state in State}, "all": (_("All"), Q())}

    def by_default(self) -> Q:
        return awaiting_a_curator()

    def choices(self, changelist: Any) -> Iterator[Any]:
        default, *others = super().choices(changelist)
        yield {**default, "display": _("Awaiting a curator")}
        yield from others


class AssigneeFilter(QueueFilter):
    title = _("curator")
    parameter_name = "curator"

    def options(self, request: HttpRequest) -> Options:
        others = curators().exclude(pk=request.user.pk or 0)
        return {
            "me": (_("Me"), Q(assignee=request.user.pk)),
            "nobody": (_("Nobody"), Q(assignee=None)),
            **{str(curator.pk): (str(curator), Q(assignee=curator)) for curator in others},
        }


class AgeFilter(QueueFilter):
    title = _("time waited")
    parameter_name = "days"

    def options(self, request: HttpRequest) -> Options:
        labels = {2: _("Over two days"), 7: _("Over a week"), 30: _("Over a month")}
        return {
            str(days): (label, Q(waiting_since__lt=timezone.now() - timedelta(days=days)))
            for days, label in labels.items()
        }


class StandardFilter(QueueFilter):
    title = _("standard")
    parameter_name = "standard"

    def options(self, request: HttpRequest) -> Options:
        return {
            key: (standard.title, Q(standard_versions__has_key=key)) for key, standard in STANDARDS.items()
        }


class VerdictFilter(QueueFilter):
    title = _("verdict")
    parameter_name = "verdict"

    def options(self, request: HttpRequest) -> Options:
        passes = Q(verdict=Verdict.ACCEPTED)
        return {
            "clean": (_("Passes without warnings"), passes & Q(report__digest__counts__warning=0)),
            "waived": (_("Passes with waivers"), passes & Q(report__digest__waived__gt=0)),
            **{verdict.value: (verdict.label, Q(verdict=verdict)) for verdict in Verdict},
        }
