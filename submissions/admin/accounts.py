"""Users, for administrators. Curators do not see this part of the admin."""

from typing import Any

import allauth.account.admin
import allauth.socialaccount.admin  # noqa: F401
import django.contrib.auth.admin  # noqa: F401
from allauth.account.models import EmailAddress
from allauth.socialaccount.models import SocialAccount, SocialApp, SocialToken
from django import forms
from django.contrib import admin
from django.contrib.auth.models import Group
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from submissions.models import User
from submissions.models.accounts import CURATORS_GROUP
from submissions.services.accounts import find_user, password_link, set_curator, vouch_for_address

# The admin modules imported above register these, which offer only ways to break signing in.
admin.site.unregister([Group, EmailAddress, SocialAccount, SocialApp, SocialToken])


class UserForm(forms.ModelForm):
    curator = forms.BooleanField(
        label=_("Curator"), required=False, help_text=_("Sees every project, reviews and publishes.")
    )

    class Meta:
        model = User
        fields = ["email", "name", "organisation", "is_active", "curator", "is_superuser"]
        labels = {"is_superuser": _("Administrator")}
        help_texts = {
            "is_active": _("Untick to end their sessions and tokens. Their projects stay."),
            "is_superuser": _("A curator who also manages users."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.initial["curator"] = self.instance.groups.filter(name=CURATORS_GROUP).exists()

    def clean_email(self) -> str:
        email = self.cleaned_data["email"].lower()
        if (holder := find_user(email=email)) and holder != self.instance:
            raise forms.ValidationError(_("Someone has this address already."))
        return email


@admin.register(User)
class UserAdmin(admin.ModelAdmin):
    form = UserForm
    list_display = ["email", "name", "organisation", "curates", "is_active", "last_login"]
    list_filter = ["is_active", "groups", "is_superuser"]
    search_fields = ["email", "name", "organisation"]
    ordering = ["email"]
    actions = ["show_password_links"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        membership = User.groups.through.objects.filter(user=OuterRef("pk"), group__name=CURATORS_GROUP)
        return super().get_queryset(request).annotate(in_curators=Exists(membership))

    def get_readonly_fields(self, request: HttpRequest, obj: User | None = None) -> list[str]:
        # Administrators cannot lock themselves out.
        return ["is_active", "is_superuser"] if obj == request.user else []

    def has_delete_permission(self, request: HttpRequest, obj: User | None = None) -> bool:
        """Projects' histories name their users, so a user is deactivated instead."""
        return False

    def save_model(self, request: HttpRequest, obj: User, form: UserForm, change: bool) -> None:
        if not change:
            obj.set_unusable_password()
        obj.save()
        set_curator(user=obj, is_curator=form.cleaned_data["curator"])
        if "email" in form.changed_data:
            vouch_for_address(user=obj)
        if not change:
            self._show_password_link(request, obj)

    @admin.display(description=_("curator"), boolean=True)
    def curates(self, user: Any) -> bool:
        return user.in_curators or user.is_superuser

    @admin.action(description=_("Make a link for choosing a new password"), permissions=["change"])
    def show_password_links(self, request: HttpRequest, users: QuerySet[User]) -> None:
        for user in users:
            self._show_password_link(request, user)

    def _show_password_link(self, request: HttpRequest, user: User) -> None:
        text = _("Give this link to {email}. It works once, within three days: <code>{link}</code>")
        self.message_user(request, format_html(str(text), email=user.email, link=password_link(user=user)))
