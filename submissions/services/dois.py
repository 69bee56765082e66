"""A DOI for each published version, if the portal has an account at DataCite."""

from django.conf import settings
from django.utils.translation import gettext as _

from submissions import datacite
from submissions.exports.datacite_record import datacite_record
from submissions.jobs.kinds import SYNC_DOI
from submissions.jobs.lease import Lease
from submissions.jobs.queue import enqueue
from submissions.models import Project, User, Version
from submissions.models.events import Action
from submissions.refusals import Refusal
from submissions.services.access import Permission, require, require_impartial
from submissions.services.datasets import Dataset
from submissions.services.editing import locked, record_event
from submissions.services.public_changes import note_public_change
from submissions.services.states import record_step
from validators.standards.proteomexchange.standard import COMPLETE, PROTEOMEXCHANGE


class NoDoi(Refusal):
    code = "no_doi"


def request_doi(*, actor: User, project: Project, exception: str = "") -> None:
    """For versions that have none: after a refusal, from before DataCite was set up, or as an `exception`."""
    with locked(project):
        require(Permission.CURATE, actor=actor, project=project)
        if not datacite.is_configured():
            raise NoDoi(_("This portal has no account at DataCite, so it registers no DOIs."))
        if exception := exception.strip():
            require_impartial(actor=actor, project=project)
            project.doi_exception = exception
            project.save()
        versions = project.versions.filter(is_announcement=False).defer("study")
        named = [version for version in versions if name_doi(project, version)]
        if not (named or exception):
            raise NoDoi(
                _(
                    "A DOI is for a published version and, under ProteomeXchange, only for a complete "
                    "submission. To make an exception, give the reason."
                )
            )
        for version in named:
            Version.objects.filter(pk=version.pk).update(doi_problem="")
            enqueue(SYNC_DOI, version.pk)
        record_event(project, Action.DOI_REQUESTED, actor=actor, detail=exception)


def name_doi(project: Project, version: Version) -> bool:
    """Call while `locked`. Settles the name of the version's DOI, and says whether it is to have one."""
    if not version.doi_name and datacite.is_configured() and _deserves_doi(project, version):
        version.doi_name = f"{settings.DATACITE_PREFIX}/{project.accession}.v{version.number}".lower()
        version.save(update_fields=["doi_name"])
    return bool(version.doi_name)


def sync_doi(version_id: str, lease: Lease) -> None:
    """Brings DataCite into line with what the public sees. An outage raises, so the job is tried again."""
    if not datacite.is_configured():
        return
    version = Version.objects.select_related("project").defer("report").get(pk=int(version_id))
    try:
        registered = _tell_datacite(Dataset(version.project, version, with_contact_details=False), version)
    except datacite.DataCiteRefusal as refusal:
        _note_refusal(version, str(refusal))
    else:
        if registered:
            _note_registration(version)


def _deserves_doi(project: Project, version: Version) -> bool:
    if project.withdrawn_at or project.example:
        return False
    if project.doi_exception or PROTEOMEXCHANGE.id not in version.standard_versions:
        return True
    return version.report["standards"][PROTEOMEXCHANGE.id]["submission_type"] == COMPLETE


def _tell_datacite(dataset: Dataset, version: Version) -> bool:
    if not version.doi_registered:
        # An earlier attempt may have got through although its answer did not.
        known = datacite.read_doi(version.doi_name)
        if known is None and dataset.is_withdrawn:
            return False
        if known and known.get("url") not in {None, dataset.url}:
            raise datacite.DataCiteRefusal(_("The name is taken by %s.") % known["url"])
    # A hidden DOI still leads to the tombstone.
    event, expected = ("hide", "registered") if dataset.is_withdrawn else ("publish", "findable")
    state = datacite.put_doi(version.doi_name, {**datacite_record(dataset), "event": event}).get("state")
    if state != expected:  # DataCite ignores an event that it cannot apply
        raise datacite.DataCiteRefusal(_("Its state is “%s”.") % state)
    return True


def _note_registration(version: Version) -> None:
    project, row = version.project, Version.objects.filter(pk=version.pk)
    with locked(project):
        row.update(doi_problem="")
        if row.filter(doi_registered=False).update(doi_registered=True):
            record_step(project, Action.DOI_REGISTERED, actor=None, detail=version.doi_name)
            note_public_change(project)


def _note_refusal(version: Version, problem: str) -> None:
    with locked(version.project):
        if Version.objects.filter(pk=version.pk).exclude(doi_problem=problem).update(doi_problem=problem):
            record_step(
                version.project, Action.DOI_REFUSED, actor=None, detail=f"v{version.number}: {problem}"
            )
