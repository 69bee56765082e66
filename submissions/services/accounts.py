"""Accounts made by the operator, and who is a curator."""

from datetime import timedelta

from allauth.account.forms import default_token_generator
from allauth.account.models import EmailAddress
from allauth.account.utils import user_pk_to_url_str
from django.conf import settings
from django.contrib.auth.models import Group
from django.core import signing
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _

from submissions.models import User
from submissions.models.accounts import CURATORS_GROUP
from submissions.refusals import Invalid, NotFound

FIRST_SIGN_IN_LIFETIME = timedelta(days=3)


def find_user(*, email: str) -> User | None:
    return User.objects.filter(email__iexact=email.strip()).first()


@transaction.atomic
def add_user(*, email: str, name: str = "", curator: bool = False, administrator: bool = False) -> User:
    """A user whose address counts as verified. An existing one gains what is asked, and loses nothing."""
    email = email.strip().lower()
    try:
        validate_email(email)
    except ValidationError:
        raise Invalid.field("email", _("“%(email)s” is not an e-mail address.") % {"email": email}) from None
    user = find_user(email=email) or User.objects.create_user(email)
    user.name = name or user.name
    user.is_superuser |= administrator
    user.save()
    vouch_for_address(user=user)
    if curator:
        set_curator(user=user, is_curator=True)
    return user


def vouch_for_address(*, user: User) -> None:
    """On the operator's word, the user's address is their only one, and counts as verified."""
    EmailAddress.objects.filter(user=user).exclude(email=user.email).delete()
    EmailAddress.objects.update_or_create(
        user=user, email=user.email, defaults={"verified": True, "primary": True}
    )


def set_curator(*, user: User, is_curator: bool) -> None:
    group, _created = Group.objects.get_or_create(name=CURATORS_GROUP)
    if is_curator:
        user.groups.add(group)
    else:
        user.groups.remove(group)


def password_link(*, user: User) -> str:
    """The link that a password-reset mail would hold. It ends when the password changes."""
    keys = {"uidb36": user_pk_to_url_str(user), "key": default_token_generator.make_token(user)}
    return settings.SITE_URL + reverse("account_reset_password_from_key", kwargs=keys)


def first_sign_in_link() -> str | None:
    """A link that makes an administrator, as long as there is none."""
    if _has_administrator():
        return None
    key = _signer().sign("admin")
    return settings.SITE_URL + reverse("first-sign-in", args=[key])


def check_first_sign_in(*, key: str) -> None:
    try:
        _signer().unsign(key, max_age=FIRST_SIGN_IN_LIFETIME)
    except signing.BadSignature:
        raise NotFound(_("This link is wrong or too old. Start the portal again for a new one.")) from None
    if _has_administrator():
        raise NotFound(_("This link has been used. Sign in with the account that it made."))


@transaction.atomic
def add_first_administrator(*, key: str, email: str, password: str, name: str, organisation: str) -> User:
    # The group's row is the lock that lets only one of two racing requests through.
    Group.objects.select_for_update().get_or_create(name=CURATORS_GROUP)
    check_first_sign_in(key=key)
    user = add_user(email=email, name=name, curator=True, administrator=True)
    user.organisation = organisation
    user.set_password(password)
    user.save()
    return user


def _has_administrator() -> bool:
    return User.objects.filter(is_superuser=True).exists()


def _signer() -> signing.TimestampSigner:
    return signing.TimestampSigner(salt="first-sign-in", sep=".")
