"""Naming one finding of a project's report, and waiving it."""

from typing import Any

from django.utils.translation import gettext as _

from submissions.models import Project, User
from submissions.models.curation import Waiver
from submissions.models.events import Action
from submissions.models.projects import EDITABLE_STATES, State
from submissions.refusals import InUse, Invalid, NotFound
from submissions.services.access import Permission, require, require_impartial
from submissions.services.checks import restate_files
from submissions.services.digests import identified_findings, waivers_in
from submissions.services.editing import locked, outdate_report
from submissions.services.reports import judge_project, report_json
from submissions.services.states import record_step, require_reason, require_report, require_state
from validators.findings import Severity
from validators.offline import OUR_FAULT

WAIVABLE_STATES = EDITABLE_STATES | {State.SUBMITTED}


def findings_of(project: Project) -> list[dict[str, Any]]:
    """Each with its `id` and `path`, the gravest first."""
    findings = identified_findings(report_json(project))
    return sorted(findings, key=lambda finding: Severity(finding["severity"]).rank)


def find_finding(project: Project, finding_id: str) -> dict[str, Any]:
    for finding in identified_findings(report_json(project)):
        if finding["id"] == finding_id:
            return finding
    raise Invalid.field("finding", _("The report no longer has that finding. Look at it again."))


def can_be_waived(finding: dict[str, Any]) -> bool:
    """A check that failed on our side has found nothing that a curator could weigh."""
    return finding["severity"] == Severity.ERROR and finding["code"] != OUR_FAULT.code


def waive_finding(
    *, actor: User, project: Project, finding: str, reason: str, whole_kind: bool = False
) -> Waiver:
    """`whole_kind` adds every other error that has the same code now. Later ones are not covered."""
    with locked(project):
        require_impartial(actor=actor, project=project)
        require_state(project, WAIVABLE_STATES)
        reason, body = require_reason(reason, field="reason"), require_report(project).body
        chosen = find_finding(project, finding)
        if "waiver" in chosen:
            raise Invalid.field("finding", _("That error is waived already."))
        if not can_be_waived(chosen):
            raise Invalid.field("finding", _("Only an error in the data or metadata can be waived."))
        errors = {
            error["id"]: error
            for error in (identified_findings(body) if whole_kind else [chosen])
            if error["code"] == chosen["code"] and can_be_waived(error)
        }
        waivers = {key: _waiver(project, error, actor, reason) for key, error in errors.items()}
        Waiver.objects.bulk_create(waivers.values(), batch_size=500)
        outdate_report(project)
        what = f"{len(waivers)} × {chosen['code']}" if len(waivers) > 1 else waivers[finding]
        record_step(project, Action.WAIVED, actor=actor, detail=f"{what}: {reason}")
    judge_project(project)
    return waivers[finding]


def revoke_waiver(*, actor: User, project: Project, waiver_id: int) -> None:
    with locked(project):
        require(Permission.CURATE, actor=actor, project=project)
        require_state(project, WAIVABLE_STATES)
        waiver = project.waivers.filter(pk=waiver_id).first()
        if waiver is None:
            raise NotFound
        if project.current_version and waiver.finding_id in project.current_version.waivers:
            raise InUse(_("That waiver is part of a published version, so it stays."))
        record_step(project, Action.WAIVER_REVOKED, actor=actor, detail=str(waiver))
        waiver.delete()
        restate_files(project)
        outdate_report(project)
    judge_project(project)


def waivers_in_force(project: Project) -> set[str]:
    """The findings' ids. The project's other waivers have lapsed."""
    return set(waivers_in(report_json(project))) if project.waivers.exists() else set()


def _waiver(project: Project, error: dict[str, Any], curator: User, reason: str) -> Waiver:
    about = {key: error[key] for key in ("code", "path", "message")}
    return Waiver(project=project, curator=curator, finding_id=error["id"], reason=reason, **about)
