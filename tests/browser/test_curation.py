"""Review and release in Chromium, against real web, worker and scheduler processes."""

from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.portal import depositing
from tests.support.browser import sign_in
from tests.support.projects import contents
from tests.support.services import wait_for

LET_THE_DAY_COME = """
from django.utils import timezone
from submissions.models import Project
Project.objects.filter(accession={accession!r}).update(release_date=timezone.localdate())
"""


class Person:
    """With a token, and a browser that signs in when it is first used."""

    def __init__(self, portal, account, new_page):
        self.api, self._portal, self._account, self._new_page = portal.api(account), portal, account, new_page
        self._page = None

    def opens(self, path):
        if self._page is None:
            self._page = self._new_page()
            self._page.on("dialog", lambda question: question.accept())
            sign_in(self._page, self._portal, self._account)
        self._page.goto(self._portal.url + path)
        return self._page


@pytest.fixture(scope="module")
def accounts(portal):
    return (
        portal.add_user("author@example.org", name="Author"),
        portal.add_user("deciding-curator@example.org", name="Deciding curator", curator=True),
    )


@pytest.fixture
def author(portal, accounts, new_page):
    return Person(portal, accounts[0], new_page)


@pytest.fixture
def curator(portal, accounts, new_page):
    return Person(portal, accounts[1], new_page)


@pytest.fixture
def accession(author):
    """Of a project that has been submitted."""
    accession = depositing.new_project(author.api)
    depositing.upload(author.api, accession, "run.mzML", contents().mzml)
    file = depositing.accepted_file(author.api, accession, "run.mzML")

    def add(records, **fields):
        return author.api.post(f"projects/{accession}/{records}/", json=fields).json()["accession"]

    sample = add("samples", name="liver", species="Mus musculus")
    add("runs", experiment=add("experiments", sample=sample, title="DDA"), name="run", files=[file["id"]])
    assert author.api.post(f"projects/{accession}/submit/").ok
    return accession


def press(page, name):
    page.get_by_role("button", name=name).click()


def review(curator, accession):
    page = curator.opens("/admin/submissions/project/")
    page.get_by_role("link", name=accession).click()
    return page


def submit(author, accession):
    page = author.opens(f"/projects/{accession}/submit/")
    press(page, "Submit for review")
    expect(page.get_by_text("A curator will review it")).to_be_visible()


def test_a_round_of_requested_changes(author, curator, accession):
    desk = review(curator, accession)
    desk.get_by_role("link", name="Comment on run.mzML").click()
    desk.get_by_role("textbox", name="Comment", exact=True).fill("Is the database missing?")
    press(desk, "Send comment")
    desk.get_by_label("Note to the submitter").fill("Please add the database.")
    press(desk, "Ask for changes")
    expect(desk.get_by_text("Sent back for changes.")).to_be_visible()

    depositing.upload(author.api, accession, "empty.fasta", b">sp|P1|A\n>sp|P2|B\n")
    page = author.opens(f"/projects/{accession}/")
    expect(page.get_by_text("Please add the database.")).to_be_visible()
    page.get_by_role("link", name="Ask a curator").click()
    page.get_by_role("textbox", name="Comment", exact=True).fill("Our licence forbids sharing the sequences.")
    press(page, "Send comment")
    thread = page.get_by_role("article").filter(has_text="Is the database missing?")
    thread.get_by_text("Answer", exact=True).click()
    thread.get_by_label("Your answer").fill("It is there now.")
    press(thread, "Send answer")
    expect(page.get_by_text("Your answer is sent.")).to_be_visible()

    review(curator, accession).get_by_role("link", name="Comment or waive").click()
    desk.get_by_label("Reason for the waiver").fill("The database is proprietary.")
    press(desk, "Waive this error")
    expect(desk.get_by_text("In force")).to_be_visible()
    submit(author, accession)

    review(curator, accession)
    expect(desk.get_by_role("row", name="File empty.fasta Added")).to_be_visible()
    expect(desk.get_by_text("It is there now.")).to_be_visible()
    press(desk, "Approve")
    expect(desk.locator(".state-approved")).to_be_visible()
    expect(
        author.opens(f"/projects/{accession}/").get_by_text("The database is proprietary.")
    ).to_be_visible()


def test_a_reviewer_link(author, accession, new_page, page_problems):
    page = author.opens(f"/projects/{accession}/release/")
    page.get_by_label("For whom").fill("The journal")
    press(page, "Make a reviewer link")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_role("button", name="Copy to the clipboard").click()
    expect(page.get_by_text("Copied")).to_be_visible()
    address = page.evaluate("navigator.clipboard.readText()")

    reviewer = new_page()
    reviewer.goto(address)
    expect(reviewer.get_by_role("heading", name="Liver proteome")).to_be_visible()
    with reviewer.expect_download() as download:
        reviewer.get_by_role("link", name="Download run.mzML").click()
    assert download.value.path().read_bytes() == contents().mzml

    press(page, "Revoke")
    expect(page.get_by_text("The link no longer works.")).to_be_visible()
    page_problems.allow("status of 404")
    assert reviewer.reload().status == 404
    reviewer.goto(address)
    expect(reviewer.get_by_text("This reviewer link does not work")).to_be_visible()


def test_a_timed_release(portal, author, curator, accession, new_page):
    assert curator.api.post(f"projects/{accession}/approve/").ok
    today = datetime.now(UTC).date()
    page = author.opens(f"/projects/{accession}/release/")
    page.get_by_label("Release date", exact=True).fill(str(today + timedelta(days=30)))
    page.get_by_label("Metadata release date").fill(str(today))
    press(page, "Save dates")
    expect(page.get_by_text("It becomes public by itself on")).to_be_visible()

    visitor = new_page()
    visitor.goto(f"{portal.url}/datasets/{accession}/")
    expect(visitor.get_by_role("heading", name="Liver proteome")).to_be_visible()
    expect(visitor.get_by_text("run.mzML")).to_have_count(0)

    portal.python(LET_THE_DAY_COME.format(accession=accession))
    wait_for((portal.data / "archive/v1" / accession).exists)

    visitor.reload()
    expect(visitor.get_by_role("link", name="Download run.mzML")).to_be_visible()


def test_a_second_version(portal, author, curator, accession, new_page):
    assert curator.api.post(f"projects/{accession}/approve/").ok
    page = author.opens(f"/projects/{accession}/release/")
    press(page, "Release it today")
    page.get_by_label("What needs correcting").fill("The organ was wrong.")
    press(page, "Start a correction")
    expect(page.get_by_text("You are preparing a new version.")).to_be_visible()
    assert author.api.patch(f"projects/{accession}/", json={"title": "Kidney proteome"}).ok
    submit(author, accession)

    visitor, landing = new_page(), f"{portal.url}/datasets/{accession}/"
    visitor.goto(landing)
    expect(visitor.get_by_role("heading", name="Liver proteome")).to_be_visible()
    desk = review(curator, accession)
    expect(desk.locator("ins")).to_have_text("Kidney proteome")
    press(desk, "Approve")
    wait_for((portal.data / "archive/v2" / accession).exists)

    visitor.reload()
    expect(visitor.get_by_role("heading", name="Kidney proteome")).to_be_visible()
    visitor.goto(f"{landing}v1/")
    expect(visitor.get_by_role("heading", name="Liver proteome")).to_be_visible()
    expect(visitor.get_by_role("link", name="Download run.mzML")).to_be_visible()
