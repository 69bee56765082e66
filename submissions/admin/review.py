"""The page on which a curator decides. Each button calls the service that the API calls."""

from dataclasses import dataclass
from typing import Any

from django.core.paginator import Page
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from submissions.forms import curation as forms
from submissions.identity import actor_of
from submissions.models import Project
from submissions.models.projects import State
from submissions.services import comments, dois, findings, publishing, references, releases, review
from submissions.services.access import is_impartial
from submissions.services.checklist import checklist_of
from submissions.services.datasets import Dataset, working_copy
from submissions.services.descriptions import Table, entries_of, entry_of, table_of
from submissions.services.previews import LEVEL_TITLES
from submissions.views.acts import Act, Acts
from submissions.views.base import page_of
from submissions.views.curation import COMMENT_ACTS, discussion_of, subject_of
from submissions.views.files import most_urgent_first
from validators.study import Level, Record

ROWS_ON_A_PAGE = 25
SECTION_LEVELS = (Level.SAMPLE, Level.METHOD, Level.EXPERIMENT, Level.RUN)
CURATOR_ACTS = {
    **COMMENT_ACTS,
    "approve": Act(forms.DecisionForm, review.approve_project, _("Approved.")),
    "request_changes": Act(forms.DecisionForm, review.request_changes, _("Sent back for changes.")),
    "reject": Act(forms.DecisionForm, review.reject_project, _("Rejected.")),
    "publish": Act(forms.PublishForm, publishing.publish_project, _("Published.")),
    "assign": Act(forms.AssignForm, review.assign_curator, _("Assigned.")),
    "answered": Act(forms.ActForm, comments.mark_answered, _("Marked as answered.")),
    "waive": Act(forms.WaiverForm, findings.waive_finding, _("Waived.")),
    "revoke_waiver": Act(forms.RevokeWaiverForm, findings.revoke_waiver, _("The waiver is taken back.")),
    "pxd": Act(forms.PxdForm, references.record_pxd, _("The accession is recorded.")),
    "doi": Act(forms.DoiForm, dois.request_doi, _("The DOI is asked for.")),
    "withdraw": Act(forms.WithdrawalForm, publishing.withdraw_project, _("Withdrawn.")),
}


@dataclass(frozen=True)
class Section:
    """One level of the hierarchy."""

    name: str
    heading: Any
    page: Page
    table: Table


def curator_acts(request: HttpRequest, project: Project) -> Acts:
    waiting = (
        project.submissions.values_list("pk", flat=True).first() if project.state == State.SUBMITTED else None
    )
    return Acts(request, project, CURATOR_ACTS, submission=waiting, **subject_of(request))


def review_context(request: HttpRequest, project: Project) -> dict[str, Any]:
    dataset = working_copy(project)
    impartial, discussion = is_impartial(actor_of(request), project), discussion_of(request, dataset)
    may_waive = impartial and project.state in findings.WAIVABLE_STATES
    return {
        **discussion,
        "project": project,
        "dataset": dataset,
        "checklist": checklist_of(project, patient=True),
        "submission": review.latest_submission(project),
        "last_decision": review.decisions_on(project).select_related("actor").first(),
        "about": entry_of(Level.PROJECT, Record(project.accession, dataset.values), {}),
        "sections": [_section(request, dataset, level) for level in SECTION_LEVELS],
        **_files(request, dataset),
        "impartial": impartial,
        "may_waive": may_waive,
        "waivable": may_waive and discussion["chosen"] and findings.can_be_waived(discussion["chosen"]),
        "embargoed": publishing.is_embargoed(project),
        "released_on_approval": releases.is_released_on_approval(project),
        "withdrawable": publishing.can_be_withdrawn(project),
    }


def _section(request: HttpRequest, dataset: Dataset, level: Level) -> Section:
    page = page_of(request, dataset.record_ids(level), size=ROWS_ON_A_PAGE, name=level.value)
    return Section(level.value, LEVEL_TITLES[level], page, table_of(entries_of(dataset, level, list(page))))


def _files(request: HttpRequest, dataset: Dataset) -> dict[str, Any]:
    page = page_of(request, most_urgent_first(dataset.files), size=ROWS_ON_A_PAGE)
    fields = {
        entry.id: entry.fields for entry in entries_of(dataset, Level.FILE, [file.path for file in page])
    }
    return {"files": page, "described_files": [(file, fields.get(file.path, {})) for file in page]}
