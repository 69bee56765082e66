"""Changes to many records at once, all or nothing: those that files propose, and those that sheets make."""

import hashlib
import json
from collections import Counter
from collections.abc import Callable

from django.utils.translation import gettext_lazy as _

from submissions.models import Project, User
from submissions.models.events import Action
from submissions.refusals import Refusal
from submissions.services.editing import editing, record_event
from submissions.services.storing import store_changes
from submissions.services.studies import checked_files, study_of
from validators.formats import Kind
from validators.sheets.changes import Changes
from validators.sheets.importing import changes_from_uploaded_sheets


class StalePreview(Refusal):
    code = "stale_preview"
    default_message = _("The project has changed since this preview, so nothing was done. Look at it again.")


def apply_changes(*, actor: User, project: Project, plan: Callable[[], Changes], origin: str) -> Changes:
    """`plan` works the changes out from the project as it is. `origin` is for the history.

    It runs before the project is locked, so that others seldom wait, and again if an edit lands in between.
    """
    revision, changes = project.revision, plan()
    if not changes and project.is_editable:
        return changes
    with editing(project, actor=actor):
        if project.revision != revision:
            changes = plan()
        store_changes(project, changes)
        record_changes(project, changes, actor=actor, origin=origin)
    return changes


def record_changes(project: Project, changes: Changes, *, actor: User, origin: str) -> None:
    counts = Counter((change.level, change.is_new) for change in changes.records)
    parts = [
        f"{count:,} {'new ' if is_new else ''}{level}{'' if count == 1 else 's'}"
        for (level, is_new), count in counts.items()
    ]
    if parts:
        record_event(project, Action.EDITED, actor=actor, detail=f"{', '.join(parts)}, {origin}")


def fingerprint_of(changes: Changes) -> str:
    """Tells whether what is about to be done is what a preview showed."""
    return hashlib.sha256(json.dumps(changes.to_json(), sort_keys=True).encode()).hexdigest()[:32]


def require_previewed(changes: Changes, fingerprint: str) -> Changes:
    if fingerprint and fingerprint != fingerprint_of(changes):
        raise StalePreview
    return changes


def uploaded_sheet_changes(project: Project) -> Changes:
    """What the sheets among the project's files say, and its rows do not yet."""
    files = project.files.current()
    if not files.filter(inspection__kind=Kind.METADATA).exists():
        return Changes()
    return changes_from_uploaded_sheets(checked_files(files), study_of(project), project.standards)


def adopt_uploaded_sheets(*, actor: User, project: Project) -> Changes:
    """The verdict counts those sheets already. This gives what they describe rows and accessions."""
    return apply_changes(
        actor=actor,
        project=project,
        plan=lambda: uploaded_sheet_changes(project),
        origin=str(_("from the uploaded sheets")),
    )
