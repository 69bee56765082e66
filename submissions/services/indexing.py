"""Keeping the search index equal to what the public sees."""

from collections.abc import Iterable
from itertools import islice

from submissions.jobs.kinds import INDEX_NAMES
from submissions.jobs.lease import Lease
from submissions.jobs.queue import enqueue
from submissions.models import CatalogueEntry, Project
from submissions.search.entries import entry_for
from submissions.search.words import index_words, spaced
from submissions.services.access import PUBLISHED
from submissions.services.datasets import Dataset, public_dataset
from submissions.services.editing import locked
from submissions.storage.sidecars import sidecars_of
from validators.formats import SPECTRA_KINDS
from validators.results.names import reported_names

# Thousands of results repeat one another, and other chores wait while they are read.
MAX_NAMES_READ = 1_000_000


def index_project(project: Project) -> None:
    """Call while `locked`. The proteins and metabolites must be read from the store, so a job adds them."""
    if _write_entry(project):
        enqueue(INDEX_NAMES, project.pk)


def index_names(project_id: str, lease: Lease) -> None:
    _index_wholly(Project.objects.get(pk=int(project_id)))


def rebuild_index() -> int:
    """Search goes on working meanwhile. Returns the number of datasets in the index."""
    for project_id in list(Project.objects.filter(PUBLISHED).values_list("pk", flat=True)):
        _index_wholly(Project.objects.get(pk=project_id))
    return CatalogueEntry.objects.count()


def _index_wholly(project: Project) -> None:
    """If another version overtakes the reading, that one's job follows."""
    dataset, version_id = public_dataset(project), project.current_version_id
    names = spaced(word for text in _names_in(dataset) for word in index_words(text)) if dataset else ""
    with locked(project):
        if project.current_version_id == version_id:
            _write_entry(project, names.split())


def _write_entry(project: Project, name_words: Iterable[str] = ()) -> bool:
    """Says whether the project is listed."""
    dataset = public_dataset(project)
    if dataset is None or dataset.is_withdrawn:
        CatalogueEntry.objects.filter(project=project).delete()
        return False
    entry_for(dataset, name_words).save()
    return True


def _names_in(dataset: Dataset) -> list[str]:
    """Every accession, and then the descriptions. What was not really found is left out."""
    results = dataset.files.exclude(inspection__kind__in=SPECTRA_KINDS).order_by("inspection")
    keys = list(results.values_list("inspection", flat=True).distinct())
    reported = islice((name for key in keys for name in reported_names(sidecars_of(key))), MAX_NAMES_READ)
    found = dict.fromkeys(name for name in reported if name.passed and not (name.decoy or name.contaminant))
    return [name.accession for name in found] + [name.description for name in found]
