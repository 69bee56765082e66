import json

import pytest

from submissions.models import Method, Sample
from submissions.services import corrections, files, hierarchy, review
from submissions.services.audit import audit_everything
from submissions.services.studies import study_of
from tests.submissions.curation.helpers import actions_of, call, read, see_through
from tests.support.projects import api_as, api_url, contents, pages_as
from tests.support.uploading import begin, upload

PUBLIC_ROUTES = ("", "samples/", "methods/", "experiments/", "runs/", "files/", "report/")


def public_view(project, query=""):
    return [read(None, project, route + query) for route in PUBLIC_ROUTES]


def download(file, user=None):
    response = api_as(user).get(f"/api/v1/files/{file.pk}/download/")
    return b"".join(response.streaming_content) if response.status_code == 200 else response.status_code


@pytest.fixture
def rich_project(owner, curator, ready_project, work):
    """Public, with a pool, a method and a derived file."""
    project, sample = ready_project, ready_project.samples.get()
    result = upload(owner, project, "run.mzid", contents().mzid)
    work()
    hierarchy.save_file_details(
        actor=owner,
        file=result,
        values={"software": "Search 1"},
        derived_from=[project.files.get(path="run.mzML")],
    )
    method = hierarchy.save_method(actor=owner, method=Method(project=project), values={"name": "Shotgun"})
    hierarchy.save_experiment(actor=owner, experiment=project.experiments.get(), values={}, method=method)
    pooled = {"name": "pool", "species": "Mus musculus"}
    hierarchy.save_sample(actor=owner, sample=Sample(project=project), values=pooled, members=[(sample, "")])
    see_through(owner, curator, project)
    return project


def test_a_correction_is_a_new_version_that_shares_unchanged_files(
    owner, curator, rich_project, work, data_dir
):
    project, first = rich_project, public_view(rich_project)
    old_result = project.files.get(path="run.mzid")
    assert (
        call(owner, project, "correction/", note="The result had no last line break.").json()["state"]
        == "draft"
    )
    call(owner, project, "", "patch", title="Corrected")
    new_result = upload(owner, project, "run.mzid", contents().mzid + b"\n")
    work()
    assert (public_view(project), download(new_result)) == (first, 404)
    changed = {(change["name"], change["field"]) for change in read(curator, project, "changes/")}
    assert changed == {("Corrected", "Title"), ("run.mzid", "SHA-256")}

    review.submit_project(actor=owner, project=project)
    review.approve_project(actor=curator, project=project)
    work()

    assert (read(None, project)["title"], public_view(project, "?version=1")) == ("Corrected", first)
    assert (download(old_result), download(new_result)) == (contents().mzid, contents().mzid + b"\n")
    assert [(version["number"], version["note"]) for version in read(None, project, "versions/")] == [
        (2, "The result had no last line break."),
        (1, ""),
    ]
    one, other = data_dir.glob("archive/v*/*/*/*/*/run.mzML")
    assert one.samefile(other)


def test_discarding_a_correction_restores_the_published_version(owner, rich_project, work):
    project, first, study = rich_project, public_view(rich_project), study_of(rich_project).to_json()
    corrections.start_correction(actor=owner, project=project, note="Second thoughts.")
    call(owner, project, "", "patch", title="Other", standards=["htan"], metadata={"keywords": "liver"})
    upload(owner, project, "run.mzML", contents(seed=2).mzml)
    upload(owner, project, "extra.fasta", contents().fasta)
    begin(owner, project, "late.raw", 100)
    work()
    result = project.files.get(path="run.mzid")
    hierarchy.save_file_details(actor=owner, file=result, values={"software": "Search 2"}, derived_from=[])
    files.remove_file(actor=owner, file=result)
    hierarchy.delete_record(actor=owner, record=project.runs.get())
    hierarchy.describe_sample(actor=owner, project=project, values={"name": "new"}, files=[])

    discarded = call(owner, project, "correction/", "delete").json()

    project.refresh_from_db()
    assert (discarded["state"], discarded["standards"]) == ("public", ["basic"])
    assert json.dumps(study_of(project).to_json(), sort_keys=True) == json.dumps(study, sort_keys=True)
    assert set(project.files.current()) == set(project.current_version.files.all())
    assert (public_view(project), read(owner, project, "report/")["verdict"]) == (first, "accepted")
    assert call(owner, project, "correction/", "delete").status_code == 409


def test_a_rejected_correction_harms_nothing_and_another_can_follow(owner, curator, stranger, public_project):
    project, first = public_project, public_view(public_project)
    assert call(stranger, project, "correction/", note="Mine now.").status_code == 403
    call(owner, project, "correction/", note="A new title.")
    call(owner, project, "", "patch", title="Worse")
    call(owner, project, "submit/")

    assert call(curator, project, "reject/", note="The old one is right.").status_code == 200

    assert public_view(project) == first
    assert project.accession in pages_as().get("/datasets/").text
    assert call(owner, project, "", "delete").status_code == 409
    call(owner, project, "correction/", "delete")
    assert call(owner, project, "correction/", note="Once more.").json()["title"] == first[0]["title"]


def test_withdrawal_leaves_a_tombstone(owner, curator, public_project, data_dir):
    project, file, visitor = public_project, public_project.files.get(), pages_as()
    assert call(owner, project, "withdraw/", reason="Mine.").status_code == 403
    assert call(curator, project, "withdraw/", reason="").status_code == 400

    call(curator, project, "withdraw/", reason="The samples were swapped.")

    shown = read(None, project)
    assert (shown["state"], shown["title"], shown["description"]) == ("withdrawn", project.title, "")
    assert shown["withdrawal_reason"] == "The samples were swapped."
    assert read(None, project, "files/?version=1") == read(None, project, "samples/") == []
    assert visitor.get(api_url(project, "report/")).json()["code"] == "withdrawn"
    assert (download(file), download(file, owner)) == (404, contents().mzml)
    tree = data_dir / "archive/v1" / project.accession
    assert sorted(path.name for path in tree.iterdir()) == ["SHA256SUMS", "WITHDRAWN.txt"]
    assert audit_everything().problems == []
    assert actions_of(project)[0] == "withdrawn"
    assert call(owner, project, "correction/", note="Undo.").status_code == 409


def test_the_tombstone_replaces_every_page_and_listing(curator, public_project):
    call(curator, public_project, "withdraw/", reason="The samples were swapped.")

    for page in ("", "v1/"):
        tombstone = pages_as().get(f"/datasets/{public_project.accession}/{page}").text
        assert "The samples were swapped." in tombstone
        assert "run.mzML" not in tombstone
    assert public_project.accession not in pages_as().get("/datasets/").text


def test_what_was_never_public_cannot_be_withdrawn(curator, project):
    assert call(curator, project, "withdraw/", reason="Why not?").status_code == 409


def test_restoring_onto_a_used_name_answers_with_the_file_that_has_it(owner, ready_project, work):
    successor = upload(owner, ready_project, "run.mzML", contents(seed=2).mzml)
    work()

    restored = api_as(owner).post(f"/api/v1/files/{files.restorable_files(ready_project).get().pk}/restore/")

    assert (restored.status_code, restored.json()["id"]) == (200, successor.pk)
    assert download(successor, owner) == contents().mzml
