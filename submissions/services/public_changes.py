"""What must follow when the public's view of a project changes."""

from submissions.jobs.kinds import SYNC_DOI
from submissions.jobs.queue import enqueue
from submissions.models import Project
from submissions.services.indexing import index_project


def note_public_change(project: Project) -> None:
    """Call while `locked`, once the change is saved."""
    index_project(project)
    for version_id in project.versions.exclude(doi_name="").values_list("pk", flat=True):
        enqueue(SYNC_DOI, version_id)
