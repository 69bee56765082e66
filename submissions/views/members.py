"""The page of a project's members."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from submissions.forms.projects import MemberForm
from submissions.forms.refusals import refusals_on
from submissions.services import members
from submissions.services.access import Permission, permissions_of
from submissions.views.base import Workspace, posted, workspace_view


@workspace_view(Permission.VIEW)
def member_list(request: HttpRequest, workspace: Workspace) -> HttpResponse:
    project = workspace.project
    form = MemberForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            members.set_member(actor=workspace.user, project=project, **form.cleaned_data)
            return redirect("members", project.accession)
    memberships = project.memberships.select_related("user")
    return workspace.render(request, "projects/members.html", form=form, memberships=memberships)


@require_POST
@workspace_view(Permission.VIEW)
def remove(request: HttpRequest, workspace: Workspace, member: int) -> HttpResponse:
    members.remove_member(actor=workspace.user, project=workspace.project, membership_id=member)
    if not permissions_of(workspace.user, workspace.project):
        return redirect("projects")
    return redirect("members", workspace.project.accession)
