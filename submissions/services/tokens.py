"""API tokens: shown once, kept as a hash, revocable."""

import hashlib
import secrets
from datetime import timedelta

from django.utils import timezone

from submissions.models import ApiToken, User
from submissions.refusals import NotFound

# Lets secret scanners, and the filter on our own logs, tell a token by sight.
TOKEN_PREFIX = "iondock_"
SHOWN_LENGTH = len(TOKEN_PREFIX) + 4
# Noting every use would turn each read into a write.
LAST_USE_PRECISION = timedelta(minutes=10)


def create_token(*, user: User, name: str) -> str:
    """Returns the secret, which cannot be had again."""
    secret = TOKEN_PREFIX + secrets.token_hex(24)
    ApiToken.objects.create(user=user, name=name, prefix=secret[:SHOWN_LENGTH], digest=secret_digest(secret))
    return secret


def revoke_token(*, user: User, token_id: int) -> None:
    deleted, _ = user.api_tokens.filter(pk=token_id).delete()
    if not deleted:
        raise NotFound


def use_token(*, secret: str) -> ApiToken | None:
    """The token with this secret, if its user may still sign in."""
    usable = ApiToken.objects.select_related("user").filter(user__is_active=True)
    token = usable.filter(digest=secret_digest(secret)).first()
    now = timezone.now()
    if token and (token.last_used_at is None or now - token.last_used_at > LAST_USE_PRECISION):
        ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)
    return token


def secret_digest(secret: str) -> str:
    """Unlike a password, 192 random bits need no slow hash."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
