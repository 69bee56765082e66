"""A project's own pages: its checklist, details, submission and history."""

import hashlib
from http import HTTPStatus
from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.db.models import Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from submissions.forms.projects import NewProjectForm, ProjectForm, SubmitForm
from submissions.forms.refusals import refusals_on
from submissions.identity import actor_of, viewer_of
from submissions.models import Project
from submissions.services import projects, review
from submissions.services.access import Permission, permissions_of, visible_projects
from submissions.services.checklist import Checklist, checklist_of
from submissions.services.creators import creators_of
from submissions.views.base import Workspace, page_of, posted, workspace_view
from submissions.views.files import most_urgent_first
from submissions.views.hierarchy import samples_with_runs

FILES_ON_OVERVIEW = 15
SAMPLES_ON_OVERVIEW = 8


@login_required
@require_safe
def my_projects(request: HttpRequest) -> HttpResponse:
    memberships = actor_of(request).memberships.select_related("project").order_by("-project__updated_at")
    return render(request, "projects/list.html", {"page": page_of(request, memberships)})


@login_required
def new_project(request: HttpRequest) -> HttpResponse:
    form = NewProjectForm(posted(request), project=Project())
    if form.is_valid():
        with refusals_on(form):
            standards = form.cleaned_data["standards"]
            return redirect(
                projects.create_project(
                    actor=actor_of(request), values=form.changed_values, standards=standards
                )
            )
    return render(request, "projects/new.html", {"form": form})


@require_safe
def project_page(request: HttpRequest, accession: str) -> HttpResponse:
    """An address that a member shares leads everyone else to the public page, if there is one."""
    viewer = viewer_of(request)
    project = visible_projects(viewer).filter(accession=accession).first()
    if project and not permissions_of(viewer.user, project):
        return redirect("dataset", accession)
    return _overview(request, accession)


@workspace_view(Permission.VIEW)
def _overview(request: HttpRequest, workspace: Workspace) -> HttpResponse:
    checklist = checklist_of(workspace.project)
    return workspace.render(
        request, "projects/overview.html", **_progress(checklist, _fingerprint(checklist))
    )


@require_safe
@workspace_view(Permission.VIEW)
def progress(request: HttpRequest, workspace: Workspace) -> HttpResponse:
    """The live parts of the overview. Unchanged ones are left alone, so that a reader is not disturbed."""
    if request.GET.get("state") != workspace.project.state:
        return HttpResponseClientRefresh()
    checklist = checklist_of(workspace.project, patient=True)
    fingerprint = _fingerprint(checklist)
    if request.GET.get("seen") == fingerprint:
        return HttpResponse(status=HTTPStatus.NO_CONTENT)
    return workspace.render(request, "projects/_progress.html", **_progress(checklist, fingerprint))


@workspace_view(Permission.EDIT)
def edit_project(request: HttpRequest, workspace: Workspace) -> HttpResponse:
    project = workspace.project
    form = ProjectForm(posted(request), project=project)
    if form.is_valid():
        with refusals_on(form):
            standards = form.cleaned_data["standards"]
            projects.update_project(
                actor=workspace.user, project=project, values=form.changed_values, standards=standards
            )
            messages.success(request, _("Saved."))
            return redirect(project)
    return workspace.render(
        request, "projects/edit.html", form=form, deletable=projects.can_be_deleted(project)
    )


@require_POST
@workspace_view(Permission.MANAGE)
def delete_project(request: HttpRequest, workspace: Workspace) -> HttpResponse:
    projects.delete_project(actor=workspace.user, project=workspace.project)
    messages.success(request, _("%s is deleted.") % workspace.project.accession)
    return redirect("projects")


@workspace_view(Permission.EDIT)
def submit(request: HttpRequest, workspace: Workspace) -> HttpResponse:
    project = workspace.project
    if not project.is_editable:  # a second click, or the browser's back button
        return redirect(project)
    form = SubmitForm(posted(request), project=project)
    if form.is_valid():
        with refusals_on(form):
            review.submit_project(actor=workspace.user, project=project, **form.cleaned_data)
            return redirect(project)
    return workspace.render(
        request,
        "projects/submit.html",
        form=form,
        checklist=checklist_of(project, patient=True),
        creators=creators_of(project, project.field_values()),
    )


@require_POST
@workspace_view(Permission.EDIT)
def recall(request: HttpRequest, workspace: Workspace) -> HttpResponse:
    return redirect(review.recall_project(actor=workspace.user, project=workspace.project))


@require_safe
@workspace_view(Permission.VIEW)
def history(request: HttpRequest, workspace: Workspace) -> HttpResponse:
    events = workspace.project.events.select_related("actor")
    return workspace.render(request, "projects/history.html", page=page_of(request, events))


def _progress(checklist: Checklist, fingerprint: str) -> dict[str, Any]:
    project = checklist.project
    return {
        "checklist": checklist,
        "fingerprint": fingerprint,
        "files": most_urgent_first(project.files.current())[:FILES_ON_OVERVIEW],
        "samples": samples_with_runs(project)[:SAMPLES_ON_OVERVIEW],
        "sample_count": project.samples.count(),
        "last_comment": project.comments.last(),
        "decision": review.decisions_on(project).first(),
    }


def _fingerprint(checklist: Checklist) -> str:
    project = checklist.project
    read = project.files.current().aggregate(Sum("progress"))
    state = (project.revision, sorted(checklist.files_by_status.items()), read, checklist.report is None)
    return hashlib.sha256(repr(state).encode()).hexdigest()[:16]
