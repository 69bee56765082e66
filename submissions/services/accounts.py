"""Accounts made by the operator, and who is a curator."""

from allauth.account.models import EmailAddress
from django.contrib.auth.models import Group
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction
from django.utils.translation import gettext as _

from submissions.models import User
from submissions.models.accounts import CURATORS_GROUP
from submissions.refusals import Invalid


@transaction.atomic
def add_user(*, email: str, name: str = "", curator: bool = False, administrator: bool = False) -> User:
    """A user whose address counts as verified. An existing one gains what is asked, and loses nothing."""
    email = email.strip().lower()
    try:
        validate_email(email)
    except ValidationError:
        raise Invalid.field("email", _("“%(email)s” is not an e-mail address.") % {"email": email}) from None
    user = User.objects.filter(email__iexact=email).first() or User.objects.create_user(email)
    user.name = name or user.name
    user.is_superuser |= administrator
    user.save()
    EmailAddress.objects.update_or_create(
        user=user, email=email, defaults={"verified": True, "primary": True}
    )
    if curator:
        set_curator(user=user, is_curator=True)
    return user


def set_curator(*, user: User, is_curator: bool) -> None:
    group, _created = Group.objects.get_or_create(name=CURATORS_GROUP)
    if is_curator:
        user.groups.add(group)
    else:
        user.groups.remove(group)
