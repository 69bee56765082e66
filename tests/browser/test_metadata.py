"""Describing projects in Chromium, against real web and worker processes."""

import re

import pytest
from playwright.sync_api import expect

from tests.portal import depositing
from tests.support.browser import sign_in
from tests.support.projects import contents
from tests.validators.standards.support import LEVEL_1_ROW, table
from validators.standards.registry import STANDARDS
from validators.synthetic.gcms import gc_run, write_andi

PASTE = """(text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}"""
ANSWERS = {"e-mail": "submitter@example.org", "date": "2040-01-01"}


@pytest.fixture(scope="module")
def account(portal):
    return portal.add_user("describer@example.org", name="Describer")


@pytest.fixture
def page(portal, account, new_page):
    page = new_page()
    sign_in(page, portal, account)
    return page


def files_for(standard, folder):
    run, found = {"run.mzML": contents().mzml}, contents()
    if standard == "gcms":
        raw = write_andi(folder / "raw.cdf", gc_run([(12.5, 147)])).read_bytes()
        return {
            "leaf_1_a.cdf": raw,
            "leaf_1_a.txt": b"Name\tRet_Time\tPeak_Ion\tValue\nMalate\t12.5\t147\t1\n",
        }
    return {
        "proteomexchange": run | {"run.mzid": found.mzid},
        "hipc": {
            "ES1.mzML": found.mzml,
            "db.fasta": b">sp|P02768|ALBU_HUMAN Albumin\nMKWVTFK\n",
            "proteins.csv": b"Protein,Intensity\nP02768,10\n",
            "protocol.txt": b"Measured as the manual says.\n",
        },
    }.get(standard, run)


def import_manifest(page):
    page.get_by_role("link", name="Use a spreadsheet").click()
    page.wait_for_load_state()
    manifest = table({**LEVEL_1_ROW, "Filename": "run.mzML", "Mass Range Low Value": "300"})
    page.get_by_label("Sheet to import").set_input_files(
        {"name": "l1.csv", "mimeType": "text/csv", "buffer": manifest}
    )
    expect(page.get_by_text("HTA4_7_2001")).to_be_visible()
    page.get_by_role("button", name="Import these changes").click()
    expect(page.get_by_text("l1.csv is imported")).to_be_visible()


def fill_what_is_needed(page):
    """Goes by the marks on the form, as a person would."""
    page.get_by_role("button", name="Save").wait_for()
    for field in page.locator(".mb-3:has(.need-required)").all():
        box, label = field.locator(".form-control, .form-select"), field.locator(".form-label").inner_text()
        if box.count() and not box.input_value():
            if "form-select" in box.get_attribute("class"):
                box.select_option(index=1)
            elif field.locator(".need").count() == 1:
                box.fill(next((text for word, text in ANSWERS.items() if word in label), "Example"))
    page.get_by_role("button", name="Save").click()


@pytest.mark.parametrize("standard", STANDARDS)
def test_a_project_is_taken_to_acceptance(portal, account, page, tmp_path, standard):
    api = portal.api(account)
    details = {"title": standard, "description": "Fed and fasted.", "standards": [standard]}
    accession = api.post("projects/", json=details).json()["accession"]
    overview = f"{portal.url}/projects/{accession}/"
    page.goto(overview)
    files = files_for(standard, tmp_path)
    chosen = [
        {"name": name, "mimeType": "application/octet-stream", "buffer": data} for name, data in files.items()
    ]
    page.locator("input[type=file]:not([webkitdirectory])").set_input_files(chosen)
    expect(page.locator("#project-files .status-accepted")).to_have_count(len(files))

    page.get_by_role("link", name="See the suggestion").click()
    page.wait_for_load_state()
    if standard != "proteomexchange":  # whose result names the species
        page.get_by_role("combobox", name="Species").fill("mouse")
        page.get_by_role("option", name="Mus musculus").click()
    page.get_by_role("button", name="Fill this in").click()
    if standard == "htan":
        import_manifest(page)
    for _form in ("details", "method"):
        page.wait_for_url(overview)
        if page.locator("#next-step").inner_text() == "Fill in what is missing":
            page.locator("#next-step").click()
            fill_what_is_needed(page)
            page.goto(overview)

    page.get_by_role("link", name="Submit for review").click()
    if standard == "proteomexchange":
        page.get_by_label("human samples").check()
    page.get_by_role("button", name="Submit for review").click()
    expect(page.get_by_text("A curator will review it")).to_be_visible()
    report = api.get(f"projects/{accession}/report/").json()
    assert (report["verdict"], list(report["standards"])) == ("accepted", [standard])


def test_the_grid_pastes_fills_saves_and_notices_a_colleague(portal, account, page):
    api = portal.api(account)
    accession = depositing.new_project(api)
    samples = f"projects/{accession}/tables/samples/"
    page.on("dialog", lambda question: question.accept())
    page.goto(f"{portal.url}/projects/{accession}/grid/")
    status, keys = page.locator("#grid-status"), page.keyboard

    def cell(row, column):
        return page.locator(".tabulator-row").nth(row).locator(f"[tabulator-field=c{column}]")

    def stored(key):
        expect(status).not_to_have_text("Saving…")
        return [row["cells"].get(key) for row in api.get(samples).json()["rows"]]

    cell(0, 0).click()
    page.evaluate(PASTE, 'Sample name\tBiological replicate\r\n007\t1\r\n"<b>""b""</b>"\tsecond\r\nc\t3\r\n')
    expect(status).to_have_text("Cells not saved: 1")
    assert stored("name") == ["007", '<b>"b"</b>', "c"]
    expect(cell(1, 0)).to_have_text('<b>"b"</b>')
    expect(cell(0, 1)).to_have_class(re.compile("is-needed"))
    page.get_by_role("button", name="Next problem").click()
    expect(page.locator("#grid-note")).to_contain_text("Give a whole number")
    keys.type("2\n")
    assert stored("biological_replicate") == ["1", "2", "3"]

    cell(0, 1).click()
    keys.type("mouse")
    expect(page.get_by_role("option").first).to_contain_text("Mus musculus")
    for key in ("ArrowDown", "Enter", "Shift+ArrowDown", "Shift+ArrowDown", "Control+d"):
        keys.press(key)
    assert stored("species") == ["Mus musculus"] * 3
    keys.press("Control+z")
    assert stored("species") == ["Mus musculus", None, None]

    first = api.get(samples).json()["rows"][0]["id"]
    api.post(samples, json={"rows": [{"id": first, "cells": {"species": "Bos taurus"}}]})
    cell(0, 1).click()
    keys.type("Danio rerio")
    keys.press("Tab")
    expect(cell(0, 1)).to_have_attribute("title", re.compile("Someone else .*Bos taurus.*Danio rerio"))
    assert stored("species")[0] == cell(0, 1).inner_text() == "Bos taurus"

    cell(0, 0).click()
    page.evaluate(PASTE, "c\trat\nd\tmouse\n")
    expect(page.locator(".tabulator-row")).to_have_count(5)
    assert stored("species")[:3] == ["Bos taurus", None, "Rattus norvegicus"]

    cell(2, 0).click()
    page.get_by_role("button", name="Delete rows").click()
    expect(page.locator(".tabulator-row")).to_have_count(4)
    assert stored("name") == ["007", '<b>"b"</b>', "d"]
