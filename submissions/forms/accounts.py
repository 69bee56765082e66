from django import forms
from django.utils.translation import gettext_lazy as _

from submissions.models import ApiToken, User


class ProfileForm(forms.ModelForm):
    name = forms.CharField(
        label=_("Name"),
        max_length=200,
        help_text=_("As it should appear on the datasets that you publish."),
        widget=forms.TextInput({"autocomplete": "name"}),
    )

    class Meta:
        model = User
        fields = ["name", "organisation"]
        widgets = {"organisation": forms.TextInput({"autocomplete": "organization"})}


class TokenForm(forms.ModelForm):
    class Meta:
        model = ApiToken
        fields = ["name"]
        labels = {"name": _("What is it for?")}
        help_texts = {"name": _("Such as “Instrument PC”, so that you know later which one to revoke.")}
