"""The small forms of the review and release pages. Their fields are named as the services' arguments."""

from typing import Any, ClassVar

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from submissions.models import Project
from submissions.services.access import curators
from submissions.services.comments import MAX_LENGTH
from submissions.services.datasets import PUBLICATION_KEYS
from submissions.services.releases import DATE_FIELDS
from submissions.services.reviewer_links import MAX_DAYS
from validators.standards.registry import FIELDS
from validators.study import Level


class ActForm(forms.Form):
    """By itself, the form of a button that needs no input."""

    name: ClassVar[str] = "button"  # by which a template finds it

    def __init__(self, data: Any, *, project: Project, initial: dict[str, Any]) -> None:
        self.project = project
        super().__init__(data, initial={**self.from_project(), **initial}, auto_id=f"{self.name}-%s")

    def from_project(self) -> dict[str, Any]:
        return {}

    def arguments(self) -> dict[str, Any]:
        return self.cleaned_data


def _text(label: Any, help_text: Any = "", *, required: bool = True) -> forms.CharField:
    widget = forms.Textarea({"rows": 3})
    return forms.CharField(
        label=label, help_text=help_text, required=required, max_length=MAX_LENGTH, widget=widget
    )


def _hidden_id(*, required: bool = True) -> forms.IntegerField:
    return forms.IntegerField(required=required, min_value=1, widget=forms.HiddenInput)


class DecisionForm(ActForm):
    name = "decision"
    note = _text(_("Note to the submitter"), _("Needed to ask for changes or to reject."), required=False)
    submission = _hidden_id(required=False)


class PublishForm(ActForm):
    name = "publish"
    early = forms.BooleanField(label=_("Override the submitter’s release date"), required=False)


class AssignForm(ActForm):
    name = "assign"
    assignee = forms.ModelChoiceField(curators(), label=_("Curator"), required=False, empty_label=_("Nobody"))

    def from_project(self) -> dict[str, Any]:
        return {"assignee": self.project.assignee_id}


class CommentForm(ActForm):
    name = "comment"
    text = _text(_("Comment"))
    path = forms.CharField(
        label=_("About a file"), help_text=_("Its path, or empty for the whole project."), required=False
    )
    finding = forms.CharField(required=False, widget=forms.HiddenInput)


class AnswerForm(ActForm):
    name = "answer"
    text = _text(_("Answer"))
    answer_to = _hidden_id()


class WaiverForm(ActForm):
    name = "waiver"
    reason = _text(_("Reason for the waiver"), _("It stays in the report, where the public will see it."))
    whole_kind = forms.BooleanField(label=_("Also every other error of this kind"), required=False)
    finding = forms.CharField(widget=forms.HiddenInput)


class RevokeWaiverForm(ActForm):
    name = "revoke_waiver"
    waiver_id = _hidden_id()


class LinkForm(ActForm):
    name = "link"
    label = forms.CharField(
        label=_("For whom"),
        help_text=_("Such as the journal. Reviewers do not see it."),
        required=False,
        max_length=100,
    )
    days = forms.IntegerField(label=_("Days until it expires"), min_value=1, max_value=MAX_DAYS)

    def from_project(self) -> dict[str, Any]:
        return {"days": min(settings.REVIEWER_LINK_DAYS, MAX_DAYS)}


class RevokeLinkForm(ActForm):
    name = "revoke_link"
    link_id = _hidden_id()


class DatesForm(ActForm):
    name = "dates"

    def __init__(self, data: Any, *, project: Project, initial: dict[str, Any]) -> None:
        super().__init__(data, project=project, initial=initial)
        for key, field in DATE_FIELDS.items():
            widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")
            self.fields[key] = forms.DateField(
                label=field.label, help_text=field.help, required=False, widget=widget
            )
        if project.current_version_id:
            del self.fields["metadata_release_date"]

    def from_project(self) -> dict[str, Any]:
        return {key: getattr(self.project, key) for key in DATE_FIELDS}

    def arguments(self) -> dict[str, Any]:
        return {"dates": self.cleaned_data}


class PublicationForm(ActForm):
    name = "publication"

    def __init__(self, data: Any, *, project: Project, initial: dict[str, Any]) -> None:
        super().__init__(data, project=project, initial=initial)
        for field in (FIELDS[Level.PROJECT][key] for key in PUBLICATION_KEYS):
            help_text = field.help or _("Such as %s.") % field.example
            self.fields[field.key] = forms.CharField(label=field.label, help_text=help_text, required=False)

    def from_project(self) -> dict[str, Any]:
        return self.project.field_values()

    def arguments(self) -> dict[str, Any]:
        return {"values": self.cleaned_data}


class CorrectionForm(ActForm):
    name = "correction"
    note = _text(_("What needs correcting"), _("This is published with the new version."))


class PxdForm(ActForm):
    name = "pxd"
    pxd = forms.CharField(
        label=_("ProteomeXchange accession"), help_text=_("The PXD that a partner gave."), required=False
    )

    def from_project(self) -> dict[str, Any]:
        return {"pxd": self.project.pxd}


class DoiForm(ActForm):
    name = "doi"
    exception = _text(
        _("Reason for an exception"), _("Only for a partial ProteomeXchange submission."), required=False
    )


class WithdrawalForm(ActForm):
    name = "withdrawal"
    reason = _text(_("Reason for withdrawing"), _("Anyone can read it on the tombstone."))
