"""The numbers behind a dataset's plots, from the summaries that inspections left."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from submissions.models import DataFile
from submissions.refusals import NotFound, NotReady
from submissions.services.datasets import Dataset
from submissions.services.studies import checked_files
from submissions.storage.sidecars import sidecars_of
from validators.formats import PROCESSED_KINDS, SPECTRA_KINDS
from validators.quality import mzqc
from validators.quality.runs import Brief, compare_runs, identifications_by_path, runs_json
from validators.summaries import load_qc

# What is read under an inspection's key never changes. A brief takes some 7 KB.
REMEMBERED_FILES = 5_000


class NoPlots(NotFound):
    code = "no_plots"
    default_message = gettext_lazy("There is nothing to plot in this file.")


def summary_of(file: DataFile) -> dict[str, Any] | None:
    return load_qc(sidecars_of(file.inspection_id)) if file.inspection_id else None


def require_summary(file: DataFile) -> dict[str, Any]:
    if file.inspection_id is None and file.is_busy:
        raise NotReady(_("The file has not been checked yet."))
    summary = summary_of(file)
    if summary is None:
        raise NoPlots
    return summary


def comparison_of(dataset: Dataset) -> list[dict[str, Any]]:
    """One entry for each file of spectra, whether or not it has been given to a run yet."""
    dataset.require_files()
    return dataset.remembered("runs", _compare_runs)


def links_of(dataset: Dataset) -> list[Mapping[str, Any]]:
    """Which file each result's locations were found to mean. None are known while checks run."""
    dataset.require_files()
    return dataset.remembered("links", lambda shown: shown.report["links"])


def mzqc_of(files: QuerySet[DataFile]) -> dict[str, Any]:
    files = files.filter(inspection__kind__in=[*SPECTRA_KINDS, *PROCESSED_KINDS])
    urls = {path: reverse("api:download", args=[pk]) for path, pk in files.values_list("path", "pk")}
    qualities = (
        mzqc.run_quality(file, qc, url=settings.SITE_URL + urls[file.path], portal_url=settings.SITE_URL)
        for file in checked_files(files)
        if file.path in urls and (qc := load_qc(file.sidecars))
    )
    if found := list(filter(None, qualities)):
        return mzqc.mzqc_document(found, created=timezone.now())
    raise NoPlots(_("mzQC describes spectra and identifications, and there are none here."))


def _compare_runs(dataset: Dataset) -> list[dict[str, Any]]:
    rows = dataset.files.filter(inspection__kind__in=SPECTRA_KINDS).values_list(
        "pk", "path", "inspection", "inspection__format", "inspection__body__facts__instrument"
    )
    ids = {path: pk for pk, path, *_inspection in rows}
    briefs = {path: brief for _pk, path, *inspection in rows if (brief := _brief(*inspection))}
    runs = compare_runs(briefs, _identified(dataset) if briefs else {})
    return [{"file": ids[run["path"]], **run} for run in runs_json(runs, _)]


def _identified(dataset: Dataset) -> dict[str, int]:
    keys = dict(dataset.files.filter(inspection__kind__in=PROCESSED_KINDS).values_list("path", "inspection"))
    links = [link for link in links_of(dataset) if link["result"] in keys] if keys else []
    return identifications_by_path(links, lambda result: _runs_searched(keys[result]))


@lru_cache(REMEMBERED_FILES)
def _brief(key: str, format_id: str, instrument: object) -> Brief | None:
    return Brief.of(load_qc(sidecars_of(key)), format_id=format_id, instrument=str(instrument or ""))


@lru_cache(REMEMBERED_FILES)
def _runs_searched(key: str) -> Iterable[Mapping[str, Any]]:
    return (load_qc(sidecars_of(key)) or {}).get("runs", ())
