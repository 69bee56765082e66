"""A shell script that downloads a dataset."""

import shlex
from urllib.parse import urlencode

from django.conf import settings
from django.template.loader import render_to_string
from django.urls import reverse

from submissions.models import FilePart
from submissions.services.datasets import Dataset


def download_script(dataset: Dataset, *, cookie: str = "") -> str:
    """It fetches each part by itself, since a zip of several could be neither resumed nor verified."""
    dataset.require_files()
    parts = FilePart.objects.filter(file__in=dataset.files).order_by("path")
    calls = [
        shlex.join(["fetch", sha256, str(size), _route(file_id, path), path])
        for file_id, sha256, size, path in parts.values_list("file", "blob", "blob__size", "path")
    ]
    folder = dataset.project.accession + (f"-v{dataset.version.number}" if dataset.version else "-preview")
    words = {"site": settings.SITE_URL, "folder": folder, "cookie": cookie}
    context = {name: shlex.quote(text) for name, text in words.items()} | {"calls": "\n".join(calls)}
    return render_to_string("public/download.sh", context)


def _route(file_id: int, path: str) -> str:
    return f"{reverse('api:download', args=[file_id])}?{urlencode({'part': path})}"
