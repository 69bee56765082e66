"""From draft to approval.

A decision may name the `submission` that the curator has read, and is then refused if another has followed.
"""

from collections.abc import Collection

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from submissions.models import AuditEvent, Project, Submission, User
from submissions.models.events import Action
from submissions.models.inspections import Verdict
from submissions.models.projects import EDITABLE_STATES, Licence, State
from submissions.refusals import Invalid, NotReady, WrongState
from submissions.services.access import Permission, curators, require, require_impartial
from submissions.services.changes import adopt_uploaded_sheets, uploaded_sheet_changes
from submissions.services.editing import locked
from submissions.services.releases import request_release
from submissions.services.reports import judge_project, stored_report
from submissions.services.reviewer_links import end_links
from submissions.services.states import (
    change_state,
    record_step,
    require_clean_report,
    require_report,
    require_state,
)
from submissions.services.studies import study_of
from validators.findings import Rule, Severity
from validators.study import Level
from validators.vocabularies import is_human

HUMAN_DATA_UNCONFIRMED = Rule(
    "submission.human-data",
    Severity.ERROR,
    "The project has human samples, and nobody has confirmed that their data may be made public.",
    "Tick the confirmation on the page, or send human_data_confirmed: true.",
)
DECISIONS = {
    State.APPROVED: Action.APPROVED,
    State.CHANGES_REQUESTED: Action.CHANGES_REQUESTED,
    State.REJECTED: Action.REJECTED,
}


def submit_project(
    *, actor: User, project: Project, licence: Licence | None = None, human_data_confirmed: bool = False
) -> Project:
    require(Permission.EDIT, actor=actor, project=project)
    # Judged before the lock is taken, so that others seldom wait for it.
    if project.is_editable and not stored_report(project):
        judge_project(project)
    with locked(project):
        require_state(project, EDITABLE_STATES)
        require_clean_report(project)
        adopt_uploaded_sheets(actor=actor, project=project)
        if has_human_samples(project) and not human_data_confirmed:
            finding = HUMAN_DATA_UNCONFIRMED.finding()
            raise NotReady(finding.message, reasons=[finding.to_json()])
        project.licence, project.submitted_at = licence or project.licence, timezone.now()
        Submission.objects.create(
            project=project,
            submitter=actor,
            human_data_confirmed=human_data_confirmed,
            licence=project.licence,
            standard_versions=project.standard_versions,
            study=study_of(project).to_json(),
            checksums=dict(project.files.current().values_list("path", "sha256")),
        )
        change_state(project, State.SUBMITTED, Action.SUBMITTED, actor=actor)
        # A waiver about a sheet's row may have lapsed when the row became a record. That is for a curator.
        passes = require_report(project).verdict == Verdict.ACCEPTED
        if settings.APPROVE_AT_ONCE and passes and not _has_open_objection(project):
            _decide(project, State.APPROVED, actor=None, note=_("It passes every check."))
    return project


def recall_project(*, actor: User, project: Project) -> Project:
    """Take a submission back to mend something, before a curator has decided."""
    with locked(project):
        require(Permission.EDIT, actor=actor, project=project)
        require_state(project, {State.SUBMITTED})
        change_state(project, State.DRAFT, Action.RECALLED, actor=actor)
    return project


def assign_curator(*, actor: User, project: Project, assignee: User | None) -> Project:
    """Any curator may still decide. The assignee alone gets the project's mail."""
    with locked(project):
        require(Permission.CURATE, actor=actor, project=project)
        if assignee and not curators().filter(pk=assignee.pk).exists():
            raise Invalid.field("assignee", _("Choose a curator."))
        if assignee != project.assignee:
            project.assignee = assignee
            project.save(update_fields=["assignee"])
            record_step(project, Action.ASSIGNED, actor=actor, detail=str(assignee or _("nobody")))
    return project


def approve_project(
    *, actor: User, project: Project, note: str = "", submission: int | None = None
) -> Project:
    with locked(project):
        require_impartial(actor=actor, project=project)
        _require_undecided(project, {State.SUBMITTED}, submission)
        require_clean_report(project)
        _decide(project, State.APPROVED, actor=actor, note=note)
    return project


def request_changes(*, actor: User, project: Project, note: str, submission: int | None = None) -> Project:
    """Also takes an approval back, unless the curator was deciding on a `submission` that had none yet."""
    with locked(project):
        require(Permission.CURATE, actor=actor, project=project)
        states = {State.SUBMITTED} if submission else {State.SUBMITTED, State.APPROVED}
        _require_undecided(project, states, submission)
        _decide(project, State.CHANGES_REQUESTED, actor=actor, note=_require_note(note))
    return project


def reject_project(*, actor: User, project: Project, note: str, submission: int | None = None) -> Project:
    """Of a correction, this leaves the published versions as they are."""
    with locked(project):
        require(Permission.CURATE, actor=actor, project=project)
        _require_undecided(project, {State.SUBMITTED}, submission)
        if project.current_version_id and not project.is_correction:
            raise WrongState(_("Its metadata is public already. Withdraw it, which leaves a tombstone."))
        _decide(project, State.REJECTED, actor=actor, note=_require_note(note))
        end_links(project)
    return project


def has_human_samples(project: Project) -> bool:
    """Those that only an uploaded sheet describes count too."""
    described = project.samples.order_by().values_list("species", flat=True).distinct()
    in_sheets = (change.values.get("species") for change in uploaded_sheet_changes(project).at(Level.SAMPLE))
    return any(map(is_human, {*described, *(species.text for species in in_sheets if species)}))


def latest_submission(project: Project) -> Submission | None:
    return project.submissions.defer("study", "checksums").select_related("submitter").first()


def decisions_on(project: Project) -> QuerySet[AuditEvent]:
    """The latest first."""
    return project.events.filter(action__in=DECISIONS.values())


def _has_open_objection(project: Project) -> bool:
    """What a curator has asked for, a curator must see done."""
    return decisions_on(project).values_list("action", flat=True).first() not in {None, Action.APPROVED}


def _require_undecided(project: Project, states: Collection[State], submission_id: int | None) -> None:
    require_state(project, states)
    if submission_id not in {None, project.submissions.values_list("pk", flat=True).first()}:
        raise WrongState(_("The project has been submitted again since you opened it. Look at it again."))


def _require_note(note: str) -> str:
    if not note.strip():
        raise Invalid.field("note", _("Tell the submitter why, so that they know what to do next."))
    return note


def _decide(project: Project, outcome: State, *, actor: User | None, note: str) -> None:
    Submission.objects.filter(pk__in=project.submissions.values("pk")[:1]).update(outcome=outcome)
    if actor:
        project.asked_at = None
    change_state(project, outcome, DECISIONS[outcome], actor=actor, note=note)
    request_release(project)
