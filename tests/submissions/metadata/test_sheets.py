import io
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from xlsxwriter import Workbook

from submissions.services import sheets
from submissions.services.studies import study_of
from tests.support.projects import api_url, pages_as
from tests.validators.standards.support import LEVEL_1_ROW, table
from validators.sheets import isolation, sidecar
from validators.sheets.importing import read_sheet


@pytest.fixture
def in_process(monkeypatch):
    """Saves starting a reader, in the tests that are not about it."""
    monkeypatch.setattr(sheets, "read_sheet_isolated", read_sheet)


@pytest.fixture
def send(api, project):
    def send_sheet(content, name="sheet.csv", **options):
        body = {"file": SimpleUploadedFile(name, content), **options}
        return api.post(api_url(project, "sheets/"), body, format="multipart")

    return send_sheet


def test_a_downloaded_workbook_imports_without_a_change(api, ready_project, send):
    download = api.get(api_url(ready_project, "sheets/metadata.xlsx/"), HTTP_ACCEPT=sheets.XLSX_TYPE)
    assert "MSP000001-metadata.xlsx" in download["Content-Disposition"]

    imported = send(download.getvalue(), "metadata.xlsx").json()

    assert (imported["format"], imported["findings"], imported["changes"]) == ("iondock-sheet", [], [])
    assert b"liver 1,Mus musculus" in api.get(api_url(ready_project, "sheets/samples.csv/")).getvalue()
    assert api.get(api_url(ready_project, "sheets/other.csv/")).status_code == 404


def test_a_dry_run_tells_what_the_import_then_does(in_process, ready_project, send):
    content = b"Sample name;Species;Tissue\nLiver 1;;liver\nliver 2;rat;\n"
    preview = send(content, dry_run=True).json()
    assert ready_project.samples.count() == 1

    assert (
        send(content + b"liver 3;;\n", fingerprint=preview["fingerprint"]).json()["code"] == "stale_preview"
    )
    assert send(content, fingerprint=preview["fingerprint"]).json()["changes"] == preview["changes"]

    first, second = ready_project.samples.all()
    assert first.field_values() == {"name": "liver 1", "species": "Mus musculus", "tissue": "liver"}
    assert (first.sources, second.species) == ({"tissue": "sheet.csv, row 2"}, "Rattus norvegicus")


def test_one_wrong_row_stops_the_whole_sheet(in_process, ready_project, send):
    before = study_of(ready_project)
    refused = send(b"File,Sample name\n,heart\nrun_.mzML,liver 2\n")

    assert refused.status_code == 400
    assert "Did you mean run.mzML?" in refused.json()["reasons"][0]["message"]
    assert study_of(ready_project) == before


def test_pools_moves_and_project_fields_are_stored(in_process, ready_project, send):
    send(b"File,Pool,Sample name,Label channel\nrun.mzML,plex,a,TMT126\nrun.mzML,plex,b,TMT127\n")
    send(b"Project field,Value\nRelease date,2031-02-03\nKeywords,liver\n")

    pool = ready_project.runs.get().experiment.sample
    ready_project.refresh_from_db()
    assert [str(member) for member in pool.pool_members.all()] == ["a TMT126", "b TMT127"]
    assert (ready_project.release_date.year, ready_project.attributes) == (2031, {"keywords": "liver"})


def test_manifests_and_sdrf_are_imported(in_process, project, add_files, send):
    add_files(LEVEL_1_ROW["Filename"], "b.mzML")
    sdrf = b"source name\tcharacteristics[organism]\tassay name\tcomment[data file]\nrat 1\trat\tr\tb.mzML\n"

    assert [send(sheet).json()["format"] for sheet in (table(LEVEL_1_ROW), sdrf)] == ["htan-manifest", "sdrf"]
    assert project.files.last().attributes["htan_file_id"] == "HTA4_7_2001"
    assert project.files.first().runs.get().experiment.sample.species == "Rattus norvegicus"


