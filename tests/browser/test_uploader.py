"""The uploader in Chromium, against a real portal."""

import hashlib
import os
import random

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.browser import sign_in
from tests.support.services import wait_for

FIRST_CHUNK = 4 << 20
LARGE = random.Random(1).randbytes(FIRST_CHUNK + 100_000)
UPLOAD_URLS = "**/api/v1/uploads/*/"


class Workbench:
    """One person's project, their browser, and a folder on their computer."""

    def __init__(self, portal, account, context, folder):
        self.api, self.context, self.folder = portal.api(account), context, folder
        self.accession = self.api.post("projects/", json={"title": "Uploads"}).json()["accession"]
        self.url = f"{portal.url}/projects/{self.accession}/"
        self.open_tab()

    def open_tab(self):
        self.page = self.context.new_page()
        self.offsets_sent = []
        self.page.on("request", self._note_offset)
        self.page.goto(self.url)
        self.uploader = self.page.locator("#uploader")
        self.rows = self.uploader.get_by_role("list", name="Uploads").get_by_role("listitem")

    def reopen(self):
        self.context.set_offline(True)  # or a retry could slip past the routes of the closing tab
        self.page.goto("about:blank")
        self.page.close()
        self.context.set_offline(False)
        self.open_tab()

    def write(self, path, content):
        (self.folder / path).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / path).write_bytes(content)
        return self.folder / path

    def choose(self, *paths):
        self.uploader.get_by_label("Files to upload").set_input_files(paths)

    def drop(self, *paths):
        """As the operating system does it, so that folders can be walked."""
        devtools = self.context.new_cdp_session(self.page)
        data = {"items": [], "files": [str(path) for path in paths], "dragOperationsMask": 1}
        for step in ("dragEnter", "dragOver", "drop"):
            devtools.send("Input.dispatchDragEvent", {"type": step, "x": 300, "y": 300, "data": data})

    def press(self, name):
        self.uploader.get_by_role("button", name=name, exact=True).click()

    def break_after_first_chunk(self):
        def answer(route):
            route.abort() if int(route.request.headers.get("upload-offset", 0)) else route.continue_()

        self.page.route(UPLOAD_URLS, answer)

    def interrupt(self, *paths):
        self.break_after_first_chunk()
        self.drop(*paths)
        self.shows("Trying again")

    def shows(self, text):
        expect(self.uploader).to_contain_text(text, use_inner_text=True)

    def files(self):
        return self.api.get(f"projects/{self.accession}/files/").json()["results"]

    def assert_holds(self, contents):
        wait_for(lambda: all(file["sha256"] for file in self.files()))
        stored = {part["path"]: part["sha256"] for file in self.files() for part in file["parts"]}
        assert stored == {path: hashlib.sha256(content).hexdigest() for path, content in contents.items()}

    def _note_offset(self, request):
        if request.method == "PATCH":
            self.offsets_sent.append(int(request.headers["upload-offset"]))


@pytest.fixture(scope="module")
def account(portal):
    return portal.add_user("uploader@example.org")


@pytest.fixture(scope="module")
def signed_in(browser, portal, account):
    with browser.new_context() as context:
        sign_in(context.new_page(), portal, account)
        return context.storage_state()


@pytest.fixture
def bench(portal, account, signed_in, new_page, page_problems, tmp_path):
    page_problems.allow("ERR_FAILED|ERR_INTERNET_DISCONNECTED")
    bench = Workbench(portal, account, new_page(storage_state=signed_in).context, tmp_path)
    with bench.api:
        yield bench


def test_a_dropped_folder_arrives_without_its_litter(bench):
    wanted = {"day 1/a.d/AcqData/x.bin": b"x", "day 1/a.d/empty": b"", "day 1/<b>样本.txt": b"notes"}
    for path, content in {**wanted, "day 1/.DS_Store": b"", "day 1/a.d/Thumbs.db": b""}.items():
        bench.write(path, content)

    bench.drop(bench.folder / "day 1")

    bench.shows("Uploaded 2 files")
    bench.shows("System files left out")
    expect(bench.rows).to_have_count(0)
    expect(bench.page.get_by_role("link", name="day 1/<b>样本.txt").first).to_be_visible()
    bench.assert_holds(wanted)


def test_the_keyboard_is_enough(bench):
    bench.break_after_first_chunk()
    choose = bench.uploader.get_by_role("button", name="Choose files")
    with bench.page.expect_file_chooser() as chooser:
        choose.press("Enter")
    chooser.value.set_files(bench.write("a.bin", LARGE))
    bench.shows("Trying again")

    bench.uploader.get_by_role("button", name="Pause: a.bin").press("Enter")
    expect(bench.uploader.get_by_role("button", name="Resume: a.bin")).to_be_focused()
    assert Axe().run(bench.page, context="#uploader").response["violations"] == []
    bench.page.unroute(UPLOAD_URLS)
    bench.page.keyboard.press("Enter")

    bench.shows("Uploaded a.bin")
    expect(choose).to_be_focused()
    assert bench.offsets_sent.count(0) == 1
    bench.assert_holds({"a.bin": LARGE})


