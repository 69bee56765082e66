import re
from urllib.parse import parse_qs, urlsplit

import pytest
import responses
from django.contrib.auth import get_user
from django.test import Client

from submissions.models import User
from submissions.refusals import Invalid
from submissions.services import accounts
from tests.support.portal import PASSWORD
from tests.support.projects import pages_as
from tests.support.services import free_port

pytestmark = pytest.mark.django_db
NEWCOMER = {"name": "Newcomer", "email": "Newcomer@example.org", "password1": PASSWORD}
ADMINISTRATOR = {"name": "Operator", "email": "operator@example.org", "password": PASSWORD}


@pytest.fixture
def with_mail(settings):
    settings.MAIL_ENABLED = settings.ACCOUNT_PREVENT_ENUMERATION = True
    settings.ACCOUNT_EMAIL_VERIFICATION = "mandatory"
    settings.SITE_URL = "https://ms.example.org"


@pytest.fixture
def member(owner):
    owner.set_password(PASSWORD)
    owner.save()
    return owner


def link_in(message):
    return re.search(r"https://ms\.example\.org(/\S+)", message.body).group(1)


def sign_in(client, email, password=PASSWORD):
    return client.post("/accounts/login/", {"login": email, "password": password})


def choose_password(client, link, password):
    form_url = client.get(link).url
    client.post(form_url, {"password1": password, "password2": password})


def test_without_mail_a_newcomer_gets_straight_in(client, mailoutbox):
    client.post("/accounts/signup/", {**NEWCOMER, "organisation": "Core facility"})
    user = get_user(client)
    assert (user.email, user.name, user.organisation) == ("newcomer@example.org", "Newcomer", "Core facility")
    assert not user.is_curator
    assert mailoutbox == []


@pytest.mark.parametrize(
    ("field", "value"), [("name", " "), ("email", "SUBMITTER@example.org"), ("password1", "password")]
)
def test_a_faulty_sign_up_names_the_field_and_keeps_the_rest(client, owner, field, value):
    response = client.post("/accounts/signup/", {**NEWCOMER, "organisation": "Core facility", field: value})
    assert list(response.context["form"].errors) == [field]
    assert "Core facility" in response.text


def test_sign_up_can_be_closed(client, settings):
    settings.SIGNUP_OPEN = False
    assert "by invitation" in client.post("/accounts/signup/", NEWCOMER).text
    assert not User.objects.exists()


def test_with_mail_the_address_is_checked_first(client, with_mail, mailoutbox):
    client.post("/accounts/signup/", NEWCOMER)
    assert get_user(client).is_anonymous
    client.post(link_in(mailoutbox[0]))
    assert get_user(client).name == "Newcomer"


