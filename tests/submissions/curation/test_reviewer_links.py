import json
from urllib.parse import urlsplit

import pytest
from django.contrib.sessions.models import Session
from django.core import serializers
from django.utils import timezone

from submissions.models import AuditEvent, ReviewerLink
from submissions.services import corrections, files, review
from tests.submissions.curation.helpers import actions_of, call, read, reviewer_of, see_through
from tests.support.projects import add_member, api_url, contents, new_project, pages_as
from tests.support.uploading import begin, upload

ADDRESS = "lab-head@example.org"


def test_a_reviewer_sees_what_the_public_will_see(owner, curator, ready_project):
    project, file = ready_project, ready_project.files.get()
    call(owner, project, "", "patch", metadata={"lab_head_name": "Lab head", "lab_head_email": ADDRESS})
    reviewer = reviewer_of(project, owner)
    routes = [
        api_url(project, f"{route}/") for route in ("samples", "experiments", "runs", "files", "report")
    ]
    routes.append(f"/api/v1/files/{file.pk}/")

    previewed = [reviewer.get(route).json() for route in routes]
    for page in (f"/datasets/{project.accession}/", f"/files/{file.pk}/", api_url(project)):
        shown = reviewer.get(page)
        assert shown.status_code == 200
        assert project.title in shown.text
        assert ADDRESS not in shown.text
        assert owner.email not in shown.text
    assert b"".join(reviewer.get(f"/api/v1/files/{file.pk}/download/").streaming_content) == contents().mzml

    see_through(owner, curator, project)
    assert [pages_as().get(route).json() for route in routes] == previewed


def test_a_reviewer_sees_nothing_else(owner, ready_project, work):
    project = ready_project
    removed = upload(owner, project, "removed.fasta", contents().fasta)
    work()
    files.remove_file(actor=owner, file=removed)
    unfinished = begin(owner, project, "late.raw", 100).file
    reviewer = reviewer_of(project, owner)

    closed = [api_url(project, f"{route}/") for route in ("members", "history", "comments", "reviewer-links")]
    closed += [
        f"/api/v1/files/{file.pk}/{route}" for file in (removed, unfinished) for route in ("", "download/")
    ]
    closed += [f"/files/{removed.pk}/", api_url(new_project(owner))]
    assert {reviewer.get(address).status_code for address in closed} == {404}
    assert [file["path"] for file in reviewer.get(api_url(project, "files/")).json()["results"]] == [
        "run.mzML"
    ]
    for tab in ("history", "members", "review", "release"):
        assert "/accounts/login/" in reviewer.get(f"/projects/{project.accession}/{tab}/").url
    for listing in ("/", "/datasets/", "/api/v1/projects/"):
        assert project.accession not in reviewer.get(listing).text
    assert reviewer.post(api_url(project, "submit/")).status_code == 401


def test_the_secret_is_given_once_and_kept_nowhere(owner, project):
    made = call(owner, project, "reviewer-links/", label="The journal", days=30).json()
    secret = made["url"].split("/")[-2]

    followed = pages_as().get(urlsplit(made["url"]).path)

    assert followed.cookies[f"review-{project.accession}"]["httponly"]
    assert "no-store" in followed["Cache-Control"]
    kept = [row for model in (ReviewerLink, AuditEvent, Session) for row in model.objects.all()]
    assert secret not in serializers.serialize("json", kept) + json.dumps(
        read(owner, project, "reviewer-links/")
    )
    assert actions_of(project)[0] == "link_created"


@pytest.mark.parametrize("end", ["revoked", "expired"])
def test_a_link_that_has_ended_closes_at_once(owner, project, end):
    reviewer, other_reviewer = reviewer_of(project, owner), reviewer_of(project, owner)
    link = project.reviewer_links.last()
    assert reviewer.get(api_url(project)).status_code == 200

    if end == "revoked":
        call(owner, project, f"reviewer-links/{link.pk}/", "delete")
    else:
        ReviewerLink.objects.filter(pk=link.pk).update(expires_at=timezone.now())

    assert reviewer.get(api_url(project)).status_code == 404
    assert other_reviewer.get(api_url(project)).status_code == 200
    again = reviewer.get(f"/review/{reviewer.cookies[f'review-{project.accession}'].value}/")
    assert (again.status_code, "does not work" in again.text) == (404, True)


def test_after_publication_a_link_leads_to_the_public_page_and_to_no_correction(
    owner, curator, ready_project
):
    reviewer = reviewer_of(ready_project, owner)
    see_through(owner, curator, ready_project)
    corrections.start_correction(actor=owner, project=ready_project, note="A better title.")
    call(owner, ready_project, "", "patch", title="Not yet public")

    secret = reviewer.cookies[f"review-{ready_project.accession}"].value
    assert reviewer.get(f"/review/{secret}/").url == f"/datasets/{ready_project.accession}/"
    assert reviewer.get(api_url(ready_project)).json()["title"] != "Not yet public"
    assert reviewer_of(ready_project, owner).get(api_url(ready_project)).json()["title"] == "Not yet public"


def test_a_rejection_ends_the_links(owner, curator, submitted_project):
    reviewer = reviewer_of(submitted_project, owner)

    review.reject_project(actor=curator, project=submitted_project, note="Out of scope.")

    assert reviewer.get(api_url(submitted_project)).status_code == 404
    assert call(owner, submitted_project, "reviewer-links/").status_code == 409


def test_links_are_made_and_revoked_only_by_the_projects_editors(owner, stranger, project):
    link = call(owner, project, "reviewer-links/").json()

    assert call(add_member(project, "viewer"), project, "reviewer-links/").status_code == 403
    assert call(stranger, project, "reviewer-links/").status_code == 404
    assert call(stranger, new_project(stranger), f"reviewer-links/{link['id']}/", "delete").status_code == 404
    assert call(owner, project, "reviewer-links/", days=100_000).status_code == 400
