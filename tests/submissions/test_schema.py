from django.core.management import call_command

from tests.support.projects import api_as


def test_the_schema_is_valid_and_complete(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")

    assert "/api/v1/projects/{accession}/submit/" in (tmp_path / "schema.yaml").read_text()


def test_anyone_can_fetch_the_schema(db):
    assert api_as().get("/api/v1/schema/?format=json").json()["openapi"].startswith("3.")
