import pytest

from submissions.models import DataFile
from submissions.services import hierarchy
from submissions.services.digests import finding_id, with_waivers
from submissions.services.editing import outdate_report
from tests.submissions.curation.helpers import actions_of, call, read, review_page, see_through
from tests.support.projects import add_member, api_as, api_url, contents, new_project, pages_as
from tests.support.uploading import upload

REASON = "The search engine wrote it so, and the proteins are in the results."


def errors_of(user, project):
    return [finding for finding in read(user, project, "findings/") if finding["severity"] == "error"]


def waive(curator, project, **options):
    return call(
        curator, project, "waivers/", finding=errors_of(curator, project)[0]["id"], reason=REASON, **options
    )


def status_of(project, path="empty.fasta"):
    return project.files.current().get(path=path).status


def test_a_question_on_a_draft_reaches_the_queue_until_it_is_answered(owner, curator, faulty_project):
    def is_queued():
        return faulty_project.accession in pages_as(curator).get("/admin/submissions/project/").text

    [error] = errors_of(owner, faulty_project)
    asked = call(owner, faulty_project, "comments/", text="May this <b>stay</b>?", finding=error["id"]).json()
    assert (asked["path"], asked["finding_message"]) == ("empty.fasta", error["message"])
    assert is_queued()

    answer = call(curator, faulty_project, "comments/", text="Why?", answer_to=asked["id"]).json()
    assert (
        "A curator has written:</strong> Why?" in pages_as(owner).get(faulty_project.get_absolute_url()).text
    )
    assert not is_queued()

    thanks = call(owner, faulty_project, "comments/", text="Never mind.", answer_to=answer["id"]).json()
    assert (thanks["answer_to"], thanks["path"]) == (asked["id"], "empty.fasta")
    pages_as(curator).post(review_page(faulty_project), {"decision": "answered"})
    assert not is_queued()
    page = pages_as(owner).get(f"/projects/{faulty_project.accession}/review/").text
    assert "May this &lt;b&gt;stay&lt;/b&gt;?" in page
    assert actions_of(faulty_project)[:4] == ["question_closed", *["commented"] * 3]


def test_comments_are_marked_as_needing_no_answer_once(owner, curator, project):
    call(owner, project, "comments/", text="Thank you.")

    assert [call(curator, project, "comments/answered/").status_code for _click in range(2)] == [204, 204]

    project.refresh_from_db()
    assert project.asked_at is None
    assert actions_of(project)[:2] == ["question_closed", "commented"]


def test_a_comment_must_be_about_something_in_its_project(owner, project):
    foreign = call(owner, new_project(owner), "comments/", text="Elsewhere").json()

    for subject in (
        {"path": "absent.raw"},
        {"finding": "0" * 32},
        {"answer_to": foreign["id"]},
        {"text": " "},
    ):
        refused = call(owner, project, "comments/", **{"text": "Hello", **subject})
        assert (refused.status_code, list(refused.json()["fields"])) == (400, list(subject))


def test_viewers_read_comments_and_outsiders_do_not(owner, stranger, public_project):
    viewer = add_member(public_project, "viewer")
    call(owner, public_project, "comments/", text="Between us", path="run.mzML")

    assert [comment["text"] for comment in read(viewer, public_project, "comments/")] == ["Between us"]
    assert call(viewer, public_project, "comments/", text="Me too").status_code == 403
    for route in ("comments/", "waivers/", "findings/", "changes/", "reviewer-links/", "assignee/"):
        assert api_as(stranger).get(api_url(public_project, route)).status_code == 403


def test_a_waiver_lets_a_draft_through_and_stays_visible(owner, curator, faulty_project):
    assert call(owner, faulty_project, "submit/").status_code == 409
    assert waive(owner, faulty_project).status_code == 403

    assert waive(curator, faulty_project).status_code == 201

    assert status_of(faulty_project) == "accepted"
    overview = pages_as(owner).get(faulty_project.get_absolute_url()).text
    assert REASON in overview
    assert "No errors." in overview
    see_through(owner, curator, faulty_project)
    report = read(None, faulty_project, "report/")
    assert {report["verdict"], *(file["verdict"] for file in report["files"])} == {"accepted"}
    file = api_as().get(f"/api/v1/files/{faulty_project.files.get(path='empty.fasta').pk}/").json()
    [finding] = [finding for finding in file["findings"] if "waiver" in finding]
    assert (finding["severity"], finding["waiver"]) == ("warning", REASON)
    assert finding in report["files"][0]["findings"]

    call(owner, faulty_project, "correction/", note="Another look.")
    revoked = call(curator, faulty_project, f"waivers/{faulty_project.waivers.get().pk}/", "delete")
    assert revoked.json()["code"] == "in_use"
    call(owner, faulty_project, "", "patch", standards=["basic", "hipc"])
    assert api_as().get(f"/api/v1/files/{file['id']}/").json() == file
    call(owner, faulty_project, "correction/", "delete")
    assert status_of(faulty_project) == "accepted"


