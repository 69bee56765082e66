"""Pages for samples, methods, experiments and runs."""

from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.db.models import Count, Prefetch, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from submissions.forms.hierarchy import (
    DescribeSampleForm,
    ExperimentForm,
    MethodForm,
    RecordForm,
    RunForm,
    SampleForm,
)
from submissions.forms.refusals import refusals_on
from submissions.models import DataFile, Experiment, Method, Project, Run, Sample
from submissions.refusals import NotFound
from submissions.services import hierarchy
from submissions.services.access import Permission
from submissions.services.changes import uploaded_sheet_changes
from submissions.services.hierarchy import HierarchyRecord
from submissions.services.reports import unfinished_files
from submissions.services.studies import find_row
from submissions.views.base import Workspace, page_of, posted, workspace_view
from validators.study import Level


@dataclass(frozen=True)
class RecordPage:
    model: type[HierarchyRecord]
    form: type[RecordForm]
    new_form: type[RecordForm]
    new_title: Any
    explanation: Any


RECORD_PAGES = {
    Level.SAMPLE: RecordPage(
        Sample,
        SampleForm,
        DescribeSampleForm,
        _("Describe a sample"),
        _("A sample is the material that you measured."),
    ),
    Level.METHOD: RecordPage(
        Method,
        MethodForm,
        MethodForm,
        _("Add a method"),
        _("A method says how samples were prepared and measured."),
    ),
    Level.EXPERIMENT: RecordPage(
        Experiment,
        ExperimentForm,
        ExperimentForm,
        _("Add an experiment"),
        _("An experiment is one sample measured by one method."),
    ),
    Level.RUN: RecordPage(
        Run,
        RunForm,
        RunForm,
        _("Add a run"),
        _("A run is one acquisition: a fraction or a technical replicate."),
    ),
}


def samples_with_runs(project: Project) -> QuerySet[Sample]:
    return project.samples.annotate(run_count=Count("experiments__runs")).order_by("id")


@require_safe
@workspace_view(Permission.VIEW)
def sample_list(request: HttpRequest, workspace: Workspace) -> HttpResponse:
    """Paged by run, since one sample can have thousands."""
    project = workspace.project
    files = Prefetch("files", DataFile.objects.current().only("path"))
    runs = project.runs.select_related("experiment__sample", "experiment__method").prefetch_related(files)
    idle = project.experiments.filter(runs=None).select_related("sample")
    return workspace.render(
        request,
        "hierarchy/list.html",
        files_are_checked=not unfinished_files(project).exists(),
        runs=page_of(request, runs.order_by("experiment__sample", "experiment", "id"), name="runs"),
        samples=page_of(request, samples_with_runs(project), name="samples"),
        idle_experiments=page_of(request, idle.order_by("id"), name="experiments"),
        methods=page_of(
            request, project.methods.annotate(uses=Count("experiments")).order_by("id"), name="methods"
        ),
    )


@workspace_view(Permission.EDIT)
def edit_record(request: HttpRequest, workspace: Workspace, level: Level, record: str = "") -> HttpResponse:
    """Without a `record`, adds one."""
    page = RECORD_PAGES[level]
    try:
        row = find_row(workspace.project, level, record) if record else page.model(project=workspace.project)
    except NotFound:
        # A finding can be about a record that so far only an uploaded sheet describes.
        if any(change.id == record for change in uploaded_sheet_changes(workspace.project).at(level)):
            return redirect("proposal", workspace.project.accession)
        raise
    title = str(row) if record else page.new_title
    form = (page.form if record else page.new_form)(posted(request), record=row)
    if form.is_valid():
        with refusals_on(form):
            messages.success(request, _("“%s” is saved.") % form.save(workspace.user))
            described_first = level is Level.SAMPLE and not record
            return redirect("project" if described_first else "samples", workspace.project.accession)
    return workspace.render(
        request,
        "hierarchy/form.html",
        form=form,
        title=title,
        explanation=page.explanation,
        level=level,
        record=record,
    )


@require_POST
@workspace_view(Permission.EDIT)
def delete_record(request: HttpRequest, workspace: Workspace, level: Level, record: str) -> HttpResponse:
    hierarchy.delete_record(actor=workspace.user, record=find_row(workspace.project, level, record))
    return redirect("samples", workspace.project.accession)
