"""Who gets which export, and with what in it."""

import json
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from submissions.exports.registry import EXPORTS
from submissions.services import corrections, publishing, review
from submissions.services.editing import locked
from tests.submissions.curation.helpers import reviewer_of, see_through
from tests.submissions.exports.helpers import ADDRESSES, describe, fetch, fetch_one, listing, reasons, said
from tests.support.projects import api_as, api_url, pages_as
from tests.support.uploading import begin

PRIVATE = {**ADDRESSES, "submitter_mobile": "555 0100", "submitter_street": "1 Quiet Lane"}
WRITABLE = ["bagit", "datacite-xml", "sdrf", "px-xml", "submission-px", "shenzhen"]


def available(client, project):
    return [name for name, export in listing(client, project).items() if export["available"]]


def details_in(client, project):
    everything = b"".join(content for name in WRITABLE for content in fetch(client, project, name).values())
    return {key for key, text in PRIVATE.items() if text.encode() in everything}


def statuses(client, project, names):
    return {client.get(api_url(project, f"exports/{name}/")).status_code for name in names}


def test_contact_details_are_for_members_and_curators(searched_project, api, owner, curator, stranger):
    project = searched_project
    describe(project, **PRIVATE)
    assert statuses(api_as(), project, EXPORTS) | statuses(api_as(stranger), project, EXPORTS) <= {401, 404}
    assert api_as(stranger).get(api_url(project, "exports/")).status_code == 404
    assert details_in(reviewer_of(project, owner), project) == set()

    see_through(owner, curator, project)

    assert available(api_as(), project) == WRITABLE
    assert details_in(api_as(), project) == details_in(api_as(stranger), project) == set()
    assert details_in(api, project) == details_in(api_as(curator), project) == set(PRIVATE)
    fields = {
        one["location"].get("field")
        for export in listing(api_as(), project).values()
        for one in export["findings"]
    }
    assert not fields & {"submitter_city", *PRIVATE}


def test_an_uploaded_sheet_gives_a_reviewer_no_address(ready_project, add_files, api, owner):
    sheet = b"Project field,Value\nSubmitter name,A Submitter\nSubmitter e-mail,sheet@example.org\n"
    add_files({"project.csv": sheet})

    preview = fetch_one(reviewer_of(ready_project, owner), ready_project, "px-xml")

    assert (b"A Submitter" in preview, b"sheet@" in preview) == (True, False)
    assert b"sheet@example.org" in fetch_one(api, ready_project, "px-xml")


def test_a_plain_project_gets_what_can_be_written_and_reasons_for_the_rest(public_project):
    assert available(api_as(), public_project) == ["bagit", "datacite-xml", "px-xml", "shenzhen"]
    (reason,) = reasons(api_as(), public_project, "sdrf")
    assert reason["message"].startswith("Enzyme is missing")
    experiment = public_project.experiments.get().accession
    assert reason["location"] == {"level": "experiment", "record": experiment, "field": "method"}
    assert said(api_as(), public_project, "immport") == {"export.no-intensities"}
    assert said(api_as(), public_project, "datacite-xml") == {"export.no-doi"}


def test_an_empty_draft_breaks_no_export(project, api):
    assert available(api, project) == ["bagit", "datacite-xml"]
    assert statuses(api, project, EXPORTS) == {200, 409}


def test_a_tombstone_has_only_its_citation(public_project, api, curator):
    publishing.withdraw_project(actor=curator, project=public_project, reason="Mislabelled samples.")

    assert available(api_as(), public_project) == ["datacite-xml"]
    assert said(api_as(), public_project, "bagit") == {"export.not-released"}
    assert statuses(api_as(), public_project, EXPORTS.keys() - {"datacite-xml"}) == {404}
    assert public_project.description.encode() not in fetch_one(api_as(), public_project, "datacite-xml")
    assert fetch(api, public_project, "bagit")