def test_a_mail_server_that_is_down_gets_a_clear_answer(client, with_mail, settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    response = client.post("/accounts/signup/", NEWCOMER)
    assert (response.status_code, "mail server is not answering" in response.text) == (503, True)
    assert User.objects.get().name == "Newcomer"


def test_a_password_is_reset_by_mail(client, member, with_mail, mailoutbox):
    client.post("/accounts/password/reset/", {"email": member.email})
    choose_password(client, link_in(mailoutbox[0]), "another long phrase")
    assert get_user(client).check_password("another long phrase")


def test_an_address_changes_once_it_is_confirmed(member, with_mail, mailoutbox):
    client = pages_as(member)
    page = client.post("/accounts/email/", {"email": "moved@example.org", "action_add": ""}, follow=True)
    assert "Keep the old address" in page.text
    assert get_user(client).email == member.email
    client.post(link_in(mailoutbox[0]))
    assert get_user(client).email == "moved@example.org"


def test_without_mail_no_message_is_promised(client, member):
    assert "sends no mail" in client.get("/accounts/password/reset/").text
    assert "sends none" in pages_as(member).get("/accounts/email/").text


def test_the_operators_password_link_works_once(client, owner):
    link = urlsplit(accounts.password_link(user=owner)).path
    choose_password(client, link, PASSWORD)
    assert get_user(client) == owner
    assert "used already" in Client().get(link).text


def test_signing_in_ignores_the_case_of_the_address(client, member):
    sign_in(client, member.email.upper())
    assert get_user(client) == member


def test_guessing_a_password_is_stopped(client, member):
    for _ in range(5):
        sign_in(client, member.email, "a wrong guess")
    assert "Too many failed login attempts" in sign_in(client, member.email).text
    assert get_user(client).is_anonymous


def test_the_admin_has_no_sign_in_of_its_own(client, member):
    accounts.set_curator(user=member, is_curator=True)
    response = client.post("/admin/login/", {"username": member.email, "password": PASSWORD})
    assert response.url.startswith("/accounts/login/")
    assert get_user(client).is_anonymous


def test_the_first_link_needs_its_secret_and_a_good_password(client):
    link = urlsplit(accounts.first_sign_in_link()).path
    assert client.post(link.replace("admin.", "admin.x"), ADMINISTRATOR).status_code == 404
    assert list(client.post(link, {**ADMINISTRATOR, "password": "1234"}).context["form"].errors) == [
        "password"
    ]
    assert not User.objects.exists()


def test_the_first_link_ends_with_the_first_administrator(client):
    link = urlsplit(accounts.first_sign_in_link()).path
    client.post(link, ADMINISTRATOR)
    assert get_user(client).is_superuser
    assert accounts.first_sign_in_link() is None
    assert Client().post(link, {**ADMINISTRATOR, "email": "late@example.org"}).status_code == 404


def test_adding_a_user_again_takes_nothing_away(curator):
    again = accounts.add_user(email=f" {curator.email.upper()} ")
    assert (again, again.name, again.is_curator) == (curator, "Curator", True)
    with pytest.raises(Invalid, match="not an e-mail address"):
        accounts.add_user(email="curator")


def test_the_profile_changes_only_name_and_organisation(owner):
    values = {
        "name": "<b>Lab</b>",
        "organisation": "Institute",
        "is_superuser": "on",
        "email": "x@example.org",
    }
    page = pages_as(owner).post("/accounts/profile/", values, follow=True)
    owner.refresh_from_db()
    assert (owner.name, owner.organisation) == ("<b>Lab</b>", "Institute")
    assert (owner.is_superuser, owner.email) == (False, "submitter@example.org")
    assert "<b>Lab</b>" not in page.text


def test_orcid_is_absent_until_it_is_set_up(client):
    assert "ORCID" not in client.get("/accounts/login/").text
    assert client.post("/accounts/orcid/login/").status_code == 404
    assert client.get("/accounts/orcid/login/callback/").status_code in {401, 404}


@responses.activate
def test_signing_up_with_orcid(client, settings):
    """ORCID is played by canned answers in the shape of its API; nothing leaves the process."""
    settings.ORCID_ENABLED = True
    settings.SOCIALACCOUNT_PROVIDERS = {"orcid": {"APP": {"client_id": "APP-1", "secret": "secret"}}}
    orcid = "0000-0000-0000-0001"
    name = {"given-names": {"value": "Bench"}, "family-name": {"value": "Scientist"}}
    responses.post(re.compile(r".*/oauth/token"), json={"access_token": "granted", "orcid": orcid})
    responses.get(
        re.compile(r".*/record"), json={"orcid-identifier": {"path": orcid}, "person": {"name": name}}
    )

    assert "Continue with ORCID" in client.get("/accounts/login/").text
    state = parse_qs(urlsplit(client.post("/accounts/orcid/login/").url).query)["state"][0]
    form = client.get("/accounts/orcid/login/callback/", {"code": "1", "state": state}, follow=True)
    assert 'value="Bench Scientist"' in form.text
    client.post(form.request["PATH_INFO"], {"name": "Bench Scientist", "email": "scientist@example.org"})
    assert get_user(client).socialaccount_set.get().uid == orcid
    assert orcid in client.get("/accounts/3rdparty/").text
