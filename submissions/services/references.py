"""What names a dataset elsewhere: its paper, and its ProteomeXchange accession. Both can come at any time."""

import re
from collections.abc import Mapping

from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from submissions.models import Project, User
from submissions.models.events import Action
from submissions.models.projects import UNRELEASED_STATES, State
from submissions.refusals import Invalid
from submissions.services.access import Permission, require
from submissions.services.datasets import PUBLICATION_KEYS, publication_in
from submissions.services.editing import locked, record_event
from submissions.services.public_changes import note_public_change
from submissions.services.states import record_step, require_state, save_amendment

PXD = re.compile(r"R?PXD[0-9]{6,9}")


def record_publication(*, actor: User, project: Project, values: Mapping[str, str]) -> Project:
    """`values` is by `PUBLICATION_KEYS`. It needs no review, and shows on every version at once."""
    with locked(project):
        require(Permission.AMEND, actor=actor, project=project)
        require_state(project, UNRELEASED_STATES | {State.PUBLIC})
        before = publication_in(project.field_values())
        save_amendment(project, {key: values[key] for key in PUBLICATION_KEYS if key in values})
        publication = publication_in(project.field_values())
        if publication == before == project.publication:
            return project
        project.publication = publication
        project.save(update_fields=["publication"])
        record_event(project, Action.PUBLICATION_SET, actor=actor, detail="; ".join(publication.values()))
        if project.current_version_id:
            note_public_change(project)
    return project


def record_pxd(*, actor: User, project: Project, pxd: str) -> Project:
    """We never issue one: a curator copies what a partner gave. Empty text takes a mistake back."""
    pxd = pxd.strip().upper()
    with locked(project):
        require(Permission.CURATE, actor=actor, project=project)
        if pxd and not PXD.fullmatch(pxd):
            raise Invalid.field("pxd", _("Write it like PXD012345."))
        if pxd == project.pxd:
            return project
        try:
            with transaction.atomic():
                Project.objects.filter(pk=project.pk).update(pxd=pxd)
        except IntegrityError:
            raise Invalid.field("pxd", _("Another project has that accession.")) from None
        project.pxd = pxd
        record_step(project, Action.PXD_SET, actor=actor, detail=pxd or _("none"))
        if project.current_version_id:
            note_public_change(project)
    return project
