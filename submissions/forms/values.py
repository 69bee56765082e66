"""Forms whose fields come from the standards' declarations."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from submissions.models.described import Described
from submissions.services.values import NAMING_FIELDS
from validators.standards.definition import Need, Requirement, Standard
from validators.standards.fields import Field, FieldType
from validators.standards.registry import requirements_for

INPUT_TYPES = {FieldType.DATE: "date", FieldType.EMAIL: "email"}


class ValuesForm(forms.Form):
    """Only a record's name must be given: the report says what else a standard still lacks.

    The services check the values, so the rules are the same here as over the API.
    """

    template_name = "forms/values.html"

    def __init__(self, data: Any, *, record: Described, standards: Iterable[Standard]) -> None:
        super().__init__(data, initial=record.field_values())
        self.record = record
        self.requirements = {
            use.field.key: use for use in self.asked(requirements_for(record.LEVEL, standards))
        }
        generated = {key: self._form_field(use) for key, use in self.requirements.items()}
        self.fields = {**generated, **self.fields}

    def asked(self, requirements: list[Requirement]) -> list[Requirement]:
        return requirements

    @property
    def changed_values(self) -> dict[str, str]:
        """Against what the form showed, so that a colleague's edit of another field is kept."""
        return {key: self.cleaned_data[key] for key in self.changed_data if key in self.requirements}

    def sections(self) -> Iterator[tuple[str, list[tuple[forms.BoundField, dict[str, Any]]]]]:
        """Fields under their headings, those without one first."""
        heading = dict.fromkeys(self.fields, "") | {
            k: use.field.section for k, use in self.requirements.items()
        }
        order = list(dict.fromkeys(["", *heading.values()]))
        names = sorted(self.fields, key=lambda name: order.index(heading[name]))
        for title, group in groupby(names, heading.get):
            yield title or "", [(self[name], self._notes(name)) for name in group]

    def _notes(self, name: str) -> dict[str, Any]:
        use = self.requirements.get(name)
        if use is None:
            return {}
        need = {Need.REQUIRED: _("needed to submit"), Need.RECOMMENDED: _("recommended")}.get(use.need, "")
        if need and use.when:
            need = f"{need} {use.when.text}"
        return {"need": need, "chinese": use.chinese, "source": self.record.sources.get(name, "")}

    def _form_field(self, use: Requirement) -> forms.Field:
        field = use.field
        listed = _("One or more of these, with semicolons between them: %s.") % "; ".join(field.choices)
        return forms.CharField(
            label=f"{field.label} ({field.unit})" if field.unit else field.label,
            help_text=f"{field.help} {listed}" if field.choices and field.multiple else field.help,
            required=field.key == NAMING_FIELDS.get(field.level),
            widget=_widget(field),
            show_hidden_initial=self.record.pk is not None,
        )


def _widget(field: Field) -> forms.Widget:
    if field.type is FieldType.LONG_TEXT:
        return forms.Textarea({"rows": 4})
    if field.choices and not field.multiple:
        return forms.Select(
            choices=[("", ""), *((choice, choice) for choice in (*field.choices, *field.words))]
        )
    attrs = {"type": INPUT_TYPES.get(field.type, "text"), "placeholder": field.example}
    return forms.TextInput(
        {name: text for name, text in (attrs | {"data-vocabulary": field.vocabulary}).items() if text}
    )
