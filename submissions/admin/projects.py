"""The review queue. Nothing here edits a row: each decision goes through the service that the API uses."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.utils.timesince import timesince
from django.utils.translation import gettext_lazy as _

from submissions.forms.refusals import refusals_on
from submissions.identity import actor_of
from submissions.models import Project
from submissions.models.projects import State
from submissions.services import publishing, review
from submissions.services.checklist import checklist_of
from submissions.views.base import page_of, posted
from submissions.views.files import most_urgent_first
from submissions.views.hierarchy import samples_with_runs

NEEDING_A_CURATOR = (State.SUBMITTED, State.APPROVED)


@dataclass(frozen=True)
class Decision:
    label: Any
    states: tuple[State, ...]  # in which its button is offered
    make: Callable[..., object]


DECISIONS = {
    "approve": Decision(_("Approve"), (State.SUBMITTED,), review.approve_project),
    "publish": Decision(
        _("Publish"), (State.APPROVED,), lambda note, **whom: publishing.publish_project(**whom)
    ),
    "request_changes": Decision(_("Ask for changes"), NEEDING_A_CURATOR, review.request_changes),
    "reject": Decision(_("Reject"), (State.SUBMITTED,), review.reject_project),
}


class DecisionForm(forms.Form):
    decision = forms.ChoiceField(choices=[(key, decision.label) for key, decision in DECISIONS.items()])
    note = forms.CharField(
        label=_("Note to the submitter"),
        required=False,
        max_length=10_000,
        widget=forms.Textarea({"rows": 3}),
    )


class QueueFilter(admin.SimpleListFilter):
    """Opens on what awaits a curator."""

    title = _("state")
    parameter_name = "state"

    def lookups(self, request: HttpRequest, model_admin: admin.ModelAdmin) -> list[tuple[str, Any]]:
        return [*State.choices, ("all", _("All"))]

    def choices(self, changelist: Any) -> Iterator[Any]:
        default, *others = super().choices(changelist)
        yield {**default, "display": _("Awaiting a curator")}
        yield from others

    def queryset(self, request: HttpRequest, queryset: QuerySet[Project]) -> QuerySet[Project]:
        if self.value() == "all":
            return queryset
        return queryset.filter(
            state__in=[self.value()] if self.value() in State.values else NEEDING_A_CURATOR
        )


@admin.register(Project)
class ProjectAdmin(admin.ModelAdmin):
    list_display = ("accession", "title", "state", "standards_chosen", "waiting")
    list_display_links = ("accession", "title")
    list_filter = (QueueFilter,)
    search_fields = ("accession", "title")
    ordering = ("submitted_at",)
    actions = None
    show_facets = admin.ShowFacets.NEVER

    @admin.display(description=_("standards"))
    def standards_chosen(self, project: Project) -> str:
        return ", ".join(standard.title for standard in project.standards)

    @admin.display(description=_("submitted"), ordering="submitted_at")
    def waiting(self, project: Project) -> str:
        return _("%s ago") % timesince(project.submitted_at, depth=1) if project.submitted_at else ""

    def has_module_permission(self, request: HttpRequest) -> bool:
        return bool(getattr(request.user, "is_curator", False))

    def has_view_permission(self, request: HttpRequest, obj: Project | None = None) -> bool:
        return self.has_module_permission(request)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Project | None = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Project | None = None) -> bool:
        return False

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        """The review page."""
        project = self.get_object(request, object_id)
        if project is None:
            raise Http404
        form = DecisionForm(posted(request))
        if form.is_valid():
            with refusals_on(form):
                decision = DECISIONS[form.cleaned_data["decision"]]
                decision.make(actor=actor_of(request), project=project, note=form.cleaned_data["note"])
                messages.success(request, f"{project}: {project.get_state_display()}")
                return redirect(request.path)
        context = {
            **self.admin_site.each_context(request),
            "opts": self.opts,
            "title": project.title,
            "project": project,
            "form": form,
            "decisions": {
                key: decision for key, decision in DECISIONS.items() if project.state in decision.states
            },
            "checklist": checklist_of(project, patient=True),
            "submission": project.submissions.defer("study", "checksums").first(),
            "files": page_of(request, most_urgent_first(project.files.current())),
            "samples": page_of(request, samples_with_runs(project), name="samples"),
        }
        return TemplateResponse(request, "admin/review.html", context)