def test_an_sdrf_source_with_several_replicate_numbers_gets_none(in_process, project, add_files, send):
    add_files("a.mzML", "b.mzML")
    header = "source name\tcharacteristics[biological replicate]\tassay name\tcomment[data file]\n"

    findings = send(f"{header}s\t1\ta\ta.mzML\ns\t2\tb\tb.mzML\n".encode()).json()["findings"]

    assert [finding["code"] for finding in findings] == ["sheet.several-replicates"]
    assert project.samples.get().attributes == {}


def test_an_uploaded_sheet_with_contact_details_is_warned_of(in_process, api, project, add_files, send):
    content = b"Project field,Value\nSubmitter e-mail,private@example.org\n"
    assert send(content, dry_run=True).json()["findings"] == []

    add_files(**{"project.csv": content})

    report = api.get(api_url(project, "report/"))
    assert "sheet.contact-details" in {finding["code"] for finding in report.json()["findings"]}
    assert b"private@" not in report.content


def test_queries_do_not_grow_with_each_row(in_process, project, send, django_assert_max_num_queries):
    rows = "".join(f"s{n},r{n},Q Exactive\n" for n in range(300))
    with django_assert_max_num_queries(60):
        assert send(f"Sample name,Run name,Instrument\n{rows}".encode()).status_code == 200

    assert len(set(project.runs.values_list("accession"))) == 300


def test_the_page_previews_and_then_imports(in_process, owner, ready_project):
    def post(**fields):
        sheet = SimpleUploadedFile("s.csv", b"Sample name,Species\nliver 1,<b>rat</b>\n")
        address = f"{ready_project.get_absolute_url()}sheets/"
        return pages_as(owner).post(address, {"file": sheet, **fields}, HTTP_HX_REQUEST="true")

    preview = post()
    assert "<del>Mus musculus</del> &lt;b&gt;rat" in preview.text
    assert "changed since this preview" in post(fingerprint="outdated").text
    assert ready_project.samples.get().species == "Mus musculus"

    assert "HX-Redirect" in post(fingerprint=preview.context["fingerprint"])
    assert ready_project.samples.get().species == "<b>rat</b>"


@pytest.mark.parametrize(
    "content", [b"", b"\x00\x01\x02" * 50, b"PK\x03\x04xl/cut", b"colour,shape\nred,round\n"]
)
def test_what_is_no_sheet_is_refused_with_a_reason(in_process, send, content):
    refused = send(content).json()

    assert (refused["code"], refused["reasons"][0]["severity"]) == ("faulty_sheet", "error")


def test_sheets_are_limited_in_size_and_text(in_process, send, settings, monkeypatch):
    content = b"Sample name,Species\n" + b"liver,rat\n" * 20
    monkeypatch.setattr(sidecar, "MAX_CHARACTERS", 100)
    assert send(content).json()["reasons"][0]["code"] == "limit.manifest-text"

    settings.MAX_SHEET_BYTES = 100
    assert send(content).status_code == 413


def repeating_workbook():
    """Some 20 kB, whose cells all hold one long text: gigabytes, once each has its own copy."""
    out = io.BytesIO()
    with Workbook(out, {"in_memory": True}) as workbook:
        tab = workbook.add_worksheet()
        tab.write_row(0, 0, ["Sample name", "Species"])
        tab.write_column(1, 0, ["long"] * 3000)
    swollen = io.BytesIO()
    with zipfile.ZipFile(out) as plain, zipfile.ZipFile(swollen, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in plain.namelist():
            archive.writestr(name, plain.read(name).replace(b">long<", b">" + b"x" * 1_000_000 + b"<"))
    return swollen.getvalue()


def test_a_workbook_that_swells_costs_only_its_reader(project, send, monkeypatch):
    monkeypatch.setattr(isolation, "MAX_MEMORY_BYTES", 400_000_000)

    refused = send(repeating_workbook(), "small.xlsx")

    assert (refused.status_code, refused.json()["reasons"][0]["code"]) == (400, "sheet.not-read")
