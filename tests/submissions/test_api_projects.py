import pytest

from submissions.models import Project
from tests.support.projects import add_member, api_as, api_url, new_project

PROJECTS = "/api/v1/projects/"


def test_a_new_project_is_a_basic_draft_owned_by_its_creator(owner):
    response = api_as(owner).post(PROJECTS, {"title": " Plasma ", "description": "Depleted."})

    assert response.status_code == 201
    shown = response.json()
    assert (shown["accession"], shown["state"], shown["standards"]) == ("MSP000001", "draft", ["basic"])
    assert (shown["title"], shown["licence"], shown["version"]) == ("Plasma", "CC0-1.0", None)
    assert Project.objects.get().memberships.get(user=owner).role == "owner"


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({}, "title"),
        ({"title": "x" * 501}, "title"),
        ({"title": "a\0b"}, "title"),
        ({"title": "t", "standards": ["mine"]}, "standards"),
        ({"title": "t", "metadata": {"release_date": "soon"}}, "release_date"),
        ({"title": "t", "metadata": {"relase_date": "2030-01-01"}}, "relase_date"),
        ([], "non_field_errors"),
    ],
)
def test_bad_values_are_refused_by_field(owner, body, field):
    response = api_as(owner).post(PROJECTS, body)

    assert (response.status_code, response.json()["code"]) == (400, "invalid")
    assert list(response.json()["fields"]) == [field]
    assert not Project.objects.exists()


def test_every_refusal_has_one_shape(owner, project):
    responses = [
        api_as().post(PROJECTS, {}),
        api_as(owner).post(PROJECTS, "{", content_type="application/json"),
        api_as(owner).post(PROJECTS, "[" * 100_000, content_type="application/json"),
        api_as(owner).put(api_url(project)),
        api_as(owner).get(PROJECTS + "?page=9"),
        api_as(owner).get("/api/v1/nothing/"),
        api_as(owner).post(api_url(project, "submit/")),
    ]

    assert [response.status_code for response in responses] == [401, 400, 400, 405, 404, 404, 409]
    assert all(set(response.json()) == {"code", "message", "reasons", "fields"} for response in responses)


def test_a_patch_changes_only_what_it_mentions(owner, project):
    api_as(owner).patch(api_url(project), {"metadata": {"release_date": "2031-02-03"}})
    shown = api_as(owner).patch(api_url(project), {"title": "Renamed"}).json()

    assert (shown["title"], shown["description"]) == ("Renamed", project.description)
    assert shown["metadata"] == {"release_date": "2031-02-03"}


def test_a_deleted_projects_accession_is_not_used_again(owner, ready_project):
    assert api_as(owner).delete(api_url(ready_project)).status_code == 204

    assert new_project(owner).accession == "MSP000002"


def test_a_submitted_project_cannot_be_deleted(owner, submitted_project):
    assert api_as(owner).delete(api_url(submitted_project)).status_code == 409


def test_the_accession_prefix_is_a_setting(owner, settings):
    settings.ACCESSION_PREFIX = "LAB"

    assert new_project(owner).accession == "LABP000001"


def test_the_list_holds_own_and_public_projects(public_project, owner, stranger, curator):
    private = new_project(owner).accession

    def listed(user, query=""):
        return [shown["accession"] for shown in api_as(user).get(PROJECTS + query).json()["results"]]

    assert listed(None) == listed(stranger) == [public_project.accession]
    assert listed(owner) == listed(curator) == [private, public_project.accession]
    assert listed(stranger, "?mine=true") == []


def test_the_list_takes_a_fixed_number_of_queries(owner, django_assert_max_num_queries):
    for _ in range(12):
        new_project(owner)

    with django_assert_max_num_queries(5):
        assert api_as(owner).get(PROJECTS).json()["count"] == 12


def test_roles(project, stranger):
    viewer, editor = add_member(project, "viewer"), add_member(project, "editor")

    assert api_as(stranger).get(api_url(project)).status_code == 404
    assert api_as(viewer).get(api_url(project)).status_code == 200
    assert api_as(viewer).patch(api_url(project), {"title": "x"}).status_code == 403
    assert api_as(editor).patch(api_url(project), {"title": "x"}).status_code == 200
    assert api_as(editor).delete(api_url(project)).status_code == 403
    promotion = {"email": editor.email, "role": "owner"}
    assert api_as(editor).post(api_url(project, "members/"), promotion).status_code == 403


def test_members_come_and_go_but_an_owner_stays(project, owner, stranger):
    url = api_url(project, "members/")
    added = api_as(owner).post(url, {"email": stranger.email.upper(), "role": "viewer"}).json()
    own = project.memberships.get(user=owner).pk

    assert api_as(owner).post(url, {"email": "nobody@example.org", "role": "viewer"}).status_code == 400
    assert api_as(owner).post(url, {"email": owner.email, "role": "editor"}).status_code == 409
    assert api_as(owner).delete(f"{url}{own}/").status_code == 409
    assert api_as(stranger).delete(f"{url}{own}/").status_code == 403
    assert api_as(stranger).delete(f"{url}{added['id']}/").status_code == 204
    assert [member["role"] for member in api_as(owner).get(url).json()["results"]] == ["owner"]