def test_an_upload_outlasts_a_broken_connection_and_a_click_on_a_link(bench):
    bench.interrupt(bench.write("a.bin", LARGE))
    with bench.context.expect_page():
        bench.page.get_by_role("link", name="Release").click()

    bench.page.unroute(UPLOAD_URLS)

    bench.shows("Uploaded a.bin")
    bench.assert_holds({"a.bin": LARGE})


def test_after_a_closed_tab_the_file_is_named_and_resumes_even_without_its_folder(bench):
    path = bench.write("day 1/a.bin", LARGE)
    bench.interrupt(path.parent)

    bench.reopen()
    bench.shows("day 1/a.bin 4.2 MB of 4.3 MB")
    bench.choose(path)

    bench.shows("Uploaded day 1/a.bin")
    expect(bench.uploader.get_by_text("did not finish")).to_be_hidden()
    assert bench.offsets_sent == [FIRST_CHUNK]
    bench.assert_holds({"day 1/a.bin": LARGE})


@pytest.mark.parametrize("path", ["a.bin", "a.d/a.bin"])
def test_a_changed_file_starts_afresh_though_its_size_and_date_are_the_same(bench, path):
    file, dropped = bench.write(path, LARGE), bench.folder / path.partition("/")[0]
    bench.interrupt(dropped)
    bench.reopen()
    before = file.stat()
    file.write_bytes(LARGE[::-1])
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))

    bench.drop(dropped)

    bench.shows("Uploaded")
    bench.assert_holds({path: LARGE[::-1]})


def test_a_vendor_folder_is_one_item_that_resumes_and_is_cancelled_as_one(bench):
    contents = {"a.d/analysis.tdf_bin": LARGE, "a.d/analysis.tdf": b"index"}
    for path, content in contents.items():
        bench.write(path, content)
    bench.interrupt(bench.folder / "a.d")
    expect(bench.rows).to_contain_text(["2 parts"])

    bench.press("Cancel: a.d")
    expect(bench.rows).to_have_count(0)
    assert bench.files() == []

    bench.interrupt(bench.folder / "a.d")
    bench.reopen()
    bench.uploader.get_by_label("Folder to upload").set_input_files(bench.folder / "a.d")
    bench.shows("Uploaded a.d")
    assert bench.offsets_sent == [FIRST_CHUNK, 0]
    bench.assert_holds(contents)


def test_it_asks_before_replacing(bench):
    bench.choose(bench.write("a.txt", b"first"))
    bench.shows("Uploaded a.txt")
    changed, new = bench.write("a.txt", b"second"), bench.write("b.txt", b"new")

    bench.choose(changed, new)
    bench.press("Upload only the others")
    bench.shows("Uploaded b.txt")
    bench.assert_holds({"a.txt": b"first", "b.txt": b"new"})

    bench.choose(changed)
    bench.press("Replace")
    bench.shows("Uploaded a.txt")
    bench.assert_holds({"a.txt": b"second", "b.txt": b"new"})


def test_a_refused_file_says_why_and_holds_up_no_other(bench, page_problems):
    page_problems.allow("status of 409")
    bench.choose(bench.write("a.txt", b"first"))
    bench.shows("Uploaded a.txt")

    bench.choose(
        *(bench.write(path, b"x") for path in ("other/A.TXT", "b\u202e.txt", "c.txt", "other/c.txt"))
    )

    bench.shows("Uploaded c.txt")
    expect(bench.rows).to_contain_text(["counts as the same file", "U+202E", "has the same name"])
    bench.assert_holds({"a.txt": b"first", "c.txt": b"x"})


def test_a_proxy_that_takes_only_small_bodies_is_got_past(bench, page_problems):
    page_problems.allow("status of 413")
    refusals = []

    def refuse_the_first(route):
        is_first = route.request.method == "PATCH" and not refusals
        refusals.append(route.fulfill(status=413, body="Too large")) if is_first else route.continue_()

    bench.page.route(UPLOAD_URLS, refuse_the_first)
    bench.choose(bench.write("a.bin", LARGE))

    bench.shows("Uploaded a.bin")
    assert bench.offsets_sent[:4] == [0, 0, 1 << 20, 2 << 20]


def test_thousands_wait_as_a_few_rows_and_are_named_on_return(bench):
    for number in range(2000):
        bench.write(f"many/{number}.txt", b"x")
    bench.page.route(UPLOAD_URLS, lambda route: route.abort())

    bench.drop(bench.folder / "many")
    bench.shows("and 1,994 more")
    expect(bench.rows).to_contain_text(["Trying again"] * 3 + ["Waiting"] * 3)

    bench.reopen()
    bench.shows("Not yet begun (1,997): many/3.txt")
    bench.press("Discard: many/0.txt")
    expect(bench.uploader.get_by_role("button", name="Discard")).to_have_count(2)
    assert len(bench.files()) == 2
