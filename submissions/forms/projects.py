from typing import Any

from django import forms
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from submissions.forms.values import ValuesForm
from submissions.models import Project
from submissions.models.projects import Licence, Role
from submissions.services.review import has_human_samples
from validators.standards.definition import Requirement
from validators.standards.registry import DEFAULT_STANDARD, STANDARDS


class ProjectForm(ValuesForm):
    standards = forms.MultipleChoiceField(
        label=_("Standards"),
        help_text=_(
            "What your journal, funder or consortium asks for. You can change this until you submit."
        ),
        choices=[
            (
                standard.id,
                format_html("<strong>{}</strong><small>{}</small>", standard.title, standard.summary),
            )
            for standard in STANDARDS.values()
        ],
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, data: Any, *, project: Project) -> None:
        standards = project.standards or [STANDARDS[DEFAULT_STANDARD]]
        super().__init__(data, record=project, standards=standards)
        self.initial["standards"] = [standard.id for standard in standards]


class NewProjectForm(ProjectForm):
    def asked(self, requirements: list[Requirement]) -> list[Requirement]:
        return [use for use in requirements if use.field.key in {"title", "description"}]


class SubmitForm(forms.Form):
    licence = forms.ChoiceField(
        label=_("Data licence"),
        help_text=_("With CC0 anyone may reuse the data. Scholarly practice still has them cite you."),
        choices=Licence.choices,
        widget=forms.RadioSelect,
    )
    human_data_confirmed = forms.BooleanField(
        label=_("The data from human samples may be made public."),
        help_text=_(
            "Consent and ethical approval cover open release, and no file or name identifies a donor."
        ),
    )

    def __init__(self, data: Any, *, project: Project) -> None:
        super().__init__(data, initial={"licence": project.licence})
        if not has_human_samples(project):
            del self.fields["human_data_confirmed"]


class MemberForm(forms.Form):
    email = forms.EmailField(label=_("E-mail address"), help_text=_("The one that they signed up with."))
    role = forms.ChoiceField(
        label=_("Role"),
        help_text=_("Viewers read. Editors also upload, describe and submit. Owners also manage members."),
        choices=Role.choices,
        initial=Role.EDITOR,
    )
