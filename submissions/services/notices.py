"""E-mail about a project's steps. Each message is a row and a job, so an outage blocks and loses nothing."""

import logging
import smtplib
from dataclasses import dataclass
from email.utils import make_msgid
from enum import Flag, auto
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from submissions.jobs.kinds import SEND_NOTICE
from submissions.jobs.lease import Lease
from submissions.jobs.queue import enqueue
from submissions.models import Project, User
from submissions.models.curation import Notice
from submissions.models.events import Action
from submissions.services.access import curators

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

logger = logging.getLogger(__name__)
FIRST_PERMANENT_SMTP_CODE = 500


class To(Flag):
    MEMBERS = auto()
    CURATORS = auto()  # the assigned one or, without one, all
    BOTH = MEMBERS | CURATORS


@dataclass(frozen=True)
class Wording:
    to: To
    headline: "StrOrPromise"  # ends the subject, in which no user's text has a place
    advice: "StrOrPromise" = ""  # for members
    page: str = "project"  # to which members are led


WORDINGS = {
    Action.SUBMITTED: Wording(
        To.BOTH,
        _("submitted for review"),
        _("You can cite the accession in your manuscript now, and make a link for its reviewers."),
        "project-release",
    ),
    Action.RECALLED: Wording(To.BOTH, _("taken back for editing")),
    Action.ASSIGNED: Wording(To.CURATORS, _("review assigned")),
    Action.COMMENTED: Wording(To.BOTH, _("new comment"), page="project-review"),
    Action.WAIVED: Wording(To.MEMBERS, _("an error is waived"), page="project-review"),
    Action.WAIVER_REVOKED: Wording(To.MEMBERS, _("a waiver is taken back")),
    Action.CHANGES_REQUESTED: Wording(
        To.MEMBERS, _("a curator asks for changes"), _("Make them, then submit again.")
    ),
    Action.REJECTED: Wording(To.MEMBERS, _("rejected")),
    Action.APPROVED: Wording(
        To.MEMBERS,
        _("approved"),
        _("It becomes public on its release date, which you can set or move."),
        "project-release",
    ),
    Action.DATES_MOVED: Wording(To.MEMBERS, _("release date changed"), page="project-release"),
    Action.REMINDED: Wording(
        To.MEMBERS,
        _("becomes public soon"),
        _("On that day it is released by itself. If that is too early, move the date."),
        "project-release",
    ),
    Action.RELEASE_HELD: Wording(
        To.BOTH, _("could not be released on its date"), _("It is released as soon as that is mended.")
    ),
    Action.ANNOUNCED: Wording(
        To.MEMBERS, _("metadata is public"), _("The files stay closed until their release."), "dataset"
    ),
    Action.PUBLISHED: Wording(
        To.MEMBERS, _("published"), _("Anyone can find, cite and download it now."), "dataset"
    ),
    Action.PXD_SET: Wording(To.MEMBERS, _("ProteomeXchange accession recorded"), page="project-release"),
    Action.DOI_REGISTERED: Wording(To.MEMBERS, _("DOI registered"), page="dataset"),
    Action.DOI_REFUSED: Wording(To.CURATORS, _("DataCite refused the DOI")),
    Action.WITHDRAWN: Wording(To.MEMBERS, _("withdrawn"), page="dataset"),
}


def notify(project: Project, action: Action, *, actor: User | None, detail: str = "") -> None:
    """Call in the step's transaction. Nobody hears of their own step, but for the receipt of a submission."""
    wording = WORDINGS.get(action)
    if wording is None or not settings.MAIL_ENABLED or project.example:
        return
    members = User.objects.filter(memberships__project=project, is_active=True)
    told = dict.fromkeys(_curators_of(project) if To.CURATORS in wording.to else [], To.CURATORS)
    told |= dict.fromkeys(members if To.MEMBERS in wording.to else [], To.MEMBERS)
    with translation.override(settings.LANGUAGE_CODE):  # not the language of whoever acted
        for recipient, role in told.items():
            if recipient != actor or action == Action.SUBMITTED:
                _queue(recipient, project, wording, role, {"actor": actor, "detail": detail})


def send_notice(notice_id: str, lease: Lease) -> None:
    notice = Notice.objects.filter(pk=int(notice_id)).select_related("recipient").first()
    if notice is None:
        return
    headers = {"Message-ID": notice.message_id, "Auto-Submitted": "auto-generated"}
    try:
        EmailMessage(notice.subject, notice.body, to=[notice.recipient.email], headers=headers).send()
    except smtplib.SMTPRecipientsRefused as refusal:
        if any(code < FIRST_PERMANENT_SMTP_CODE for code, _text in refusal.recipients.values()):
            raise
        logger.error("The mail server will take no mail for user %s: %s", notice.recipient_id, notice)
    notice.delete()


def _curators_of(project: Project) -> list[User]:
    everyone = list(curators())
    return [curator for curator in everyone if curator.pk == project.assignee_id] or everyone


def _queue(recipient: User, project: Project, wording: Wording, role: To, step: dict[str, object]) -> None:
    if role is To.MEMBERS:
        advice, page = wording.advice, reverse(wording.page, args=[project.accession])
    else:
        advice, page = "", reverse("admin:submissions_project_change", args=[project.pk])
    context = {"project": project, "headline": wording.headline, "advice": advice, **step}
    notice = Notice.objects.create(
        recipient=recipient,
        subject=" ".join(f"[{settings.SITE_NAME}] {project.accession}: {wording.headline}".split()),
        body=render_to_string("mail/notice.txt", {**context, "url": settings.SITE_URL + page}),
        message_id=make_msgid(domain=urlsplit(settings.SITE_URL).hostname),
    )
    enqueue(SEND_NOTICE, notice.pk, owner=recipient)
