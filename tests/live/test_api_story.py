"""From a token to a public download over the API, against real web and worker processes."""

import hashlib
import re
import subprocess
import sys
from pathlib import Path

from tusclient.client import TusClient

from tests.support.projects import contents
from tests.support.services import wait_for
from tests.support.shared import needs_shared
from tests.support.story import DATASET, SPECTRA

API_PAGE = Path(__file__).resolve().parents[2] / "docs/api.md"


def upload_with_a_break(portal, account, accession, path):
    client = TusClient(f"{portal.url}/api/v1/uploads/", headers={"Authorization": f"Token {account.token}"})
    with path.open("rb") as stream:
        metadata = {"project": accession, "filename": path.name}
        broken = client.uploader(file_stream=stream, metadata=metadata, chunk_size=50_000)
        broken.upload(stop_at=50_000)
        resumed = client.uploader(
            file_stream=stream, url=broken.url, chunk_size=200_000, upload_checksum=True
        )
        assert resumed.offset == 50_000
        resumed.upload()


@needs_shared
def test_a_dataset_goes_from_a_script_to_the_public(portal):
    account = portal.add_user("script@example.org")
    api, visitor = portal.api(account), portal.api()
    curator = portal.api(portal.add_user("script-curator@example.org", curator=True))
    accession = api.post("projects/", json={"title": "Reference", "description": "Bovine."}).json()[
        "accession"
    ]
    project = f"projects/{accession}/"

    for path in DATASET.iterdir():
        upload_with_a_break(portal, account, accession, path)
    wait_for(lambda: api.get(f"{project}report/").json()["verdict"] != "pending")
    files = {file["path"]: file for file in api.get(f"{project}files/").json()["results"]}
    assert {file["status"] for file in files.values()} == {"accepted"}
    assert api.post(f"{project}submit/").status_code == 409

    sample = api.post(f"{project}samples/", json={"name": "mixture", "species": "Bos taurus"}).json()
    experiment = api.post(
        f"{project}experiments/", json={"sample": sample["accession"], "title": "DDA"}
    ).json()
    run = {"experiment": experiment["accession"], "name": "run 1", "files": [files[SPECTRA.name]["id"]]}
    assert api.post(f"{project}runs/", json=run).status_code == 201
    assert api.post(f"{project}submit/").json()["state"] == "submitted"
    assert curator.post(f"{project}approve/").json()["state"] == "approved"
    download = f"files/{files[SPECTRA.name]['id']}/download/"
    assert {visitor.get(route).status_code for route in (project, f"{project}report/", download)} == {404}
    assert curator.post(f"{project}publish/").json()["state"] == "public"

    [link] = visitor.get(f"{project}report/").json()["links"]
    assert (link["references"], link["resolved"]) == (106, 106)
    for path in DATASET.iterdir():
        fetched = visitor.get(f"files/{files[path.name]['id']}/download/").content
        assert fetched == path.read_bytes()
        assert hashlib.sha256(fetched).hexdigest() == files[path.name]["sha256"]
    part = visitor.get(download, headers={"Range": "bytes=100-199"})
    assert (part.status_code, part.content) == (206, SPECTRA.read_bytes()[100:200])


def test_the_script_in_the_docs_submits_a_project(portal, tmp_path):
    script = re.search(r"```python\n(.*?)```", API_PAGE.read_text(), re.DOTALL)[1]
    (tmp_path / "run.mzML").write_bytes(contents().mzml)
    (tmp_path / "run.mzid").write_bytes(contents().mzid)
    environment = {"IONDOCK_URL": portal.url, "IONDOCK_TOKEN": portal.add_user("docs@example.org").token}

    done = subprocess.run(
        [sys.executable, "-c", script, "run.mzML", "run.mzid"],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
    )

    assert done.returncode == 0, done.stderr
    assert re.search(r"MSP\d+ is submitted", done.stdout)
