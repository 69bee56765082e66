"""The exports: a member's tab, and the list on a landing page."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from submissions.exports.preparing import list_exports, offered_exports, version_query
from submissions.identity import viewer_of
from submissions.services.access import Permission
from submissions.services.datasets import visible_dataset, working_copy
from submissions.views.base import Workspace, workspace_view


@require_safe
@workspace_view(Permission.VIEW)
def export_tab(request: HttpRequest, workspace: Workspace) -> HttpResponse:
    dataset = working_copy(workspace.project)
    return workspace.render(request, "exports/tab.html", exports=list_exports(dataset=dataset))


@require_safe
def available_exports(request: HttpRequest, accession: str, number: int | None = None) -> HttpResponse:
    """Loaded after the landing page, which so need not wait for every export's checks."""
    dataset = visible_dataset(viewer_of(request), accession, number=number)
    exports = offered_exports(dataset=dataset)
    context = {"dataset": dataset, "exports": exports, "query": version_query(dataset)}
    return render(request, "exports/_available.html", context)
