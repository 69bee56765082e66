import pytest

from submissions.models import User
from submissions.services.accounts import add_user
from tests.support.projects import pages_as

USERS = "/admin/submissions/user/"


@pytest.fixture
def administrator(db):
    return add_user(email="operator@example.org", administrator=True)


def change(actor, user, **values):
    form = {"email": user.email, "is_active": "on", **values}
    return pages_as(actor).post(f"{USERS}{user.pk}/change/", form)


def test_curators_cannot_manage_users(curator):
    assert pages_as(curator).get(USERS).status_code == 403
    assert change(curator, curator, is_superuser="on").status_code == 403


def test_a_curator_is_appointed_and_dismissed(administrator, owner):
    change(administrator, owner, curator="on")
    assert pages_as(owner).get("/admin/", follow=True).status_code == 200
    change(administrator, owner)
    assert pages_as(owner).get("/admin/", follow=True).status_code == 403


def test_a_new_user_gets_a_link_and_no_password(administrator):
    page = pages_as(administrator).post(
        f"{USERS}add/", {"email": "New@example.org", "is_active": "on"}, follow=True
    )
    user = User.objects.get(email="new@example.org")
    assert "/accounts/password/reset/key/" in page.text
    assert not user.has_usable_password()
    assert user.emailaddress_set.get().verified


def test_an_address_can_be_changed_but_not_to_anothers(administrator, owner, stranger):
    assert "has this address already" in change(administrator, owner, email=stranger.email.upper()).text
    change(administrator, owner, email="moved@example.org")
    assert [address.email for address in owner.emailaddress_set.all()] == ["moved@example.org"]


def test_administrators_cannot_lock_themselves_out(administrator):
    assert change(administrator, administrator, is_active="", is_superuser="").status_code == 302
    administrator.refresh_from_db()
    assert (administrator.is_active, administrator.is_superuser) == (True, True)
