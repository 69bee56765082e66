from datetime import date

import pytest

from submissions import tasks
from submissions.jobs.kinds import WRITE_ARCHIVE
from submissions.jobs.queue import enqueue
from submissions.jobs.worker import do_now
from submissions.services import releases, review
from submissions.services.audit import audit_everything
from submissions.services.reports import stored_report
from submissions.storage.blobs import local_copy
from tests.submissions.curation.helpers import (
    actions_of,
    call,
    day,
    let_days_pass,
    let_retries_come_due,
    read,
)
from tests.support.projects import add_member, api_as, api_url, contents, new_project, pages_as


def set_dates(user, project, **dates):
    return call(user, project, "release/", "patch", **dates)


@pytest.fixture
def tick(work):
    def one_round_of_the_scheduler():
        tasks.keep_release_dates()
        work()

    return one_round_of_the_scheduler


@pytest.fixture
def announced_project(owner, approved_project):
    set_dates(owner, approved_project, release_date=day(100), metadata_release_date=day(0))
    return approved_project


def test_a_project_is_released_on_its_date_after_one_reminder(owner, approved_project, tick, mail, data_dir):
    project = approved_project
    assert set_dates(owner, project, release_date=day(20)).json()["metadata"]["release_date"] == str(day(20))
    tick()
    assert mail() == []

    let_days_pass(project, 19)
    tick()
    tick()
    assert mail() == [(owner.email, "becomes public soon")]
    assert api_as().get(api_url(project)).status_code == 404

    let_days_pass(project, 1)
    tick()
    assert mail() == [(owner.email, "published")]
    assert read(None, project)["state"] == "public"
    assert (data_dir / "archive/v1" / project.accession / "metadata.json").is_file()


def test_a_date_that_is_moved_is_reminded_of_again(owner, approved_project, tick):
    for dates in ({"release_date": day(3)}, {"release_date": day(9)}, {"metadata_release_date": day(2)}):
        set_dates(owner, approved_project, **dates)
        tick()

    reminders = approved_project.events.filter(action="reminded").values_list("detail", flat=True)
    assert list(reminders) == [f"{day(2)}, for the metadata alone", str(day(9)), str(day(3))]


def test_the_submitter_can_release_today(owner, approved_project):
    set_dates(owner, approved_project, release_date=day(300), metadata_release_date=day(200))

    released = set_dates(owner, approved_project, release_date=day(0)).json()

    assert (released["state"], released["metadata"]["metadata_release_date"]) == ("public", str(day(0)))
    assert set_dates(owner, approved_project, release_date=day(5)).status_code == 409


def test_no_date_releases_what_is_not_approved(owner, curator, submitted_project, tick, work):
    set_dates(owner, submitted_project, release_date=day(0))
    tick()
    assert api_as().get(api_url(submitted_project)).status_code == 404

    call(curator, submitted_project, "approve/")
    work()

    assert read(None, submitted_project)["state"] == "public"
    overtaken = call(curator, submitted_project, "publish/")
    assert (overtaken.status_code, overtaken.json()["state"], overtaken.json()["version"]) == (
        200,
        "public",
        1,
    )


def test_impossible_dates_are_refused(owner, project):
    assert list(set_dates(owner, project, release_date=day(-1)).json()["fields"]) == ["release_date"]
    assert set_dates(owner, project, release_date=day(1), metadata_release_date=day(2)).status_code == 400
    assert set_dates(owner, project, release_date="soon").status_code == 400
    assert set_dates(add_member(project, "viewer"), project, release_date=day(1)).status_code == 403


def test_a_curator_must_mean_it_to_publish_before_the_date(owner, curator, approved_project):
    set_dates(owner, approved_project, release_date=day(30))

    assert call(curator, approved_project, "publish/").json()["code"] == "embargoed"
    assert call(curator, approved_project, "publish/", early=True).json()["state"] == "public"
    assert read(None, approved_project)["metadata"]["release_date"] == str(day(0))