def test_metadata_that_is_public_ahead_shows_no_file(ready_project, owner, curator):
    describe(ready_project, release_date=str(timezone.localdate() + timedelta(days=30)))
    review.submit_project(actor=owner, project=ready_project)
    review.approve_project(actor=curator, project=ready_project)
    with locked(ready_project):
        publishing.announce(ready_project)

    assert available(api_as(), ready_project) == ["datacite-xml"]
    assert statuses(api_as(), ready_project, EXPORTS.keys() - {"datacite-xml"}) == {404}


def test_each_version_is_exported_as_it_was_published(public_project, api, owner, curator):
    def title(client, query=""):
        bag = fetch(client, public_project, "bagit", query)
        (metadata,) = [json.loads(content) for path, content in bag.items() if path.endswith("metadata.json")]
        return metadata["version"], metadata["project"]["values"]["title"]

    first = (1, public_project.title)
    assert title(api) == first
    corrections.start_correction(actor=owner, project=public_project, note="A better title.")
    describe(public_project, title="Corrected")
    assert (title(api_as()), title(api)) == (first, (None, "Corrected"))

    see_through(owner, curator, public_project)

    assert (title(api_as()), title(api_as(), "?version=1")) == ((2, "Corrected"), first)
    assert b"ChangeLog" not in fetch_one(api_as(), public_project, "px-xml", "?version=1")
    assert b"A better title." in fetch_one(api_as(), public_project, "px-xml")
    assert listing(api_as(), public_project, "?version=1")["bagit"]["url"].endswith("/bagit/?version=1")
    assert api.get(api_url(public_project, "exports/bagit/?version=3")).status_code == 404


def test_nothing_is_exported_while_a_file_is_on_its_way(ready_project, api, owner):
    begin(owner, ready_project, "late.mzML", 100)

    (reason,) = reasons(api, ready_project, "bagit")

    assert (reason["code"], reason["location"]) == ("export.file-unchecked", {"file": "late.mzML"})


@pytest.mark.parametrize("accept", ["application/xml", "text/html"])
def test_any_accept_header_will_do(project, api, accept):
    def answer(name):
        response = api.get(api_url(project, f"exports/{name}/"), headers={"Accept": accept})
        return response.status_code, response["Content-Type"]

    assert answer("datacite-xml") == (200, "application/xml")
    assert answer("sdrf") == (409, "application/json")
    assert answer("nonesuch") == (404, "application/json")


def test_the_number_of_queries_does_not_grow_with_the_files(searched_project, api, add_files):
    def queries():
        listing(api, searched_project)  # judges the project
        with CaptureQueriesContext(connection) as made:
            for name in WRITABLE:
                fetch(api, searched_project, name)
        return len(made)

    before = queries()
    add_files({f"notes/{number}.txt": b"A note." for number in range(3)})

    assert queries() == before


def test_the_tab_links_to_what_is_lacking(ready_project, owner, stranger):
    address = f"/projects/{ready_project.accession}/exports/"

    page = pages_as(owner).get(address).text

    assert f'href="{api_url(ready_project, "exports/bagit/")}"' in page
    assert api_url(ready_project, "exports/sdrf/") not in page
    assert f"/projects/{ready_project.accession}/edit/#id_keywords" in page
    assert f"/experiments/{ready_project.experiments.get().accession}/edit/#id_method" in page
    assert pages_as(stranger).get(address).status_code == 404


def test_the_landing_page_offers_what_can_be_written(approved_project, curator):
    accession = approved_project.accession
    assert pages_as().get(f"/datasets/{accession}/exports/").status_code == 404
    publishing.publish_project(actor=curator, project=approved_project)

    assert f'hx-get="/datasets/{accession}/v1/exports/"' in pages_as().get(f"/datasets/{accession}/").text
    offered = pages_as().get(f"/datasets/{accession}/v1/exports/").text
    assert "exports/bagit/?version=1" in offered
    assert "exports/htan/" not in offered
    publishing.withdraw_project(actor=curator, project=approved_project, reason="Mislabelled samples.")
    assert "bagit" not in pages_as().get(f"/datasets/{accession}/v1/exports/").text
