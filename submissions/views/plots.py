"""Runs side by side, and each run's plots."""

from dataclasses import dataclass
from http import HTTPStatus
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from submissions.identity import viewer_of
from submissions.models import DataFile
from submissions.refusals import NotFound
from submissions.services.access import Permission
from submissions.services.datasets import Dataset, landing_dataset, visible_dataset, working_copy
from submissions.services.plots import comparison_of, summary_of
from submissions.services.reports import stored_report
from submissions.services.spectra import IdentificationList, SpectraFile
from submissions.views.base import Workspace, page_of, workspace_view
from validators.formats import PROCESSED_KINDS
from validators.study import Level

FILES_ON_RUN_PAGE = 4
NOTICES_ON_OVERVIEW = 5


@dataclass(frozen=True)
class FilePlots:
    """What `plots/_file.html` shows."""

    file: DataFile
    summary: dict[str, Any] | None
    has_peaks: bool
    identifications: int

    @classmethod
    def of(cls, dataset: Dataset, file: DataFile) -> "FilePlots":
        has_peaks = SpectraFile(dataset, file).has_peaks
        return cls(file, summary_of(file), has_peaks, len(IdentificationList(dataset, file)))


@require_safe
@workspace_view(Permission.VIEW)
def project_plots(request: HttpRequest, workspace: Workspace) -> HttpResponse:
    context = _side_by_side(request, working_copy(workspace.project))
    return workspace.render(request, "plots/project.html", **context)


@require_safe
def dataset_plots(request: HttpRequest, accession: str, number: int | None = None) -> HttpResponse:
    dataset = landing_dataset(viewer_of(request), accession, number=number)
    return render(request, "plots/dataset.html", _side_by_side(request, dataset))


@require_safe
@workspace_view(Permission.VIEW)
def run_notices(request: HttpRequest, workspace: Workspace) -> HttpResponse:
    """The overview asks for these once it has loaded, so that it never waits for every run's summary."""
    if stored_report(workspace.project) is None:
        return HttpResponse(status=HTTPStatus.NO_CONTENT)
    noticed = [run for run in comparison_of(working_copy(workspace.project)) if run["notices"]]
    shown = [
        {"path": run["path"], "messages": [notice["message"] for notice in run["notices"]]}
        for run in noticed[:NOTICES_ON_OVERVIEW]
    ]
    return workspace.render(request, "plots/_notices.html", runs=shown, count=len(noticed))


@require_safe
def run_page(request: HttpRequest, accession: str, run: str, number: int | None = None) -> HttpResponse:
    dataset = visible_dataset(viewer_of(request), accession, number=number)
    dataset.require_files()
    records = dataset.records(Level.RUN, [run])
    if not records:
        raise NotFound
    files = dataset.files.filter(pk__in=dataset.files_of_runs([run])[run]).select_related("inspection")
    page = page_of(request, files, size=FILES_ON_RUN_PAGE)
    context = {"run": records[0], "page": page, "files": [FilePlots.of(dataset, file) for file in page]}
    return render(request, "plots/run.html", {"dataset": dataset, **context})


def _side_by_side(request: HttpRequest, dataset: Dataset) -> dict[str, Any]:
    runs = comparison_of(dataset)
    results = dataset.files.filter(inspection__kind__in=PROCESSED_KINDS).prefetch_related("inspection")
    return {"dataset": dataset, "runs": runs, "results": page_of(request, results, size=20)}
