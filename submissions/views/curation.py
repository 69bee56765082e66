"""The members' side of review and release, and the reviewers' way in."""

from contextlib import suppress
from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from submissions.forms import curation as forms
from submissions.identity import REVIEWER_COOKIE
from submissions.refusals import Invalid
from submissions.services import comments, corrections, findings, references, releases, reviewer_links
from submissions.services.access import Permission
from submissions.services.comparisons import compare
from submissions.services.datasets import Dataset, working_copy
from submissions.views.acts import Act, Acts
from submissions.views.base import Workspace, page_of, workspace_view

THREADS_ON_A_PAGE = 20
COMMENT_ACTS = {
    "comment": Act(forms.CommentForm, comments.add_comment, _("Your comment is sent.")),
    "answer": Act(forms.AnswerForm, comments.add_comment, _("Your answer is sent.")),
}
RELEASE_ACTS = {
    "link": Act(forms.LinkForm, reviewer_links.create_link, _("The link is made.")),
    "revoke_link": Act(forms.RevokeLinkForm, reviewer_links.revoke_link, _("The link no longer works.")),
    "dates": Act(forms.DatesForm, releases.move_dates, _("The dates are saved.")),
    "release_today": Act(forms.ActForm, releases.release_today, _("The release date is today.")),
    "publication": Act(forms.PublicationForm, references.record_publication, _("The publication is saved.")),
    "correct": Act(forms.CorrectionForm, corrections.start_correction, _("You can edit the project again.")),
    "discard": Act(forms.ActForm, corrections.discard_correction, _("The correction is discarded.")),
}


@workspace_view(Permission.VIEW)
def review_page(request: HttpRequest, workspace: Workspace) -> HttpResponse:
    project = workspace.project
    acts = Acts(request, project, COMMENT_ACTS, **subject_of(request))
    if acts.perform():
        return redirect(request.path)
    return workspace.render(
        request,
        "projects/review.html",
        acts=acts,
        may_amend=workspace.may_amend,
        **discussion_of(request, working_copy(project)),
    )


@never_cache  # it shows a new link's secret
@workspace_view(Permission.VIEW)
def release_page(request: HttpRequest, workspace: Workspace) -> HttpResponse:
    project = workspace.project
    acts, new_address = Acts(request, project, RELEASE_ACTS), ""
    if acts.perform():
        if not acts.forms["link"].is_bound:
            return redirect(project if acts.forms["correction"].is_bound else request.path)
        _link, new_address = acts.result
    return workspace.render(
        request,
        "projects/release.html",
        acts=acts,
        may_amend=workspace.may_amend,
        dataset=working_copy(project),
        links=page_of(request, project.reviewer_links.all(), name="links"),
        new_address=new_address,
        discardable=corrections.can_be_discarded(project),
    )


@never_cache
@require_safe
def reviewer_link(request: HttpRequest, secret: str) -> HttpResponse:
    """Trades the secret for a cookie, which opens the dataset's own addresses and keeps it out of them."""
    link = reviewer_links.find_link(secret)
    if link and link.is_active:
        response = redirect("dataset", link.project.accession)
        response.set_cookie(
            REVIEWER_COOKIE + link.project.accession,
            secret,
            expires=link.expires_at,
            secure=settings.SESSION_COOKIE_SECURE,
            httponly=True,
            samesite="Lax",
        )
        return response
    if link and link.project.current_version_id:
        messages.info(request, _("That reviewer link has ended. This is what is public of the dataset."))
        return redirect("dataset", link.project.accession)
    return render(request, "curation/link_ended.html", status=HTTPStatus.NOT_FOUND)


def subject_of(request: HttpRequest) -> dict[str, str]:
    """The file or finding that a link has chosen to comment on."""
    return {key: request.GET.get(key, "") for key in ("path", "finding")}


def discussion_of(request: HttpRequest, dataset: Dataset) -> dict[str, Any]:
    """What the members' review page and the curators' both show."""
    project, chosen, comparison = dataset.project, None, compare(dataset)
    if finding_id := subject_of(request)["finding"]:
        with suppress(Invalid):
            chosen = findings.find_finding(project, finding_id)
    return {
        "chosen": chosen,
        "threads": page_of(request, comments.threads_of(project), size=THREADS_ON_A_PAGE, name="threads"),
        "waivers": page_of(request, project.waivers.select_related("curator"), name="waivers"),
        "in_force": findings.waivers_in_force(project),
        "comparison": comparison,
        "changes": page_of(request, comparison.changes if comparison else [], name="changes"),
    }
