"""`Authorization: Token …`"""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.plumbing import build_bearer_security_scheme_object
from rest_framework import authentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from submissions.models import ApiToken, User
from submissions.services.tokens import TOKEN_PREFIX, use_token


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        """Another scheme is left to whoever set it, such as a proxy, unless it carries a token of ours."""
        found = super().authenticate(request)
        if found is None and TOKEN_PREFIX in request.headers.get("Authorization", ""):
            raise AuthenticationFailed(_("Send the token as “Authorization: Token …”."))
        return found

    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        token = use_token(secret=key)
        if token is None:
            raise AuthenticationFailed(
                _("This token is unknown or has been revoked. Make a new one on the “API tokens” page.")
            )
        return token.user, token


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = TokenAuthentication
    name = "tokenAuth"
    priority = 1

    def get_security_definition(self, auto_schema: Any) -> dict[str, Any]:
        return build_bearer_security_scheme_object("Authorization", TokenAuthentication.keyword)
