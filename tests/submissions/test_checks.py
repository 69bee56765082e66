import pytest

from submissions.models import Job, StoredInspection
from submissions.services import checks, hierarchy
from submissions.services.files import remove_file
from tests.support.projects import api_as, api_url, contents
from tests.support.uploading import upload
from validators.isolation import InspectionFailed
from validators.offline import validate


def report(user, project):
    return api_as(user).get(api_url(project, "report/")).json()


def statuses(user, project):
    return {
        file["path"]: file["status"]
        for file in api_as(user).get(api_url(project, "files/")).json()["results"]
    }


def test_the_report_is_pending_until_the_worker_is_done(owner, ready_project, work):
    upload(owner, ready_project, "run.mzid", contents().mzid)

    pending = report(owner, ready_project)
    assert (pending["verdict"], [file["path"] for file in pending["files"]]) == ("pending", ["run.mzML"])

    work()
    done = report(owner, ready_project)
    assert done["verdict"] == "accepted"
    assert [(link["references"], link["resolved"]) for link in done["links"]] == [(8, 8)]


def test_the_portal_and_the_command_say_the_same_of_files(owner, project, work, tmp_path):
    given = {
        "run.mzML": contents().mzml,
        "run.mzid": contents().mzid,
        "cut.mgf": contents().mgf[:-99],
        "n.xyz": b"\1",
    }
    for name, content in given.items():
        (tmp_path / name).write_bytes(content)
        upload(owner, project, name, content)
    work()

    def essence(body):
        files = {file["path"].rpartition("/")[2]: {**file, "path": ""} for file in body["files"]}
        return files, [(link["references"], link["resolved"]) for link in body["links"]]

    assert essence(report(owner, project)) == essence(validate([tmp_path]).to_json())


def test_bad_files_get_a_verdict_each(owner, project, work):
    given = {
        "empty.mzML": b"",
        "page.mzML": b"<html></html>",
        "cut.mzML": contents().mzml[:5000],
        "a.xyz": b"\1\2",
    }
    for name, content in given.items():
        upload(owner, project, name, content)
    work()

    assert statuses(owner, project) == dict.fromkeys(given, "rejected") | {"a.xyz": "accepted"}
    assert not Job.objects.exists()


def test_the_same_bytes_are_read_once(owner, project, work):
    for name in ("a.mgf", "b.mgf"):
        upload(owner, project, name, contents().mgf)
    work()

    assert StoredInspection.objects.count() == 1
    assert set(statuses(owner, project).values()) == {"accepted"}


def test_an_edit_changes_the_verdict_at_once(owner, ready_project):
    assert report(owner, ready_project)["verdict"] == "accepted"

    hierarchy.save_sample(actor=owner, sample=ready_project.samples.get(), values={"species": ""})

    assert report(owner, ready_project)["verdict"] == "rejected"


def test_removing_a_file_changes_the_verdict(owner, ready_project):
    remove_file(actor=owner, file=ready_project.files.get())

    assert "basic.no-spectra" in [finding["code"] for finding in report(owner, ready_project)["findings"]]


def test_our_failure_is_not_called_bad_data_and_can_be_retried(owner, project, work):
    def abort(**order):
        raise InspectionFailed("The reader stopped.")

    file = upload(owner, project, "a.mgf", contents().mgf)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(checks, "inspect_isolated", abort)
        work()
    assert (statuses(owner, project), report(owner, project)["verdict"]) == ({"a.mgf": "failed"}, "failed")

    assert api_as(owner).post(f"/api/v1/files/{file.pk}/retry/").json()["status"] == "queued"
    work()
    assert statuses(owner, project) == {"a.mgf": "accepted"}


def test_a_file_replaced_during_its_check_gets_no_stale_verdict(owner, project, work, monkeypatch):
    inspect = checks.inspect_isolated

    def replace_meanwhile(**order):
        monkeypatch.setattr(checks, "inspect_isolated", inspect)
        upload(owner, project, "a.mzML", contents().mzml[:5000])
        return inspect(**order)

    monkeypatch.setattr(checks, "inspect_isolated", replace_meanwhile)
    upload(owner, project, "a.mzML", contents().mzml)
    work()

    assert statuses(owner, project) == {"a.mzML": "rejected"}
