import smtplib
from datetime import timedelta

import pytest
from django.core.mail.backends.locmem import EmailBackend
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from submissions.models import Job, Notice, Project
from submissions.services import accounts, comments, hierarchy, members, review, reviewer_links
from tests.submissions.curation.helpers import actions_of, call, let_retries_come_due, read, review_page
from tests.support.projects import add_member, contents, new_project, pages_as
from tests.support.uploading import upload


def test_nobody_approves_their_own_project_unless_the_operator_allows_it(owner, submitted_project, settings):
    accounts.set_curator(user=owner, is_curator=True)
    owner = accounts.find_user(email=owner.email)
    assert "another curator must" in call(owner, submitted_project, "approve/").json()["message"]

    add_member(submitted_project, "owner")
    members.remove_member(actor=owner, project=submitted_project, membership_id=owner.memberships.get().pk)
    assert call(owner, submitted_project, "approve/").status_code == 403
    assert call(owner, submitted_project, "waivers/", finding="any", reason="Mine").status_code == 403
    assert pages_as(owner).post(review_page(submitted_project), {"decision": "approve"}).status_code == 403

    settings.APPROVE_OWN_PROJECTS = True
    assert call(owner, submitted_project, "approve/").json()["state"] == "approved"


def test_clean_submissions_can_be_approved_at_once_but_not_past_a_curator(
    owner, curator, ready_project, settings
):
    settings.APPROVE_AT_ONCE = True
    assert call(owner, ready_project, "submit/").json()["state"] == "approved"
    assert ready_project.events.first().actor is None

    call(curator, ready_project, "request-changes/", note="Name the strain.")
    assert call(owner, ready_project, "submit/").json()["state"] == "submitted"
    call(owner, ready_project, "recall/")
    assert call(owner, ready_project, "submit/").json()["state"] == "submitted"


def test_a_decision_on_a_submission_that_has_been_replaced_is_refused(owner, curator, submitted_project):
    opened = submitted_project.submissions.get().pk
    assert f'name="submission" value="{opened}"' in pages_as(curator).get(review_page(submitted_project)).text
    review.recall_project(actor=owner, project=submitted_project)
    review.submit_project(actor=owner, project=submitted_project)

    sent = {"decision": "approve", "submission": opened, "note": "Typed with care"}
    page = pages_as(curator).post(review_page(submitted_project), sent).text

    assert "submitted again since you opened it" in page
    assert "Typed with care" in page
    assert read(owner, submitted_project)["state"] == "submitted"


def test_changes_are_those_since_the_curator_last_looked(owner, curator, submitted_project, work):
    project = submitted_project
    assert read(curator, project, "changes/") == []
    review.request_changes(actor=curator, project=project, note="Name the tissue.")
    hierarchy.save_sample(actor=owner, sample=project.samples.get(), values={"condition": "fasted"})
    upload(owner, project, "run.mzML", contents(seed=2).mzml)
    upload(owner, project, "proteins.fasta", contents().fasta)
    work()
    review.submit_project(actor=owner, project=project, licence="CC-BY-4.0")
    review.recall_project(actor=owner, project=project)
    review.submit_project(actor=owner, project=project)

    changes = read(curator, project, "changes/")

    assert {(change["kind"], change["name"], change["field"]) for change in changes} >= {
        ("changed", project.title, "Licence"),
        ("changed", "liver 1", "Condition"),
        ("changed", "run.mzML", "SHA-256"),
        ("added", "proteins.fasta", ""),
    }
    page = pages_as(curator).get(review_page(project)).text
    for shown in (
        "<ins>fasted</ins>",
        "Name the tissue.",
        "<dt>Species</dt><dd>Mus musculus</dd>",
        "MSR000001",
    ):
        assert shown in page


def test_the_queue_is_narrowed_by_age_standard_verdict_and_curator(owner, curator, submitted_project):
    question = new_project(owner, standards=["htan"])
    read(owner, question, "report/")
    comments.add_comment(actor=owner, project=question, text="Where do I start?")
    new_project(owner)
    browser = pages_as(curator)
    browser.post(
        "/admin/submissions/project/", {"action": "take", "_selected_action": [submitted_project.pk]}
    )

    def queue(query=""):
        return list(browser.get(f"/admin/submissions/project/?{query}").context["cl"].result_list)

    assert queue() == [submitted_project, question]
    Project.objects.filter(pk=question.pk).update(asked_at=timezone.now() - timedelta(days=8))
    assert queue() == [question, submitted_project]
    for query in ("days=7", "standard=htan", "verdict=rejected", "curator=nobody"):
        assert queue(query) == [question]
    for query in ("standard=basic", "verdict=accepted", "curator=me", "state=submitted"):
        assert queue(query) == [submitted_project]
    assert (queue("verdict=waived"), len(queue("state=all"))) == ([], 3)
    assert review_page(question) in browser.get("/admin/").text


