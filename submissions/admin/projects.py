"""The review queue. Nothing here edits a row: each decision goes through a service."""

from typing import Any

from django.contrib import admin
from django.db.models import F, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.utils.html import format_html
from django.utils.timesince import timesince
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from submissions.admin import filters
from submissions.admin.base import ForCurators
from submissions.admin.review import curator_acts, review_context
from submissions.identity import actor_of
from submissions.models import Project
from submissions.models.inspections import Verdict
from submissions.services import review
from submissions.services.queue import with_standing

BADGE = '<span class="status {}">{}</span> <span class="quiet nowrap">{}</span>'


@admin.register(Project)
class ProjectAdmin(ForCurators):
    list_display = ("accession", "title", "standing", "judgement", "standards_chosen", "waiting", "assignee")
    list_display_links = ("accession", "title")
    list_filter = (
        filters.StateFilter,
        filters.AssigneeFilter,
        filters.AgeFilter,
        filters.StandardFilter,
        filters.VerdictFilter,
    )
    search_fields = ("accession", "title", "pxd")
    actions = ("take",)
    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER

    def get_queryset(self, request: HttpRequest) -> QuerySet[Project]:
        return with_standing(Project.objects.all())

    def get_ordering(self, request: HttpRequest) -> list[Any]:
        return [F("waiting_since").asc(nulls_last=True)]

    @admin.display(description=_("state"), ordering="state")
    def standing(self, project: Any) -> str:
        marks = {
            _("correction"): project.is_correction,
            _("question"): project.asked_at,
            _("DOI refused"): project.has_doi_problem,
        }
        remark = ", ".join(str(mark) for mark, holds in marks.items() if holds)
        return format_html(BADGE, f"state-{project.state}", project.get_state_display(), remark)

    @admin.display(description=_("verdict"), ordering="verdict")
    def judgement(self, project: Any) -> str:
        verdict = Verdict(project.verdict)
        count = project.counts["warning"] if verdict is Verdict.ACCEPTED else 0
        remark = ngettext("%d warning", "%d warnings", count) % count if count else ""
        return format_html(BADGE, f"status-{verdict.value}", verdict.label, remark)

    @admin.display(description=_("standards"))
    def standards_chosen(self, project: Project) -> str:
        return ", ".join(standard.title for standard in project.standards)

    @admin.display(description=_("waiting"), ordering="waiting_since")
    def waiting(self, project: Any) -> str:
        return timesince(project.waiting_since, depth=1) if project.waiting_since else ""

    @admin.action(description=_("Assign to me"))
    def take(self, request: HttpRequest, projects: QuerySet[Project]) -> None:
        for project in projects:
            review.assign_curator(actor=actor_of(request), project=project, assignee=actor_of(request))

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return super().changelist_view(request, {"title": _("Review queue"), "is_nav_sidebar_enabled": False})

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        """The review page."""
        project = self.get_object(request, object_id)
        if project is None:
            raise Http404
        acts = curator_acts(request, project)
        if acts.perform():
            return redirect(request.path)
        context = {
            **self.admin_site.each_context(request),
            **review_context(request, project),
            "is_nav_sidebar_enabled": False,
            "title": project.title,
            "acts": acts,
        }
        return TemplateResponse(request, "admin/review.html", context)
