"""A dataset's landing page, and its download script."""

from http import HTTPStatus
from typing import Any

from django.db.models import Count, Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.cache import add_never_cache_headers
from django.utils.http import content_disposition_header
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from submissions.identity import reviewer_cookie, viewer_of
from submissions.landing import outline
from submissions.landing.assurance import assurance_of
from submissions.landing.citation import Citation, publication_links
from submissions.landing.markup import schema_org_json
from submissions.landing.script import download_script
from submissions.models.projects import Licence
from submissions.services.access import Permission, permissions_of
from submissions.services.datasets import Dataset, landing_dataset
from submissions.services.subjects import instruments_of, stated
from submissions.views.base import page_of, search_text
from validators.standards.core_fields import SPECIES
from validators.standards.shared_fields import DISEASE, KEYWORDS, TISSUE

RUNS_ON_A_PAGE = 25
FILES_ON_A_PAGE = 25


@require_safe
def dataset_page(request: HttpRequest, accession: str, number: int | None = None) -> HttpResponse:
    viewer = viewer_of(request)
    dataset = landing_dataset(viewer, accession, number=number)
    context = {
        "dataset": dataset,
        "citation": Citation(dataset),
        "publication_links": publication_links(dataset),
        "is_insider": Permission.VIEW in permissions_of(viewer.user, dataset.project),
    }
    if dataset.is_tombstone:
        return render(request, "public/tombstone.html", context, status=HTTPStatus.GONE)
    context |= _description(request, dataset)
    if dataset.files_released:
        context |= _data(request, dataset)
    response = render(request, "public/dataset.html", context)
    if dataset.is_preview:
        add_never_cache_headers(response)
    return response


@require_safe
@never_cache
def script(request: HttpRequest, accession: str, number: int | None = None) -> HttpResponse:
    dataset = landing_dataset(viewer_of(request), accession, number=number)
    text = download_script(dataset, cookie=reviewer_cookie(request, dataset.project))
    disposition = content_disposition_header(as_attachment=True, filename=f"download-{accession}.sh")
    return HttpResponse(text, "text/plain; charset=utf-8", headers={"Content-Disposition": disposition})


def _description(request: HttpRequest, dataset: Dataset) -> dict[str, Any]:
    study = dataset.study
    leaves = page_of(request, outline.leaves_of(study), size=RUNS_ON_A_PAGE, name="runs")
    return {
        "licence": Licence(dataset.described.licence),
        "markup": schema_org_json(dataset) if dataset.version else "",
        "instruments": instruments_of(dataset),
        "species": stated(study, SPECIES),
        "tissues": stated(study, TISSUE),
        "diseases": stated(study, DISEASE),
        "keywords": stated(study, KEYWORDS),
        "fields": outline.project_fields(study),
        "methods": outline.methods_of(study),
        "leaves": leaves,
        "tree": outline.tree_of(dataset, list(leaves)),
    }


def _data(request: HttpRequest, dataset: Dataset) -> dict[str, Any]:
    query = search_text(request)
    files = dataset.files.filter(path__icontains=query).prefetch_related("inspection")
    totals = dataset.files.aggregate(count=Count("pk"), size=Sum("size", default=0))
    return {
        "assurance": assurance_of(dataset),
        "totals": totals,
        "has_many_files": totals["count"] > FILES_ON_A_PAGE,
        "query": query,
        "files": page_of(request, files, size=FILES_ON_A_PAGE),
    }
