"""The least that a script does with a live portal."""

from tests.support.services import wait_for
from tests.support.tus import chunk_headers, creation_headers

# What `publish` needs, in which one curator does everything.
ONE_PERSON_LAB = {"IONDOCK_APPROVE_OWN_PROJECTS": "true"}


def new_project(api) -> str:
    response = api.post("projects/", json={"title": "Liver proteome", "description": "Fed and fasted mice."})
    assert response.status_code == 201, response.text
    return response.json()["accession"]


def begin_upload(api, accession, path, length) -> str:
    response = api.post("uploads/", headers=creation_headers(accession, path, length))
    assert response.status_code == 201, response.text
    return response.headers["Location"]


def send(api, location, content, offset=0):
    response = api.patch(location, data=content, headers=chunk_headers(offset))
    assert response.status_code == 204, response.text


def upload(api, accession, path, content):
    send(api, begin_upload(api, accession, path, len(content)), content)


def accepted_file(api, accession, path) -> dict:
    def accepted():
        files = api.get(f"projects/{accession}/files/").json()["results"]
        return next((file for file in files if (file["path"], file["status"]) == (path, "accepted")), None)

    return wait_for(accepted, timeout=90)


def approved_project(api, content) -> tuple[str, int]:
    """A project with one mzML run: its accession, and the file's id."""
    accession = new_project(api)
    upload(api, accession, "run.mzML", content)
    file, project = accepted_file(api, accession, "run.mzML")["id"], f"projects/{accession}/"
    sample = api.post(f"{project}samples/", json={"name": "liver", "species": "Mus musculus"}).json()
    experiment = api.post(
        f"{project}experiments/", json={"sample": sample["accession"], "title": "DDA"}
    ).json()
    api.post(f"{project}runs/", json={"experiment": experiment["accession"], "name": "run", "files": [file]})
    wait_for(lambda: api.get(f"{project}report/").json()["verdict"] != "pending")
    for step in ("submit", "approve"):
        response = api.post(f"{project}{step}/")
        assert response.ok, response.text
    return accession, file


def publish(api, content) -> tuple[str, int]:
    accession, file = approved_project(api, content)
    response = api.post(f"projects/{accession}/publish/")
    assert response.ok, response.text
    return accession, file
