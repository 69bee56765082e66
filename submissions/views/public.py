"""What anyone can see: the front page, the catalogue and each dataset's landing page."""

from django.db.models import Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from submissions.identity import viewer_of
from submissions.models.projects import Licence
from submissions.services.access import visible_project
from submissions.services.catalogue import search_datasets
from submissions.services.datasets import Dataset, published_version
from submissions.views.base import page_of, search_text

LATEST_ON_FRONT_PAGE = 5


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    latest = search_datasets()[:LATEST_ON_FRONT_PAGE]
    return render(request, "public/home.html", {"latest": latest})


@require_safe
def catalogue(request: HttpRequest) -> HttpResponse:
    query = search_text(request)
    page = page_of(request, search_datasets(query), size=20)
    return render(request, "public/catalogue.html", {"page": page, "query": query})


@require_safe
def dataset_page(request: HttpRequest, accession: str, number: int | None = None) -> HttpResponse:
    project = visible_project(viewer_of(request), accession)
    dataset = Dataset(project, published_version(project, number), with_contact_details=False)
    context = {
        "dataset": dataset,
        "licence": Licence(dataset.described.licence),
        "size": dataset.files.aggregate(size=Sum("size"))["size"],
        "files": page_of(request, dataset.files.prefetch_related("inspection")),
    }
    return render(request, "public/dataset.html", context)
