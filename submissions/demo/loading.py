"""Taking the examples through upload, checks and review. The next load finishes one that was cut short."""

import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from django.db import transaction

from submissions.demo import proteomics, small_molecules, unpublished
from submissions.demo.describing import describe_example
from submissions.demo.example import CONTACTS, SUBMITTER_EMAIL, Example
from submissions.jobs.kinds import INDEX_NAMES
from submissions.jobs.queue import jobs_for
from submissions.jobs.worker import do_now
from submissions.models import Job, Project, User
from submissions.models.projects import State
from submissions.refusals import NotReady
from submissions.services import accounts, projects, publishing, review
from submissions.services.receiving import Chunk, receive_chunk
from submissions.services.reports import is_being_checked
from submissions.services.uploads import create_upload

CURATOR_EMAIL = "demo-curator@example.org"
PATIENCE_SECONDS = 240
# The last to be published heads the catalogue.
_MAKERS: tuple[Callable[[], Example], ...] = (
    small_molecules.brain_section,
    small_molecules.chilled_leaves,
    proteomics.salt_stressed_rice,
    small_molecules.vaccinated_plasma,
    proteomics.multiplexed_tumours,
    proteomics.fasting_liver,
    unpublished.targeted_assay,
    unpublished.faulty_draft,
)


def examples() -> dict[str, Example]:
    return {example.name: example for example in (make() for make in _MAKERS)}


def load_example(example: Example) -> Project:
    """The example's project, which is made only if the portal does not have it."""
    project = Project.objects.filter(example=example.name).first() or _deposit(example)
    submitter = User.objects.filter(email=SUBMITTER_EMAIL, memberships__project=project).first()
    if submitter and project.submitted_at is None:
        _await_checks(project, submitter)
        if example.goal != State.DRAFT:
            confirmed = review.has_human_samples(project)
            review.submit_project(actor=submitter, project=project, human_data_confirmed=confirmed)
    if example.goal == State.PUBLIC and project.current_version_id is None and not project.is_editable:
        _publish(project)
    return project


@transaction.atomic
def _deposit(example: Example) -> Project:
    submitter = accounts.add_user(email=SUBMITTER_EMAIL, name=CONTACTS["submitter_name"])
    project = projects.create_project(actor=submitter, values=example.values, standards=[example.standard])
    project.example = example.name
    project.save(update_fields=["example"])
    with TemporaryDirectory() as folder:
        example.write_files(Path(folder))
        for path in sorted(Path(folder).iterdir()):
            content = path.read_bytes()
            upload = create_upload(actor=submitter, project=project, path=path.name, length=len(content))
            receive_chunk(actor=submitter, upload=upload, chunk=Chunk(0, iter([content]), len(content)))
    describe_example(actor=submitter, project=project, example=example)
    return project


def _await_checks(project: Project, submitter: User) -> None:
    """Does the submitter's jobs, and nobody else's. A running portal's workers take their share."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while is_being_checked(project):
        if time.monotonic() > deadline:
            raise NotReady(f"The files of {project} are still being checked. Try again later.")
        for job in Job.objects.filter(owner=submitter).order_by("pk"):
            do_now(job)
        time.sleep(0.02)
    project.refresh_from_db()


def _publish(project: Project) -> None:
    """The account is a curator's only within the transaction, so real submissions never wait for it."""
    with transaction.atomic():
        curator = accounts.add_user(email=CURATOR_EMAIL, name="Demo Curator", curator=True)
        if project.state == State.SUBMITTED:
            review.approve_project(actor=curator, project=project, note="A generated example.")
        if project.state == State.APPROVED:
            publishing.publish_project(actor=curator, project=project)
        accounts.set_curator(user=curator, is_curator=False)
    for job in jobs_for(INDEX_NAMES, project.pk):
        do_now(job)
