import hashlib
import json

import pytest

from submissions.models import Job
from submissions.services import hierarchy, publishing, review
from submissions.storage.blobs import local_copy
from tests.support.projects import api_as, api_url, contents, pages_as
from tests.support.uploading import begin, upload


def act(user, project, action, **body):
    return api_as(user).post(api_url(project, f"{action}/"), body)


def reason_codes(response):
    assert response.status_code == 409
    return [reason["code"] for reason in response.json()["reasons"]]


def test_an_empty_project_is_refused_with_the_reason(owner, project):
    assert reason_codes(act(owner, project, "submit")) == ["basic.no-spectra"]


def test_a_damaged_file_blocks_submission_until_it_is_replaced(owner, ready_project, work):
    upload(owner, ready_project, "run.mzML", contents().mzml[:-3000])
    work()

    refused = act(owner, ready_project, "submit")
    assert refused.status_code == 409
    assert refused.json()["reasons"][0]["location"]["file"] == "run.mzML"

    upload(owner, ready_project, "run.mzML", contents().mzml)
    work()
    assert act(owner, ready_project, "submit").json()["state"] == "submitted"


def test_an_unfinished_upload_blocks_submission(owner, ready_project):
    begin(owner, ready_project, "late.raw", 100)

    assert reason_codes(act(owner, ready_project, "submit")) == ["submission.file-unfinished"]


@pytest.mark.parametrize("species", ["Homo sapiens", "human", "9606"])
def test_human_data_needs_a_confirmation(owner, ready_project, species):
    hierarchy.save_sample(actor=owner, sample=ready_project.samples.get(), values={"species": species})

    assert reason_codes(act(owner, ready_project, "submit")) == ["submission.human-data"]
    assert act(owner, ready_project, "submit", human_data_confirmed=True).status_code == 200
    assert ready_project.submissions.get().human_data_confirmed


def test_the_submitter_chooses_the_licence(owner, ready_project):
    assert act(owner, ready_project, "submit", licence="mine").status_code == 400
    assert act(owner, ready_project, "submit", licence="CC-BY-4.0").json()["licence"] == "CC-BY-4.0"


@pytest.mark.parametrize("action", ["approve", "request-changes", "reject", "publish"])
def test_only_curators_decide(owner, stranger, submitted_project, action):
    assert act(owner, submitted_project, action, note="n").status_code == 403
    assert act(stranger, submitted_project, action, note="n").status_code == 404


def test_steps_cannot_be_skipped_or_repeated(owner, curator, ready_project):
    assert act(curator, ready_project, "approve").status_code == 409
    act(owner, ready_project, "submit")
    assert act(owner, ready_project, "submit").status_code == 409
    assert act(curator, ready_project, "publish").status_code == 409
    act(curator, ready_project, "approve")
    assert act(owner, ready_project, "recall").status_code == 409
    assert act(curator, ready_project, "publish").json()["state"] == "public"
    assert act(curator, ready_project, "publish").status_code == 409


def test_asking_for_changes_needs_a_note_and_unlocks(owner, curator, submitted_project):
    assert act(curator, submitted_project, "request-changes").status_code == 400
    assert act(curator, submitted_project, "request-changes", note="Name the strain.").status_code == 200

    assert "Name the strain." in pages_as(owner).get(submitted_project.get_absolute_url()).text
    assert api_as(owner).patch(api_url(submitted_project), {"title": "C57BL/6 liver"}).status_code == 200
    assert act(owner, submitted_project, "submit").json()["state"] == "submitted"


def test_a_rejected_project_stays_locked_and_private(owner, curator, submitted_project):
    assert act(curator, submitted_project, "reject", note="Out of scope.").json()["state"] == "rejected"

    assert act(owner, submitted_project, "submit").status_code == 409
    assert api_as().get(api_url(submitted_project)).status_code == 404


def test_each_step_is_in_the_history(owner, public_project):
    events = api_as(owner).get(api_url(public_project, "history/")).json()["results"]

    assert [(event["action"], event["actor"]) for event in events[:3]] == [
        ("published", "Curator"),
        ("approved", "Curator"),
        ("submitted", "Submitter"),
    ]


def test_publishing_lays_out_the_tree(owner, curator, ready_project, work, data_dir):
    upload(owner, ready_project, "search/run.mzid", contents().mzid)
    work()
    review.submit_project(actor=owner, project=ready_project)
    review.approve_project(actor=curator, project=ready_project)
    assert not list(data_dir.glob("archive/v*/*"))

    publishing.publish_project(actor=curator, project=ready_project)

    tree = data_dir / "archive/v1/MSP000001"
    assert (tree / "MSS000001/MSX000001/MSR000001/run.mzML").read_bytes() == contents().mzml
    assert (tree / "analysis/search/run.mzid").read_bytes() == contents().mzid
    assert json.loads((tree / "metadata.json").read_text())["samples"][0]["values"]["name"] == "liver 1"
    assert hashlib.sha256(contents().mzid).hexdigest() in (tree / "SHA256SUMS").read_text()


def test_a_tree_that_could_not_be_written_is_written_later(curator, approved_project, work, data_dir):
    (data_dir / "archive").write_text("in the way")
    publishing.publish_project(actor=curator, project=approved_project)
    (data_dir / "archive").unlink()

    Job.objects.update(due_at=approved_project.created_at)
    work()

    assert (data_dir / "archive/v1/MSP000001/metadata.json").is_file()


def test_a_missing_blob_blocks_publication(curator, approved_project):
    with local_copy(approved_project.files.get().sha256) as blob:
        blob.unlink()

    assert reason_codes(act(curator, approved_project, "publish")) == ["archive.file-unsound"]
