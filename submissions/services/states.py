"""Checking and changing a project's state. Call each function while the project is `locked`."""

from collections.abc import Collection, Mapping

from django.utils.text import get_text_list
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from submissions.jobs.kinds import JUDGE_PROJECT
from submissions.jobs.queue import enqueue
from submissions.models import Project, ProjectReport, User
from submissions.models.events import Action
from submissions.models.projects import State
from submissions.refusals import Invalid, NotReady, WrongState
from submissions.services.digests import errors_in
from submissions.services.editing import outdate_report, record_event
from submissions.services.notices import notify
from submissions.services.reports import judge_project, stored_report, unfinished_files
from submissions.services.values import set_values
from validators.findings import MAX_EXAMPLES, Rule, Severity

FILE_UNFINISHED = Rule(
    "submission.file-unfinished",
    Severity.ERROR,
    "{path} is still being uploaded or checked.",
    "Wait for it to finish, or remove it.",
)


def require_state(project: Project, allowed: Collection[State]) -> None:
    if project.state not in allowed:
        problem = _("That cannot be done now: the project's state is “%(state)s”, and must be %(needed)s.")
        needed = get_text_list([f"“{state.label}”" for state in State if state in allowed])
        raise WrongState(problem % {"state": project.get_state_display(), "needed": needed})


def require_report(project: Project) -> ProjectReport:
    report = stored_report(project) or judge_project(project)
    if report is None:
        paths = unfinished_files(project).values_list("path", flat=True)[:MAX_EXAMPLES]
        reasons = [FILE_UNFINISHED.finding({"file": path}, path=path).to_json() for path in paths]
        raise NotReady(_("Some files are still being uploaded or checked."), reasons=reasons)
    return report


def require_clean_report(project: Project) -> ProjectReport:
    report = require_report(project)
    if errors := errors_in(report.body):
        problem = ngettext("Mend %d error first.", "Mend %d errors first.", len(errors)) % len(errors)
        raise NotReady(problem, reasons=errors)
    return report


def require_reason(text: str, *, field: str) -> str:
    if not text.strip():
        raise Invalid.field(field, _("Say why. It goes on record."))
    return text.strip()


def save_amendment(project: Project, values: Mapping[str, str]) -> None:
    """Of the few fields that stay open in any state. What has been handed in must go on passing.

    A value is checked as it is set, so only an emptied field has to wait for the whole verdict.
    """
    before = project.field_values()
    set_values(project, values)
    after = project.field_values()
    if after == before:
        return
    project.save()
    outdate_report(project)
    if project.state in {State.SUBMITTED, State.APPROVED}:
        if before.keys() - after.keys():
            require_clean_report(project)
        else:
            enqueue(JUDGE_PROJECT, project.pk)


def change_state(
    project: Project, state: State, action: Action, *, actor: User | None, note: str = ""
) -> None:
    project.state = state
    project.save()
    record_step(project, action, actor=actor, detail=note.strip())


def record_step(project: Project, action: Action, *, actor: User | None, detail: str = "") -> None:
    """Into the history, and by e-mail to those whom it concerns."""
    record_event(project, action, actor=actor, detail=detail)
    notify(project, action, actor=actor, detail=detail)
