"""Forms in Bootstrap's markup."""

from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.utils.safestring import SafeString


class BootstrapField(forms.BoundField):
    def as_widget(self, widget: Any = None, attrs: Any = None, only_initial: bool = False) -> SafeString:
        shown = widget or self.field.widget
        if not shown.is_hidden:
            classes = [shown.attrs.get("class"), _control_class(shown), self.errors and "is-invalid"]
            attrs = {**(attrs or {}), "class": " ".join(str(name) for name in classes if name)}
        return super().as_widget(widget, attrs, only_initial)


class BootstrapRenderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"
    bound_field_class = BootstrapField


def _control_class(widget: forms.Widget) -> str:
    if isinstance(widget, forms.CheckboxInput):
        return "form-check-input"
    if isinstance(widget, forms.RadioSelect):  # checkbox lists too
        return "choices"
    return "form-select" if isinstance(widget, forms.Select) else "form-control"
