"""A data folder of each release still opens, and all that is in it still works."""

import hashlib
import json
import tarfile

import pytest

from tests.portal.depositing import accepted_file, send
from tests.releases.keep import KEPT, NOTES
from tests.support.portal import Account, Portal
from tests.support.services import wait_for
from tests.support.tus import TUS


@pytest.fixture(scope="module", params=sorted(KEPT.iterdir()), ids=lambda path: path.name)
def opened(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(request.param) as kept:
        kept.extractall(folder, filter="data")
    with Portal(folder, embedded=True) as portal:
        yield portal, json.loads((folder / NOTES).read_text())


def test_each_published_version_is_served_as_it_was(opened):
    portal, notes = opened
    visitor, accession = portal.api(), notes["public"]
    for number, checksums in notes["versions"].items():
        files = visitor.get(f"projects/{accession}/files/", params={"version": number}).json()["results"]
        fetched = {file["path"]: visitor.get(f"files/{file['id']}/download/").content for file in files}
        assert {path: hashlib.sha256(content).hexdigest() for path, content in fetched.items()} == checksums
        assert visitor.get(f"files/{files[0]['id']}/spectra/0/").json()["mzs"]
        assert visitor.get(f"files/{files[0]['id']}/qc/").ok
        assert visitor.get(f"/datasets/{accession}/v{number}/").ok
    assert accession in visitor.get("/datasets/", params={"q": "liver"}).text
    assert visitor.get(f"projects/{notes['draft']}/").status_code == 404


def test_the_token_resumes_the_upload_and_the_draft_is_judged(opened):
    portal, notes = opened
    api, upload = portal.api(Account(**notes["account"])), notes["upload"]
    assert int(api.head(upload["url"], headers=TUS).headers["Upload-Offset"]) == upload["sent"]

    send(api, upload["url"], upload["text"][upload["sent"] :].encode(), upload["sent"])

    file = accepted_file(api, notes["draft"], upload["path"])
    assert api.get(f"files/{file['id']}/download/").text == upload["text"]
    [link] = wait_for(lambda: api.get(f"projects/{notes['draft']}/report/").json()["links"])
    assert link["resolved"] == link["references"] > 0


def test_the_audit_finds_it_whole(opened):
    assert "All are intact" in opened[0].run("audit").stdout