def test_a_release_that_is_held_up_is_told_once_and_tried_again(owner, curator, approved_project, tick, mail):
    with local_copy(approved_project.files.get().sha256) as blob:
        blob.unlink()
    set_dates(owner, approved_project, release_date=day(0))
    let_retries_come_due()
    tick()
    assert mail() == [(user.email, "could not be released on its date") for user in (curator, owner)]

    blob.write_bytes(contents().mzml)
    let_retries_come_due()

    assert mail() == [(owner.email, "published")]


def test_metadata_alone_can_be_released_first(announced_project, tick, data_dir):
    project, file, visitor = announced_project, announced_project.files.get(), pages_as()

    shown = read(None, project)
    assert (shown["state"], shown["files_released"], shown["version"]) == ("approved", False, None)
    assert [sample["name"] for sample in read(None, project, "samples/")] == ["liver 1"]
    assert read(None, project, "files/") == read(None, project, "versions/") == []
    assert read(None, project, "runs/")[0]["files"] == []
    landing = visitor.get(f"/datasets/{project.accession}/").text
    assert (project.title in landing, file.path in landing) == (True, False)
    closed = [f"/files/{file.pk}/", f"/api/v1/files/{file.pk}/", f"/api/v1/files/{file.pk}/download/"]
    closed += [api_url(project, route) for route in ("report/", "report/?version=1", "exports/bagit/")]
    assert {visitor.get(address).status_code for address in closed} == {404}
    do_now(enqueue(WRITE_ARCHIVE, project.versions.get().pk))  # as restoring a backup does
    assert not list(data_dir.glob("archive/v*/*"))
    assert audit_everything().problems == []

    let_days_pass(project, 100)
    tick()

    assert (read(None, project)["version"], len(read(None, project, "files/"))) == (1, 1)
    assert actions_of(project)[:2] == ["published", "announced"]


def test_announced_metadata_changes_only_with_an_approval(owner, curator, announced_project, work):
    project, title = announced_project, announced_project.title
    assert set_dates(owner, project, metadata_release_date=day(50)).status_code == 400
    review.request_changes(actor=curator, project=project, note="A clearer title, please.")
    call(owner, project, "", "patch", title="A clearer title")
    review.submit_project(actor=owner, project=project)
    work()
    assert read(None, project)["title"] == title
    assert "Withdraw it" in call(curator, project, "reject/", note="No.").json()["message"]

    review.approve_project(actor=curator, project=project)
    work()

    assert read(None, project)["title"] == "A clearer title"


def test_the_paper_is_added_later_without_a_new_version(owner, stranger, public_project):
    def record(user, doi):
        return call(user, public_project, "publication/", "patch", publication_doi=doi)

    assert record(stranger, "10.1234/abcd").status_code == 403
    assert list(record(owner, "abcd").json()["fields"]) == ["publication_doi"]
    record(owner, "https://doi.org/10.1234/ABCD")

    shown = read(None, public_project)
    assert (shown["version"], shown["metadata"]["publication_doi"]) == (1, "10.1234/abcd")
    assert actions_of(public_project)[0] == "publication_set"


def test_a_pxd_is_only_ever_recorded_by_a_curator(owner, curator, public_project):
    def record(user, pxd, project=public_project):
        return call(user, project, "pxd/", "put", pxd=pxd).status_code

    assert read(None, public_project)["pxd"] is None
    assert [record(owner, "PXD012345"), record(curator, "12345"), record(curator, "pxd012345")] == [
        403,
        400,
        200,
    ]
    assert read(None, public_project)["pxd"] == "PXD012345"
    assert record(curator, "PXD012345", new_project(owner)) == 400


def test_moving_a_date_leaves_the_verdict_to_a_worker(owner, submitted_project, work):
    moved = releases.move_dates(actor=owner, project=submitted_project, dates={"release_date": date.max})
    assert stored_report(moved) is None

    work()
    assert stored_report(moved).verdict == "accepted"