def test_a_waiver_lapses_with_the_bytes_but_not_with_other_edits(owner, curator, faulty_project, work):
    [before] = errors_of(owner, faulty_project)
    waive(curator, faulty_project)
    call(owner, faulty_project, "", "patch", title="Another title")
    assert read(owner, faulty_project, "waivers/")[0]["in_force"]

    upload(owner, faulty_project, "empty.fasta", b">sp|P1|A\n>sp|P2|B\n\n")
    work()

    [after] = errors_of(owner, faulty_project)
    assert after["message"] == before["message"]
    assert not read(owner, faulty_project, "waivers/")[0]["in_force"]
    assert status_of(faulty_project) == "rejected"
    assert call(curator, faulty_project, "waivers/", finding=before["id"], reason=REASON).status_code == 400


def test_a_waiver_lapses_when_the_error_spreads(owner, curator, ready_project):
    def add_sample_without_species(name):
        hierarchy.describe_sample(
            actor=owner, project=ready_project, values={"name": name}, files=[ready_project.files.get()]
        )

    hierarchy.save_sample(actor=owner, sample=ready_project.samples.get(), values={"species": ""})
    waive(curator, ready_project, whole_kind=True)
    assert read(owner, ready_project, "report/")["verdict"] == "accepted"

    add_sample_without_species("liver 2")

    assert read(owner, ready_project, "report/")["verdict"] == "rejected"


def test_a_whole_kind_is_waived_at_once_and_taken_back_singly(owner, curator, faulty_project, work):
    upload(owner, faulty_project, "other.fasta", b">sp|P3|C\n>sp|P4|D\n")
    work()

    waiver = waive(curator, faulty_project, whole_kind=True).json()
    assert call(owner, faulty_project, "submit/").status_code == 200
    assert call(curator, faulty_project, f"waivers/{waiver['id']}/", "delete").status_code == 204

    assert (status_of(faulty_project), status_of(faulty_project, "other.fasta")) == ("rejected", "accepted")
    assert call(curator, faulty_project, "approve/").status_code == 409
    assert actions_of(faulty_project)[:3] == ["waiver_revoked", "submitted", "waived"]


def test_our_own_failure_cannot_be_waived(curator, ready_project):
    DataFile.objects.update(status="failed", inspection=None, failure="Out of memory.")
    outdate_report(ready_project)
    [failure] = [error for error in errors_of(curator, ready_project) if error["path"]]

    assert call(curator, ready_project, "waivers/", finding=failure["id"], reason=REASON).status_code == 400


@pytest.mark.parametrize("change", [{"count": 3}, {"location": {"file": "b.mzid"}}, {"value": "other"}])
def test_an_error_between_files_is_waived_only_as_it_was(change):
    error = {"code": "link.x", "severity": "error", "message": "m", "value": "", "count": 2, "examples": []}
    error["location"] = {"file": "a.mzid"}

    def verdict(finding, sha256="1"):
        files = [{"path": "a.mzid", "sha256": sha256, "verdict": "accepted", "findings": []}]
        body = {"verdict": "rejected", "files": files, "findings": [finding]}
        return with_waivers(body, {finding_id("", error, {"a.mzid": "1"}): REASON})["verdict"]

    assert [verdict(error), verdict(error, "2"), verdict(error | change)] == [
        "accepted",
        "rejected",
        "rejected",
    ]


def test_a_waiver_about_a_sheets_row_does_not_block_the_submit_that_adopts_it(owner, curator, project, work):
    upload(owner, project, "run.mzML", contents().mzml)
    upload(owner, project, "samples.csv", b"File,Sample name,Species\nrun.mzML,liver,\n")
    work()

    assert waive(curator, project, whole_kind=True).status_code == 201

    assert call(owner, project, "submit/").status_code == 200
    assert project.samples.get().name == "liver"