def test_only_a_curator_can_be_assigned(owner, curator, project):
    assert call(curator, project, "assignee/", "put", assignee=owner.email).status_code == 400
    assert call(owner, project, "assignee/", "put", assignee=curator.email).status_code == 403
    assert call(curator, project, "assignee/", "put", assignee=curator.email).status_code == 200
    assert read(curator, project, "assignee/") == {"assignee": curator.email}
    assert actions_of(project)[0] == "assigned"


def test_no_admin_form_edits_a_project(submitted_project):
    administrator = pages_as(accounts.add_user(email="operator@example.org", administrator=True))
    base = "/admin/submissions/project/"

    administrator.post(review_page(submitted_project), {"state": "public", "title": "Edited", "_save": ""})
    administrator.post(
        base, {"action": "delete_selected", "_selected_action": submitted_project.pk, "post": "yes"}
    )

    assert administrator.post(f"{base}add/", {"title": "New"}).status_code == 403
    assert administrator.post(f"{base}{submitted_project.pk}/delete/", {"post": "yes"}).status_code == 403
    assert list(Project.objects.values_list("state", "title")) == [("submitted", submitted_project.title)]


def test_pages_ask_no_more_queries_as_a_project_grows(owner, curator, ready_project, work):
    project, browser = ready_project, pages_as(curator)
    addresses = [review_page(project), "/admin/", "/admin/submissions/project/"]
    addresses += [f"/projects/{project.accession}/{tab}/" for tab in ("review", "release")]
    addresses += [
        f"/api/v1/projects/{project.accession}/{route}/" for route in ("comments", "findings", "waivers")
    ]

    def grow(number):
        file = upload(owner, project, f"{number}.mzML", contents().mzml)
        upload(owner, project, f"{number}.fasta", b">sp|P1|A\n>sp|P2|B\n")
        work()
        values = {"name": f"sample {number}", "species": "Mus musculus"}
        hierarchy.describe_sample(actor=owner, project=project, values=values, files=[file])
        call(
            curator, project, "waivers/", finding=read(owner, project, "findings/")[0]["id"], reason="Known."
        )
        asked = comments.add_comment(actor=curator, project=project, text=f"Question {number}")
        comments.add_comment(actor=owner, project=project, text="Answer", answer_to=asked.pk)
        comments.add_comment(actor=owner, project=new_project(owner), text="Another in the queue")
        reviewer_links.create_link(actor=owner, project=project)

    def queries(address):
        with CaptureQueriesContext(connection) as captured:
            assert browser.get(address).status_code == 200
        return len(captured)

    grow(0)
    few = list(map(queries, addresses))
    grow(1)
    grow(2)

    assert list(map(queries, addresses)) == few


def test_each_step_is_mailed_to_those_whom_it_concerns(owner, curator, second_curator, ready_project, mail):
    project = ready_project
    call(owner, project, "submit/")
    assert mail() == [(user.email, "submitted for review") for user in (curator, second_curator, owner)]
    call(second_curator, project, "assignee/", "put", assignee=curator.email)
    assert mail() == [(curator.email, "review assigned")]
    call(curator, project, "request-changes/", note="Name the strain.")
    assert mail() == [(owner.email, "a curator asks for changes")]
    call(owner, project, "comments/", text="Which?")
    assert mail() == [(curator.email, "new comment")]
    for user, step in [(owner, "submit/"), (curator, "approve/"), (curator, "publish/")]:
        call(user, project, step)
    assert {(owner.email, "approved"), (owner.email, "published")} <= set(mail())


def test_users_text_stays_in_the_body_as_it_was_typed(owner, curator, mail, work, mailoutbox):
    project = new_project(owner, title="=?utf-8?b?SGk=?= & <co>")
    comments.add_comment(actor=owner, project=project, text="One\r\nBcc: other@example.org\r\n\r\n<b>Two</b>")
    work()

    [message] = mailoutbox
    assert message.subject == f"[IonDock] {project.accession}: new comment"
    assert (message.recipients(), message.message()["Bcc"]) == ([curator.email], None)
    for text in (project.title, "<b>Two</b>", review_page(project)):
        assert text in message.body


@pytest.mark.parametrize(
    ("fault", "is_kept"),
    [
        (ConnectionRefusedError(), True),
        (smtplib.SMTPRecipientsRefused({"submitter@example.org": (450, b"Try later")}), True),
        (smtplib.SMTPRecipientsRefused({"submitter@example.org": (550, b"No such user")}), False),
    ],
)
def test_a_mail_outage_blocks_and_loses_nothing(owner, curator, project, mail, monkeypatch, fault, is_kept):
    def fail(*arguments):
        raise fault

    with monkeypatch.context() as outage:
        outage.setattr(EmailBackend, "send_messages", fail)
        assert call(curator, project, "comments/", text="Welcome").status_code == 201
        assert mail() == []
    let_retries_come_due()

    assert mail() == [(owner.email, "new comment")] * is_kept
    assert (Notice.objects.count(), Job.objects.count()) == (0, 0)
