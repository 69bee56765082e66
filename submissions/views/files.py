"""The list of a project's files, and each file's page."""

from typing import cast

from django.contrib import messages
from django.db.models import Case, QuerySet, When
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from submissions.forms.hierarchy import FileForm
from submissions.forms.refusals import refusals_on
from submissions.identity import viewer_of
from submissions.models import DataFile
from submissions.models.files import FileStatus
from submissions.refusals import NotFound
from submissions.services import checks, files
from submissions.services.access import Permission, permissions_of, visible_file
from submissions.services.datasets import dataset_holding
from submissions.services.digests import digest_of
from submissions.views.base import Workspace, page_of, posted, search_text, workspace_view
from submissions.views.plots import FilePlots
from validators.study import FileRecord, Level

MAX_RUNS_NAMED = 10
URGENCY = (
    FileStatus.REJECTED,
    FileStatus.FAILED,
    FileStatus.CHECKING,
    FileStatus.UPLOADING,
    FileStatus.QUEUED,
)


def most_urgent_first(rows: QuerySet[DataFile]) -> QuerySet[DataFile]:
    urgency = Case(
        *(When(status=status, then=rank) for rank, status in enumerate(URGENCY)), default=len(URGENCY)
    )
    return rows.order_by(urgency, "path").prefetch_related("inspection")


@require_safe
@workspace_view(Permission.VIEW)
def file_list(request: HttpRequest, workspace: Workspace) -> HttpResponse:
    """With `path`, as a finding gives it, leads to that file's page."""
    if (
        named := workspace.project.files.current()
        .filter(path=request.GET.get("path", "").replace("\0", ""))
        .first()
    ):
        return redirect("file", named.pk)
    query = search_text(request)
    rows = most_urgent_first(workspace.project.files.current().filter(path__icontains=query))
    removed = page_of(request, files.restorable_files(workspace.project), name="removed")
    return workspace.render(
        request, "files/list.html", page=page_of(request, rows), query=query, removed=removed
    )


@require_safe
def file_page(request: HttpRequest, file_id: int) -> HttpResponse:
    viewer = viewer_of(request)
    file = visible_file(viewer, file_id)
    dataset = dataset_holding(viewer, file)
    file.status = dataset.status_of(file)  # for showing only
    findings = {"files": [], "links": [], "standards": {}, "findings": dataset.findings_of(file)}
    runs = [
        run for record in dataset.records(Level.FILE, [file.path]) for run in cast(FileRecord, record).runs
    ]
    context = {
        "file": file,
        "dataset": dataset,
        "parts": file.parts.select_related("blob"),
        "digest": digest_of(findings),
        "runs": dataset.records(Level.RUN, runs[:MAX_RUNS_NAMED]),
        "more_runs": len(runs) > MAX_RUNS_NAMED,
        "plots": FilePlots.of(dataset, file),
    }
    if viewer.user and not dataset.version:
        context["workspace"] = Workspace(file.project, viewer.user, permissions_of(viewer.user, file.project))
    return render(request, "files/detail.html", context)


@workspace_view(Permission.EDIT)
def edit_file(request: HttpRequest, workspace: Workspace, file_id: int) -> HttpResponse:
    file = file_in(workspace, file_id)
    form = FileForm(posted(request), record=file)
    if form.is_valid():
        with refusals_on(form):
            form.save(workspace.user)
            return redirect("file", file.pk)
    return workspace.render(request, "files/edit.html", form=form, file=file)


@require_POST
@workspace_view(Permission.EDIT)
def remove(request: HttpRequest, workspace: Workspace, file_id: int) -> HttpResponse:
    file = file_in(workspace, file_id)
    files.remove_file(actor=workspace.user, file=file)
    messages.success(request, _("%s is removed. The Files tab can bring it back.") % file.path)
    return redirect(workspace.project)


@require_POST
@workspace_view(Permission.EDIT)
def restore(request: HttpRequest, workspace: Workspace, file_id: int) -> HttpResponse:
    files.restore_file(actor=workspace.user, file=file_in(workspace, file_id))
    return redirect(workspace.project)


@require_POST
@workspace_view(Permission.EDIT)
def retry(request: HttpRequest, workspace: Workspace, file_id: int) -> HttpResponse:
    checks.retry_check(actor=workspace.user, file=file_in(workspace, file_id))
    return redirect(workspace.project)


def file_in(workspace: Workspace, file_id: int) -> DataFile:
    file = workspace.project.files.filter(pk=file_id).first()
    if file is None:
        raise NotFound
    return file
