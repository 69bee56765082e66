"""Where allauth's behaviour is ours to choose."""

import logging
from http import HTTPStatus
from typing import Any
from urllib.parse import urlsplit

from allauth.account.adapter import DefaultAccountAdapter
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from django.conf import settings
from django.http import Http404, HttpRequest
from django.utils.translation import gettext_lazy as _

from submissions.models import User
from submissions.refusals import Refusal

logger = logging.getLogger(__name__)


class MailNotSent(Refusal):
    code = "mail_not_sent"
    status = HTTPStatus.SERVICE_UNAVAILABLE
    default_message = _(
        "The portal’s mail server is not answering, so no message was sent. Try again in a few minutes. "
        "If you were signing up, your account is kept: sign in, and the message is sent again."
    )


class AccountAdapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return settings.SIGNUP_OPEN

    def get_email_confirmation_url(self, request: HttpRequest, emailconfirmation: Any) -> str:
        return _at_site_url(super().get_email_confirmation_url(request, emailconfirmation))

    def get_reset_password_from_key_url(self, key: str) -> str:
        return _at_site_url(super().get_reset_password_from_key_url(key))

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        site = {"name": settings.SITE_NAME, "domain": settings.SITE_URL}
        try:
            super().send_mail(template_prefix, email, {**context, "current_site": site})
        except OSError as error:
            logger.error("A message could not be sent: %s", error)
            raise MailNotSent from error


class SocialAccountAdapter(DefaultSocialAccountAdapter):
    def get_app(self, request: HttpRequest, provider: str, client_id: str | None = None) -> Any:
        if not settings.ORCID_ENABLED:
            raise Http404
        return super().get_app(request, provider, client_id)

    def populate_user(self, request: HttpRequest, sociallogin: Any, data: dict[str, Any]) -> User:
        user = super().populate_user(request, sociallogin, data)
        user.name = " ".join(filter(None, [data.get("first_name"), data.get("last_name")]))
        return user

    def get_signup_form_initial_data(self, sociallogin: Any) -> dict[str, Any]:
        return {**super().get_signup_form_initial_data(sociallogin), "name": sociallogin.user.name}


def _at_site_url(url: str) -> str:
    """allauth takes the host from the request, which anyone can write."""
    return settings.SITE_URL + urlsplit(url).path
