"""A script's ordinary slips are carried out as meant, or refused with the remedy; never half done."""

import pytest
from django.test import Client

from submissions.services.tokens import create_token
from tests.support.projects import api_as, api_url


def test_a_post_without_the_last_slash_is_still_a_post(owner):
    response = api_as(owner).post("/api/v1/projects", {"title": "Liver"}, follow=True)

    assert (response.status_code, response.json()["title"]) == (201, "Liver")


def test_a_token_under_another_scheme_is_not_taken_for_a_visitor(owner, project):
    def answer(header):
        return Client().get(api_url(project), headers={"Authorization": header})

    token = create_token(user=owner, name="Script")

    assert answer(f"Token {token}").status_code == 200
    for refused in (answer(f"Bearer {token}"), answer(token)):
        assert (refused.status_code, "Authorization: Token" in refused.json()["message"]) == (401, True)
    assert answer("Basic cHJveHk6cHJveHk=").status_code == 404


@pytest.mark.parametrize(
    ("route", "key", "remedy"),
    [
        ("submit/", "license", "“licence”"),
        ("samples/", "Species", "“species”"),
        ("samples/", "tissue", "“metadata”"),
    ],
)
def test_a_misplaced_key_is_refused(owner, ready_project, route, key, remedy):
    refused = api_as(owner).post(api_url(ready_project, route), {"name": "kidney", key: "CC-BY-4.0"})

    assert (refused.status_code, list(refused.json()["fields"])) == (400, [key])
    assert remedy in refused.json()["fields"][key][0]


def test_what_was_read_can_be_sent_back(owner, ready_project):
    api = api_as(owner)
    for address in (api_url(ready_project), f"/api/v1/files/{ready_project.files.get().pk}/"):
        read = api.get(address).json()

        assert api.patch(address, {**read, "our_own_id": 7}).json() == read


def test_a_step_out_of_turn_names_the_state_that_it_needs(curator, submitted_project):
    refused = api_as(curator).post(api_url(submitted_project, "publish/")).json()

    assert refused["message"].endswith("the project's state is “In review”, and must be “Approved”.")
