from django.core.management import call_command

from tests.support.projects import api_as, api_url


def test_the_schema_is_valid_and_complete(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")

    assert "/api/v1/projects/{accession}/submit/" in (tmp_path / "schema.yaml").read_text()


def test_anyone_can_fetch_the_schema(db):
    assert api_as().get("/api/v1/schema/?format=json").json()["openapi"].startswith("3.")
    assert api_as().get("/api/v1/schema/").json()["openapi"].startswith("3.")
    assert api_as().get("/api/v1/schema/?format=yaml").text.startswith("openapi: 3.")


def test_answers_that_a_fuzzer_found_keep_to_the_schema(owner, project):
    api = api_as(owner)
    schema = api.get("/api/v1/schema/?format=json").json()
    links = api_url(project, "reviewer-links/")
    made, listed = api.post(links).json(), api.get(links).json()["results"][0]

    for name, link in {"NewReviewerLink": made, "ReviewerLink": listed}.items():
        assert link.keys() == schema["components"]["schemas"][name]["properties"].keys()
    assert (
        str(api.post("/api/v1/uploads/").status_code)
        in schema["paths"]["/api/v1/uploads/"]["post"]["responses"]
    )
    assert api.delete(api_url(project, "runs/a%0Ab/")).json()["code"] == "not_found"
