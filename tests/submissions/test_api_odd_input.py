import json

import pytest

from tests.support.projects import api_as, api_url


@pytest.mark.parametrize("odd", ["a\ud800", "a\0"], ids=["surrogate", "nul"])
def test_an_odd_key_or_choice_is_refused(owner, ready_project, odd):
    api, file = api_as(owner), ready_project.files.get()
    row = {"cells": {"name": "kidney"}, "seen": {odd: ""}}

    for method, address, body in (
        ("PATCH", api_url(ready_project), {"metadata": {odd: "x"}}),
        ("PATCH", f"/api/v1/files/{file.pk}/", {"pairings": {odd: file.path}}),
        ("POST", api_url(ready_project, "tables/samples/"), {"rows": [row]}),
        ("POST", api_url(ready_project, "submit/"), {"licence": odd}),
    ):
        refusal = api.generic(method, address, json.dumps(body), "application/json").json()
        assert (refusal["code"], [*refusal["fields"]]) == ("invalid", [*body])
