"""kill -9 while files are arriving, being stored and being read, and a version is being laid out."""

import hashlib
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

from tests.portal.depositing import approved_project, begin_upload, send
from tests.support.contents import contents
from tests.support.portal import is_running
from tests.support.services import wait_for
from tests.support.tus import TUS, chunk_headers

# The supervisor's roles to kill. None is the whole portal, supervisor and all.
VICTIMS = {"web": ["web"], "workers": ["worker", "bulk", "chores"], "everything": [None]}
ACKNOWLEDGED_BYTES = 1000
MAX_RECOVERY_SECONDS = 90


def kill_amid_work(site, victim) -> float:
    """Asserts that nothing is lost or done twice at once. Returns how long the work then took to finish."""
    approved, _ = approved_project(site.api, contents().mzml)
    tree = site.portal.data / "archive/v1" / approved
    arriving, stored, read = (
        site.deposit(name, large=name != "stored") for name in ("arriving", "stored", "read")
    )
    laying_out, storing, reading = (
        site.hold_laying_out("run.mzML"),
        site.hold_storing(stored),
        site.hold_reading(read),
    )
    location = begin_upload(site.api, site.accession, arriving.path, len(arriving.content))
    with ThreadPoolExecutor() as background, closing(_send_some(site, location, arriving.content)):
        background.submit(site.portal.api(site.account).post, f"projects/{approved}/publish/")
        read.send(), stored.send()
        laying_out.caught(), storing.caught()
        reader = reading.caught()
        for role in VICTIMS[victim]:
            site.portal.kill(role)
        began = time.monotonic()
        assert not tree.exists()
        assert is_running(reader) == (victim == "web")
        laying_out.open(), storing.open(), reading.open()
    if victim == "everything":
        site.portal.start()

    offset = int(site.api.head(location, headers=TUS).headers["Upload-Offset"])
    assert offset >= ACKNOWLEDGED_BYTES
    send(site.api, location, arriving.content[offset:], offset)
    for deposit in (arriving, stored, read):
        deposit.assert_accepted_whole()
    _assert_published_whole(site, approved, tree)
    return time.monotonic() - began


def _send_some(site, location, content) -> HTTPConnection:
    """One chunk that is acknowledged, and the start of another that is left hanging."""
    send(site.api, location, content[:ACKNOWLEDGED_BYTES])
    rest = content[ACKNOWLEDGED_BYTES:]
    headers = {"Authorization": f"Token {site.account.token}", "Content-Length": len(rest)}
    connection = HTTPConnection("127.0.0.1", site.portal.port)
    connection.request("PATCH", urlsplit(location).path, headers=headers | chunk_headers(ACKNOWLEDGED_BYTES))
    connection.send(rest[: len(rest) // 2])
    return connection


def _assert_published_whole(site, accession, tree):
    wait_for(tree.exists, timeout=MAX_RECOVERY_SECONDS)
    listed = dict(line.split("  ", 1)[::-1] for line in (tree / "SHA256SUMS").read_text().splitlines())
    assert {name: hashlib.sha256((tree / name).read_bytes()).hexdigest() for name in listed} == listed
    assert hashlib.sha256(contents().mzml).hexdigest() in listed.values()
    project = site.portal.api().get(f"projects/{accession}/").json()
    assert (project["state"], project["version"]) == ("public", 1)
