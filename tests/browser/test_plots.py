"""Plots, the viewer and the offline report in Chromium."""

import subprocess

import pytest
from playwright.sync_api import expect

from tests.portal import depositing
from tests.support.browser import sign_in
from tests.support.portal import IONDOCK
from tests.support.runs import FAILED_RUN, write_study

MARKUP = "<img src=x onerror=alert(1)>"
SAMPLE = f"</script>{MARKUP}"


@pytest.fixture
def scans(tmp_path):
    return write_study(tmp_path / "study", samples=("fed", SAMPLE))


def plot(page, title):
    return page.get_by_role("figure", name=title)


def listed(figure):
    """The rows of its text alternative."""
    figure.get_by_text("Numbers").click()
    return figure.locator("tbody tr")


def pinch(page, box):
    touch = page.context.new_cdp_session(page)
    x, y = box["x"] + box["width"] / 2, box["y"] + 80
    for kind, reach in (("touchStart", 20), ("touchMove", 45), ("touchMove", 90)):
        fingers = [{"x": x - reach, "y": y}, {"x": x + reach, "y": y}]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def test_a_submitter_finds_the_failed_run_and_looks_at_spectra(portal, new_page, scans, tmp_path):
    account, page = portal.add_user("plotting@example.org"), new_page(has_touch=True)
    api = portal.api(account)
    accession = depositing.new_project(api)
    for name in (*scans, "search.mzid"):
        depositing.upload(api, accession, name, (tmp_path / "study" / name).read_bytes())
    sign_in(page, portal, account)

    page.goto(f"{portal.url}/projects/{accession}/")
    page.get_by_role("link", name="See the runs side by side").click()
    runs = page.locator(".run-table tbody a")
    expect(runs).to_have_text([FAILED_RUN, "liver_1.mzML", "liver_2.mzML"])
    page.get_by_role("button", name="Run", exact=True).click()
    expect(runs).to_have_text(list(scans))

    page.get_by_role("link", name="liver_1.mzML").click()
    tic, usi = plot(page, "Total ion chromatogram"), page.locator(".usi")
    surface, rows = tic.get_by_role("application"), listed(tic)
    expect(rows).to_have_count(6)
    for key in ("ArrowRight", "ArrowRight", "+", "+"):
        surface.press(key)
    expect(rows).to_have_count(2)
    surface.press("Enter")
    expect(usi).to_have_text("mzspec:USI000000:liver_1:scan:6")
    page.get_by_role("button", name="Next spectrum").click()
    expect(usi).to_contain_text("scan:7")

    tic.get_by_role("button", name="Show all").click()
    box = surface.bounding_box()
    page.mouse.move(box["x"] + 0.55 * box["width"], box["y"] + 80)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.99 * box["width"], box["y"] + 80)
    page.mouse.up()
    expect(rows).to_have_count(3)
    tic.get_by_role("button", name="Show all").click()
    pinch(page, surface.bounding_box())
    expect(rows).not_to_have_count(6)
    tic.get_by_role("button", name="Show all").click()
    surface.click(position={"x": box["width"] - 30, "y": 80})
    expect(usi).to_contain_text("scan:26")
    page.get_by_label("Scan").fill("12")
    page.get_by_label("Scan").press("Enter")
    expect(usi).to_contain_text("scan:12")

    page.go_back()
    page.get_by_role("link", name="search.mzid").click()
    scan = scans["liver_1.mzML"][1]
    page.get_by_role("button", name=scan.peptide).click()
    expect(usi).to_have_text(f"mzspec:USI000000:liver_1:scan:2:{scan.peptide}/{scan.charge}")
    expect(page.locator(".ladder .has-y")).to_have_count(len(scan.peptide) - 1)
    expect(page.locator(".plot-peak-label.tone-y").first).to_be_visible()


def test_the_offline_report_is_one_file_in_which_text_stays_text(page, scans, tmp_path):
    study, report = tmp_path / "study", tmp_path / "report.html"
    (study / f"{MARKUP}.mzML").write_bytes((study / "liver_1.mzML").read_bytes()[:9000])

    done = subprocess.run([IONDOCK, "validate", study, "--html", report], capture_output=True, check=False)

    assert done.returncode == 1, done.stderr
    page.goto(report.as_uri())
    expect(page.get_by_role("heading", level=1)).to_contain_text("Rejected")
    expect(page.locator(".topic-error").first).to_contain_text(f"{MARKUP}.mzML")
    expect(page.locator(".run-table tbody tr").first).to_contain_text("Few identifications")
    page.get_by_role("link", name=FAILED_RUN).click()
    expect(listed(plot(page, "Base peak chromatogram"))).to_have_count(2)
    page.locator("summary", has_text="proteins.csv").click()
    expect(listed(plot(page, "Missing values")).last).to_contain_text(SAMPLE)
    assert page.locator("img[src=x]").count() == 0
