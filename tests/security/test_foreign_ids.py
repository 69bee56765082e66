"""The owner of one project names another's records, in addresses and in bodies."""

import pytest

from tests.security.attempts import all_attempts
from tests.security.world import DATA_MARKER, ask, furnished_project
from tests.submissions.curation.helpers import review_page
from tests.support.projects import pages_as


def bodies(own, named):
    """Requests to the project `own`, each of which names one record by `named`'s ids."""
    api, pages = f"/api/v1/projects/{own['accession']}/", f"/projects/{own['accession']}/"
    result, run = f"/api/v1/files/{own['result']}/", {"name": "new", "experiment": own["experiment"]}
    run_form = {"name": "new", "experiment": own["experiment_row"]}
    experiment_form = {"title": "new", "sample": own["sample_row"]}
    return [
        ("post", f"{api}samples/", {"name": "pool", "members": [{"sample": named["sample"]}]}),
        ("post", f"{api}experiments/", {"title": "new", "sample": named["sample"]}),
        ("patch", f"{api}experiments/{own['experiment']}/", {"method": named["method"]}),
        ("post", f"{api}runs/", {**run, "experiment": named["experiment"]}),
        ("post", f"{api}runs/", {**run, "files": [named["file"]]}),
        ("patch", result, {"runs": [named["run"]]}),
        ("patch", result, {"derived_from": [named["path"]]}),
        ("patch", result, {"pairings": {"run.mzML": named["path"]}}),
        ("post", f"{api}tables/samples/", {"rows": [{"id": named["sample"], "cells": {"name": "new"}}]}),
        ("post", f"{api}tables/runs/", {"rows": [{"id": named["run"], "cells": {"name": "new"}}]}),
        ("post", f"{api}tables/runs/delete/", {"ids": [named["run"]]}),
        ("post", f"{api}comments/", {"text": "Why?", "answer_to": named["comment"]}),
        ("post", f"{api}comments/", {"text": "Why?", "path": named["path"]}),
        ("post", f"{pages}experiments/new/", {**experiment_form, "sample": named["sample_row"]}),
        ("post", f"{pages}experiments/new/", {**experiment_form, "method": named["method_row"]}),
        ("post", f"{pages}runs/new/", {**run_form, "experiment": named["experiment_row"]}),
        ("post", f"{pages}runs/new/", {**run_form, "files": [named["result"]]}),
        ("post", f"{pages}files/{own['result']}/edit/", {"derived_from": [named["file"]]}),
        ("post", f"{pages}review/", {"decision": "answer", "text": "Why?", "answer_to": named["comment"]}),
        ("post", f"{pages}release/", {"decision": "revoke_link", "link_id": named["link"]}),
    ]


@pytest.fixture
def own(stranger, work):
    return furnished_project(stranger, work, marker="Starling")


@pytest.fixture
def other(owner, work):
    return furnished_project(owner, work)


def test_in_an_address_they_are_not_found(own, other, stranger, curator):
    mixed = {**other.ids, "accession": own.ids["accession"]}
    nested = [
        attempt
        for attempt in all_attempts()
        if "accession" in attempt.route.arguments
        and any(attempt.id_taken_by(name) for name in attempt.route.arguments - {"accession"})
    ]
    owner_there, curating = pages_as(stranger), pages_as(curator)

    for attempt in nested:
        answer = attempt.make(owner_there if "owner" in attempt.allowed else curating, mixed)
        assert answer.status == 404 if attempt.allowed else answer.is_refusal, str(attempt)
        assert not answer.tables_written, str(attempt)
    assert nested


def test_in_a_body_they_do_nothing_where_ones_own_would_work(own, other, stranger, curator):
    client = pages_as(stranger)
    edits = {"submissions_project", "submissions_auditevent"}  # even an edit of nothing may be noted

    for honest, forged in zip(bodies(own.ids, own.ids), bodies(own.ids, other.ids), strict=True):
        assert ask(client, *honest).tables_written - edits, honest
        answer = ask(client, *forged)
        assert answer.status < 500, forged
        assert not answer.tables_written - edits, forged
        said = answer.text.replace(other.ids["path"], "")  # which the caller has sent
        assert DATA_MARKER not in said, forged

    revoke = {"decision": "revoke_waiver", "waiver_id": other.ids["waiver"]}
    assert not ask(pages_as(curator), "post", review_page(own.project), revoke).tables_written
