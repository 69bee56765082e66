"""From draft to approval."""

from collections.abc import Collection

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from submissions.models import Project, ProjectReport, Submission, User
from submissions.models.events import Action
from submissions.models.projects import EDITABLE_STATES, Licence, State
from submissions.refusals import Invalid, NotReady, WrongState
from submissions.services.access import Permission, require
from submissions.services.digests import errors_in
from submissions.services.editing import locked, record_event
from submissions.services.reports import judge_project, stored_report, unfinished_files
from submissions.services.studies import study_of
from validators.findings import MAX_EXAMPLES, Rule, Severity
from validators.vocabularies import is_human

FILE_UNFINISHED = Rule(
    "submission.file-unfinished",
    Severity.ERROR,
    "{path} is still being uploaded or checked.",
    "Wait for it to finish, or remove it.",
)
HUMAN_DATA_UNCONFIRMED = Rule(
    "submission.human-data",
    Severity.ERROR,
    "The project has human samples, and nobody has confirmed that their data may be made public.",
    "Tick the confirmation on the page, or send human_data_confirmed: true.",
)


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
        if has_human_samples(project) and not human_data_confirmed:
            finding = HUMAN_DATA_UNCONFIRMED.finding()
            raise NotReady(finding.message, reasons=[finding.to_json()])
        Submission.objects.create(
            project=project,
            submitter=actor,
            human_data_confirmed=human_data_confirmed,
            study=study_of(project).to_json(),
            checksums=dict(project.files.current().values_list("path", "sha256")),
        )
        project.licence, project.submitted_at = licence or project.licence, timezone.now()
        change_state(project, State.SUBMITTED, Action.SUBMITTED, actor=actor)
    return project


def recall_project(*, actor: User, project: Project) -> Project:
    """Take a submission back to mend something, before a curator has decided."""
    with locked(project):
        require(Permission.EDIT, actor=actor, project=project)
        require_state(project, {State.SUBMITTED})
        change_state(project, State.DRAFT, Action.RECALLED, actor=actor)
    return project


def approve_project(*, actor: User, project: Project, note: str = "") -> Project:
    with locked(project):
        require(Permission.CURATE, actor=actor, project=project)
        require_state(project, {State.SUBMITTED})
        require_clean_report(project)
        change_state(project, State.APPROVED, Action.APPROVED, actor=actor, note=note)
    return project


def request_changes(*, actor: User, project: Project, note: str) -> Project:
    with locked(project):
        require(Permission.CURATE, actor=actor, project=project)
        require_state(project, {State.SUBMITTED, State.APPROVED})
        _require_note(note)
        change_state(project, State.CHANGES_REQUESTED, Action.CHANGES_REQUESTED, actor=actor, note=note)
    return project


def reject_project(*, actor: User, project: Project, note: str) -> Project:
    with locked(project):
        require(Permission.CURATE, actor=actor, project=project)
        require_state(project, {State.SUBMITTED})
        _require_note(note)
        change_state(project, State.REJECTED, Action.REJECTED, actor=actor, note=note)
    return project


def has_human_samples(project: Project) -> bool:
    return any(map(is_human, project.samples.order_by().values_list("species", flat=True).distinct()))


def require_state(project: Project, allowed: Collection[State]) -> None:
    if project.state not in allowed:
        problem = _("That cannot be done now: the project's state is “%(state)s”.")
        raise WrongState(problem % {"state": project.get_state_display()})


def require_clean_report(project: Project) -> ProjectReport:
    """Call while `locked`."""
    report = stored_report(project) or judge_project(project)
    if report is None:
        paths = unfinished_files(project).values_list("path", flat=True)[:MAX_EXAMPLES]
        reasons = [FILE_UNFINISHED.finding({"file": path}, path=path).to_json() for path in paths]
        raise NotReady(_("Some files are still being uploaded or checked."), reasons=reasons)
    if errors := errors_in(report.body):
        problem = ngettext("Mend %d error first.", "Mend %d errors first.", len(errors)) % len(errors)
        raise NotReady(problem, reasons=errors)
    return report


def change_state(
    project: Project, state: State, action: Action, *, actor: User | None, note: str = ""
) -> None:
    """Call while `locked`."""
    project.state = state
    project.save()
    record_event(project, action, actor=actor, detail=note.strip())


def _require_note(note: str) -> None:
    if not note.strip():
        raise Invalid.field("note", _("Tell the submitter why, so that they know what to do next."))
