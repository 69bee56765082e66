import re

import pytest
from django.test import Client

from submissions.models import ApiToken
from submissions.services.tokens import create_token
from tests.support.projects import api_url, pages_as


def call(secret, url="/api/v1/projects/"):
    return Client().get(url, headers={"Authorization": f"Token {secret}"})


def test_a_token_is_shown_once_and_stored_as_a_hash(owner, project):
    pages = pages_as(owner)
    made = pages.post("/accounts/tokens/", {"name": "Instrument PC"})
    secret = re.search(r'id="new-token" value="(\w+)"', made.text).group(1)
    assert "no-store" in made["Cache-Control"]
    assert call(secret, api_url(project)).status_code == 200
    assert secret not in pages.get("/accounts/tokens/").text
    assert secret[-30:] not in str(ApiToken.objects.values().get())
    assert ApiToken.objects.get().last_used_at is not None


def test_only_its_user_can_revoke_a_token(owner, stranger):
    secret = create_token(user=owner, name="Script")
    revoke = f"/accounts/tokens/{ApiToken.objects.get().pk}/revoke/"
    assert pages_as(stranger).post(revoke).status_code == 404
    assert call(secret).status_code == 200
    pages_as(owner).post(revoke)
    assert call(secret).status_code == 401


def test_a_deactivated_users_tokens_end(owner):
    secret = create_token(user=owner, name="Script")
    owner.is_active = False
    owner.save()
    assert call(secret).status_code == 401


@pytest.mark.parametrize("secret", ["", "wrong", "two words", "é", "\x00"])
def test_a_bad_token_is_refused_in_the_usual_shape(db, secret):
    response = call(secret)
    assert (response.status_code, response.json()["code"]) == (401, "authentication_failed")
