"""Keeps a small data folder of this release, for later ones to open: `python -m tests.releases.keep`.

Run it once for a release, and never again after that release is out.
"""

import json
import sqlite3
import tarfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

from tests.portal.depositing import (
    ONE_PERSON_LAB,
    accepted_file,
    begin_upload,
    new_project,
    publish,
    send,
    upload,
)
from tests.support.contents import contents
from tests.support.portal import Portal
from tests.support.services import wait_for

KEPT = Path(__file__).with_name("kept")
# What the opening test needs to know, since the generators may give other bytes by then.
NOTES = "notes.json"
LEFT_OUT = {"data/run", "data/scratch", "data/secret-key"}
HALF_SENT = "These notes were half uploaded when the portal was stopped.\n"
A_CENTURY = {"IONDOCK_UPLOAD_EXPIRY_DAYS": "36500"}


def fill(portal) -> dict:
    """A public project in two versions, and a draft with a result and an unfinished upload."""
    account = portal.add_user("curator@example.org", curator=True)
    api, first, second = portal.api(account), contents(1), contents(2)
    public, _ = publish(api, first.mzml)
    api.post(f"projects/{public}/correction/", json={"note": "The wrong run was sent."}).raise_for_status()
    upload(api, public, "run.mzML", second.mzml)
    accepted_file(api, public, "run.mzML")
    for step in ("submit", "approve", "publish"):
        api.post(f"projects/{public}/{step}/").raise_for_status()

    draft = new_project(api)
    for path, content in {"run.mzML": first.mzml, "run.mzid": first.mzid, "db.fasta": first.fasta}.items():
        upload(api, draft, path, content)
        accepted_file(api, draft, path)
    location, sent = begin_upload(api, draft, "notes.txt", len(HALF_SENT)), len(HALF_SENT) // 2
    send(api, location, HALF_SENT[:sent].encode())
    return {
        "account": vars(account),
        "public": public,
        "draft": draft,
        "versions": {number: _checksums(api, public, number) for number in (1, 2)},
        "upload": {"url": urlsplit(location).path, "path": "notes.txt", "text": HALF_SENT, "sent": sent},
    }


def _checksums(api, accession, number) -> dict:
    files = api.get(f"projects/{accession}/files/", params={"version": number}).json()["results"]
    return {file["path"]: file["sha256"] for file in files}


def _anonymous(member):
    if member.name in LEFT_OUT:
        return None
    return member.replace(uid=0, gid=0, uname="", gname="", deep=False)


def main():
    KEPT.mkdir(exist_ok=True)
    with (
        TemporaryDirectory() as name,
        Portal(Path(name), env=ONE_PERSON_LAB | A_CENTURY, embedded=True) as portal,
    ):
        (portal.folder / NOTES).write_text(json.dumps(fill(portal), indent=1))
        with closing(sqlite3.connect(portal.data / "iondock.sqlite3")) as database:
            wait_for(lambda: not database.execute("SELECT 1 FROM submissions_job").fetchall())
            portal.stop()
            database.execute("VACUUM")
        with tarfile.open(KEPT / f"{version('iondock')}.tar.xz", "w:xz") as kept:
            for path in (portal.data, portal.folder / NOTES):
                kept.add(path, path.name, filter=_anonymous)


if __name__ == "__main__":
    main()
