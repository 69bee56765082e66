"""Forms whose fields come from the standards' declarations."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from submissions.models.described import Described
from submissions.services.values import NAMING_FIELDS
from validators.standards.basic import BASIC
from validators.standards.definition import Need, Requirement, Standard
from validators.standards.fields import SEPARATOR, Field, FieldType, split_values
from validators.standards.registry import requirements_for

INPUT_TYPES = {FieldType.DATE: "date", FieldType.EMAIL: "email"}


Shown = tuple[forms.BoundField, dict[str, Any]]


@dataclasses.dataclass
class Section:
    heading: str
    shown: list[Shown] = dataclasses.field(default_factory=list)
    folded: list[Shown] = dataclasses.field(default_factory=list)  # optional, and empty


class SeveralChoices(forms.MultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def clean(self, value: Any) -> str:
        return SEPARATOR.join(super().clean(value))


class ValuesForm(forms.Form):
    """Only a record's name must be given: the report says what else a standard still lacks.

    The services check the values, so the rules are the same here as over the API.
    """

    template_name = "forms/values.html"
    seldom_used: tuple[str, ...] = ()  # a subclass's own fields that are folded away too

    def __init__(self, data: Any, *, record: Described, standards: Sequence[Standard]) -> None:
        super().__init__(data, initial=record.field_values())
        self.record = record
        self.requirements = {
            use.field.key: use for use in self.asked(requirements_for(record.LEVEL, standards or [BASIC]))
        }
        generated = {key: self._form_field(use) for key, use in self.requirements.items()}
        self.fields = {**generated, **self.fields}

    def asked(self, requirements: list[Requirement]) -> list[Requirement]:
        return requirements

    @property
    def changed_values(self) -> dict[str, str]:
        """Against what the form showed, so that a colleague's edit of another field is kept."""
        return {key: self.cleaned_data[key] for key in self.changed_data if key in self.requirements}

    def sections(self) -> list[Section]:
        """Those without a heading come first."""
        sections = {"": Section("")}
        for name in self.fields:
            use = self.requirements.get(name)
            heading = use.field.section if use else ""
            section = sections.setdefault(heading, Section(heading))
            (section.folded if self._can_wait(name) else section.shown).append(
                (self[name], self._notes(name))
            )
        return list(sections.values())

    def _can_wait(self, name: str) -> bool:
        use, bound = self.requirements.get(name), self[name]
        is_optional = use.need is Need.OPTIONAL if use else name in self.seldom_used
        return is_optional and not (bound.field.required or bound.value() or bound.errors)

    def _notes(self, name: str) -> dict[str, Any]:
        use = self.requirements.get(name)
        if use is None:
            return {}
        need = {Need.REQUIRED: _("needed to submit"), Need.RECOMMENDED: _("recommended")}.get(use.need, "")
        return {
            "need": need,
            # What is needed only with some kinds of data should not look needed by everyone.
            "is_required": use.need is Need.REQUIRED and (not use.when or use.when.text.startswith("unless")),
            "when": use.when.text if need and use.when else "",
            "chinese": use.chinese,
            "source": self.record.sources.get(name, ""),
        }

    def _form_field(self, use: Requirement) -> forms.Field:
        field = use.field
        options: dict[str, Any] = {
            "label": f"{field.label} ({field.unit})" if field.unit else field.label,
            "help_text": field.help,
            "required": field.key == NAMING_FIELDS.get(field.level),
            "show_hidden_initial": self.record.pk is not None,
        }
        choices = [
            (choice, f"{field.code_of(choice)} {choice}".strip()) for choice in (*field.choices, *field.words)
        ]
        if field.choices and field.multiple:
            self.initial[field.key] = split_values(self.initial.get(field.key, ""))
            return SeveralChoices(choices=choices, **options)
        return forms.CharField(
            widget=forms.Select(choices=[("", ""), *choices]) if field.choices else _text_box(field),
            **options,
        )


def _text_box(field: Field) -> forms.Widget:
    if field.type is FieldType.LONG_TEXT:
        return forms.Textarea({"rows": 4})
    attrs = {
        "type": INPUT_TYPES.get(field.type, "text"),
        "placeholder": field.example,
        "data-vocabulary": field.vocabulary,
        "data-multiple": bool(field.vocabulary) and field.multiple,
    }
    return forms.TextInput({name: value for name, value in attrs.items() if value})
