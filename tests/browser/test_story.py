"""From sign-up to download, in Chromium, against real web and worker processes."""

import re
import uuid

from playwright.sync_api import expect

from tests.support.browser import sign_in
from tests.support.services import wait_for
from tests.support.shared import needs_shared
from tests.support.story import DATASET, SPECTRA

TITLE = "Bovine reference proteins by TripleTOF"


def sign_up(page, portal):
    page.goto(portal.url)
    page.get_by_role("link", name="Deposit data").click()
    page.get_by_label("Email").fill(f"researcher-{uuid.uuid4().hex[:8]}@example.org")
    page.get_by_label("Name").fill("Researcher")
    password = uuid.uuid4().hex
    for box in page.locator("input[type=password]").all():
        box.fill(password)
    page.get_by_role("main").get_by_role("button", name="Create account").click()


def choose_files(page):
    page.wait_for_load_state()
    page.locator("input[type=file]:not([webkitdirectory])").set_input_files(sorted(DATASET.iterdir()))


def upload_part_way(page):
    """The first 100 kB of each file get through, and then the connection hangs."""
    cut = []

    def pass_a_little(route):
        if route.request.method != "PATCH":
            route.continue_()
        elif route.request.url not in cut:
            known = page.request.head(route.request.url, headers={"Tus-Resumable": "1.0.0"})
            length = int(known.headers["upload-length"])
            content = next(path for path in DATASET.iterdir() if path.stat().st_size == length).read_bytes()
            headers = {k: v for k, v in route.request.headers.items() if k != "upload-checksum"}
            assert route.fetch(post_data=content[: min(100_000, length // 2)], headers=headers).status == 204
            cut.append(route.request.url)

    page.route("**/api/v1/uploads/*/", pass_a_little)
    choose_files(page)
    wait_for(lambda: page.wait_for_timeout(50) or len(cut) == 3)


@needs_shared
def test_a_dataset_goes_from_the_browser_to_the_public(portal, new_page, page_problems):
    page = new_page()
    sign_up(page, portal)
    page.get_by_role("link", name="New project").click()
    page.get_by_label("Title", exact=True).fill(TITLE)
    page.get_by_label("Description", exact=True).fill("A reference mixture, searched with MS-GF+.")
    page.get_by_role("button", name="Create project").click()
    address, accession = page.url, page.locator(".accession").first.inner_text()

    upload_part_way(page)
    browser_of_researcher = page.context
    page.close()
    page, offsets = browser_of_researcher.new_page(), []
    page.on("request", lambda sent: sent.method == "PATCH" and offsets.append(sent.headers["upload-offset"]))
    page.goto(address)
    choose_files(page)
    expect(page.locator("#project-files .status-accepted")).to_have_count(3)
    assert sorted(map(int, offsets)) == [31_160, 100_000, 100_000]
    expect(page.get_by_text("106 of 106 identified spectra found")).to_be_visible()

    page.get_by_role("link", name="Describe a sample").click()
    page.get_by_label("Sample name").fill("Reference mixture")
    page.get_by_label("Species").fill("Bos taurus")
    expect(page.get_by_label(SPECTRA.name)).to_be_checked()
    page.get_by_role("button", name="Save").click()
    page.get_by_role("link", name="Submit for review").click()
    expect(page.get_by_label("CC0")).to_be_checked()
    page.get_by_role("button", name="Submit for review").click()
    expect(page.get_by_text("A curator will review it")).to_be_visible()

    visitor = new_page()
    page_problems.allow("status of 404")
    assert visitor.goto(f"{portal.url}/datasets/{accession}/").status == 404

    curator = new_page()
    sign_in(curator, portal, portal.add_user(f"curator-{accession}@example.org", curator=True))
    curator.get_by_role("link", name="Review queue").click()
    curator.get_by_role("link", name=accession).click()
    expect(curator.get_by_text("106 of 106 identified spectra found")).to_be_visible()
    curator.get_by_role("button", name="Approve").click()
    curator.get_by_role("button", name=re.compile("^Publish")).click()
    expect(curator.locator(".state-public")).to_be_visible()

    visitor.goto(portal.url)
    visitor.get_by_role("searchbox").fill("bovine tripletof")
    visitor.keyboard.press("Enter")
    visitor.get_by_role("link", name=TITLE).click()
    for path in DATASET.iterdir():
        with visitor.expect_download() as download:
            visitor.get_by_role("link", name=f"Download {path.name}").click()
        assert download.value.suggested_filename == path.name
        assert download.value.path().read_bytes() == path.read_bytes()
    [archived] = (portal.data / "archive/v1" / accession).glob(f"MSS*/MSX*/MSR*/{SPECTRA.name}")
    assert archived.read_bytes() == SPECTRA.read_bytes()
