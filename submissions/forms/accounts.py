from django import forms
from django.contrib.auth.password_validation import password_validators_help_text_html, validate_password
from django.http import HttpRequest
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
        labels = {"organisation": _("Organisation (optional)")}
        widgets = {"organisation": forms.TextInput({"autocomplete": "organization"})}


class SignupDetailsForm(forms.Form):
    """What allauth's sign-up forms ask besides the address and password."""

    name = ProfileForm.base_fields["name"]
    organisation = ProfileForm.base_fields["organisation"]
    field_order = ["name", "organisation", "email", "password1"]

    def signup(self, request: HttpRequest, user: User) -> None:
        user.name, user.organisation = self.cleaned_data["name"], self.cleaned_data["organisation"]
        user.save()


class FirstAdministratorForm(SignupDetailsForm):
    email = forms.EmailField(
        label=_("Email"), max_length=254, widget=forms.EmailInput({"autocomplete": "email"})
    )
    password = forms.CharField(
        label=_("Password"),
        strip=False,
        help_text=password_validators_help_text_html(),
        validators=[validate_password],
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )


class TokenForm(forms.ModelForm):
    class Meta:
        model = ApiToken
        fields = ["name"]
        labels = {"name": _("What is it for?")}
        help_texts = {"name": _("Such as “Instrument PC”, so that you know later which one to revoke.")}
