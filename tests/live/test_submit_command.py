"""`iondock submit` and `iondock vocabulary`, against a real portal."""

import json

import pytest

from portal.cli import main
from portal.client import api as client
from portal.client import uploading
from tests.support.projects import contents
from validators.synthetic.spectra import tissue_section
from validators.synthetic.spectra_files import write_imzml


@pytest.fixture(scope="module")
def account(portal):
    return portal.add_user("scripter@example.org")


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "liver study"
    (folder / "raw").mkdir(parents=True)
    (folder / "raw/run.mzML").write_bytes(contents().mzml)
    (folder / ".DS_Store").write_bytes(b"litter")
    return folder


@pytest.fixture
def submit(portal, account, folder, tmp_path, monkeypatch, capsys):
    """Gives the exit status, the report and what was told on the way."""
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.setenv("IONDOCK_TOKEN", account.token)
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    def run(*options):
        status = main(["submit", str(folder), "--url", portal.url, "--json", *options])
        printed = capsys.readouterr()
        return status, printed.out and json.loads(printed.out), printed.err

    return run


@pytest.fixture
def chunks(monkeypatch):
    """The offset of every chunk that arrived. `chunks.fault(count)` may raise once it has."""

    class Chunks(list):
        def fault(self, count):
            pass

    sent, send = Chunks(), client.Api.send

    def watched(api, method, route, **options):
        response = send(api, method, route, **options)
        if "Upload-Offset" in options.get("headers", ()):
            sent.append(int(options["headers"]["Upload-Offset"]))
            sent.fault(len(sent))
        return response

    monkeypatch.setattr(client.Api, "send", watched)
    monkeypatch.setattr(client, "RETRY_DELAYS", (0,))
    for bound in ("MIN_CHUNK_BYTES", "MAX_CHUNK_BYTES"):
        monkeypatch.setattr(uploading, bound, 8000)
    return sent


def test_a_folder_is_sent_mended_and_handed_in(portal, account, folder, submit):
    write_imzml(folder / "section.imzML", tissue_section())
    (folder / "runs.csv").write_text("File,Sample name,Species\nrun.mzML,donor 1,human\n")
    before = sorted(folder.rglob("*"))

    status, first, _told = submit()
    assert (status, {finding["code"] for finding in first["findings"]}) == (1, {"metadata.missing"})
    assert [file["path"] for file in first["files"]] == ["raw/run.mzML", "section.imzML"]

    status, second, told = submit("--description", "Two sections.", "--species", "rat", "--submit")
    assert (status, second["project"], second["state"]) == (1, first["project"], "draft")
    assert "Files to upload: 0. There already: 2." in told
    assert "Imported" not in told

    status, last, _told = submit("--submit", "--human-data-confirmed")
    assert (status, last["state"]) == (0, "submitted")
    samples = portal.api(account).get(f"projects/{last['project']}/samples/").json()["results"]
    assert {one["name"]: one["species"] for one in samples} == {
        "donor 1": "Homo sapiens",
        "section": "Rattus norvegicus",
    }
    assert sorted(folder.rglob("*")) == before


def test_no_byte_is_sent_twice_after_a_lost_answer_or_an_interruption(submit, chunks):
    def fault(count):
        if count == 1:
            raise client.RequestFailed(0, {"message": "The answer was lost."})
        if count == 2:
            raise KeyboardInterrupt

    chunks.fault = fault
    assert submit()[0] == 130

    assert submit("--description", "One run.", "--species", "rat")[0] == 0
    assert chunks == list(range(0, len(contents().mzml), 8000))


def test_a_file_that_changed_meanwhile_starts_afresh(folder, submit, chunks):
    def fault(count):
        if count == 1:
            raise KeyboardInterrupt

    chunks.fault = fault
    submit()
    (folder / "raw/run.mzML").write_bytes(contents(seed=2).mzml)

    assert submit()[1]["files"][0]["size"] == len(contents(seed=2).mzml)
    assert chunks[:2] == [0, 0]


def test_bad_data_is_not_uploaded(folder, submit):
    (folder / "cut.mzML").write_bytes(contents().mzml[:3000])

    status, report, told = submit()

    assert (status, "project" in report) == (1, False)
    assert "Nothing was uploaded" in told


@pytest.mark.parametrize(
    ("options", "says"),
    [
        (["--token", "wrong"], "token"),
        (["--project", "MSP999999"], "no project MSP999999"),
        (["--url", "portal"], "--url takes"),
        (["--standard", "none"], "no standard"),
    ],
)
def test_a_wrong_call_says_what_is_wrong(submit, options, says):
    status, _report, told = submit(*options)

    assert status == 2
    assert says in told


def test_a_loaded_ontology_is_offered_at_once(portal, tmp_path):
    ontology = tmp_path / "made-up.obo"
    ontology.write_text("[Term]\nid: MADEUP:0000001\nname: imaginary gland\n")

    portal.run("vocabulary", "tissue", ontology)

    found = portal.api().get("terms/?vocabulary=tissue&q=imaginary").json()["results"]
    assert found == [{"id": "MADEUP:0000001", "name": "imaginary gland"}]
