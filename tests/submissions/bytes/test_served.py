"""Uploads and downloads through a real server, over connections that break."""

import io
import random
import resource
import socket
import sys
import uuid
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPResponse
from urllib.parse import urlsplit

import pytest
from tusclient.client import TusClient

from tests.submissions.bytes.helpers import decay, sha256
from tests.support.portal import Portal
from tests.support.services import wait_for
from tests.support.tus import TUS, chunk_headers, creation_headers

MIB = 1 << 20
CONTENT = random.Random(1).randbytes(4 * MIB)
STALL_SECONDS = 4


class Submitter:
    def __init__(self, portal, account):
        self.portal, self.token, self.api = portal, account.token, portal.api(account)
        self.accession = self.api.post("projects/", json={"title": "Uploads"}).json()["accession"]

    def begin(self, path="a.bin", length=4 * MIB):
        return self.api.post("uploads/", headers=creation_headers(self.accession, path, length)).headers[
            "Location"
        ]

    def offset(self, url):
        return int(self.api.head(url, headers=TUS).headers["Upload-Offset"])

    def send_rest(self, url):
        offset = self.offset(url)
        return self.api.patch(url, CONTENT[offset:], headers=chunk_headers(offset))

    def send_some(self, url, content, **headers):
        """A connection that has promised all of CONTENT, once its first block is on the server's disk."""
        headers |= chunk_headers(0) | {"Host": "127.0.0.1", "Authorization": f"Token {self.token}"}
        lines = [f"PATCH {urlsplit(url).path} HTTP/1.1", f"Content-Length: {len(CONTENT)}"]
        connection = socket.create_connection(("127.0.0.1", self.portal.port), timeout=60)
        connection.sendall("\r\n".join([*lines, *map(": ".join, headers.items()), "", ""]).encode() + content)
        staged = self.portal.data / "uploads" / uuid.UUID(url.split("/")[-2]).hex
        wait_for(lambda: staged.exists() and staged.stat().st_size)
        return connection

    def stored_files(self):
        def all_stored():
            files = self.api.get(f"projects/{self.accession}/files/").json()["results"]
            return all(file["sha256"] for file in files) and files

        return wait_for(all_stored)

    def assert_has_content(self):
        [file] = self.stored_files()
        assert (
            file["sha256"] == sha256(self.api.get(f"files/{file['id']}/download/").content) == sha256(CONTENT)
        )


def status_on(connection):
    with HTTPResponse(connection) as response:
        response.begin()
        return response.status


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    """A portal of its own, because these tests kill it and damage its files."""
    env = {"IONDOCK_UPLOAD_STALL_SECONDS": str(STALL_SECONDS), "IONDOCK_JOB_LEASE_SECONDS": "5"}
    with Portal(tmp_path_factory.mktemp("served"), env=env) as portal:
        yield portal, portal.add_user("submitter@example.org")


@pytest.fixture
def submitter(served):
    submitter = Submitter(*served)
    with submitter.api:
        yield submitter


def test_tuspy_resumes_an_upload_with_checksums(submitter, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    client = TusClient(f"{submitter.api.root}uploads/", headers={"Authorization": f"Token {submitter.token}"})
    options = {"chunk_size": MIB, "upload_checksum": True}
    metadata = {"project": submitter.accession, "filename": "raw/样本.bin"}
    first = client.uploader(file_stream=io.BytesIO(CONTENT), metadata=metadata, **options)
    first.upload(stop_at=2 * MIB)

    second = client.uploader(file_stream=io.BytesIO(CONTENT), url=first.url, **options)
    assert second.offset == 2 * MIB
    second.upload()

    submitter.assert_has_content()


def test_a_body_without_a_length_is_taken_but_not_past_the_end(submitter):
    url = submitter.begin()

    assert submitter.api.patch(url, iter([CONTENT, b"!"]), headers=chunk_headers(0)).status_code == 413
    rest = CONTENT[submitter.offset(url) :]
    assert submitter.api.patch(url, iter([rest]), headers=chunk_headers(len(CONTENT) - len(rest))).ok

    submitter.assert_has_content()


def test_what_arrived_before_a_cut_is_kept(submitter):
    url = submitter.begin()

    submitter.send_some(url, CONTENT[: MIB + 123]).close()

    wait_for(lambda: submitter.offset(url) == MIB + 123)
    assert submitter.send_rest(url).ok
    submitter.assert_has_content()


def test_a_cut_chunk_with_a_checksum_is_dropped(submitter):
    url = submitter.begin()

    with submitter.send_some(url, bytes(MIB), **{"Upload-Checksum": "sha1 AAAA"}) as connection:
        connection.shutdown(socket.SHUT_WR)
        assert status_on(connection) == 408

    assert submitter.offset(url) == 0


def test_a_retry_wins_over_a_stalled_connection_that_wakes_up(submitter):
    url = submitter.begin()
    with submitter.send_some(url, bytes(MIB)) as stalled:
        assert submitter.api.patch(url, CONTENT[: 2 * MIB], headers=chunk_headers(0)).ok

        stalled.sendall(bytes(MIB))
        assert status_on(stalled) in {408, 409}

    assert submitter.send_rest(url).ok
    submitter.assert_has_content()


def test_a_stalled_connection_blocks_no_edit_and_is_let_go(submitter):
    url = submitter.begin()
    with submitter.send_some(url, CONTENT[:MIB]) as stalled:
        assert submitter.api.patch(f"projects/{submitter.accession}/", json={"title": "Edited"}).ok

        assert status_on(stalled) == 408

    assert submitter.offset(url) == MIB


def test_of_requests_that_race_exactly_one_writes(submitter):
    url = submitter.begin()
    bodies = [bytes([number]) * len(CONTENT) for number in range(4)]

    with ThreadPoolExecutor(len(bodies)) as pool:
        answers = list(
            pool.map(lambda body: submitter.api.patch(url, body, headers=chunk_headers(0)), bodies)
        )

    statuses = [answer.status_code for answer in answers]
    assert sorted(statuses) == [204, 409, 409, 409]
    assert submitter.stored_files()[0]["sha256"] == sha256(bodies[statuses.index(204)])


def test_a_refused_chunk_leaves_the_connection_usable(submitter):
    url = submitter.begin()

    for _ in range(5):
        assert submitter.api.patch(url, CONTENT * 8, headers=chunk_headers(1)).status_code == 409
        assert submitter.api.head(url, headers=chunk_headers(0)).headers["Upload-Offset"] == "0"


def test_parts_sent_at_once_make_one_file(submitter):
    paths = [f"a.d/{number}.bin" for number in range(8)]

    def send(path):
        return submitter.api.patch(
            submitter.begin(path, len(path)), path, headers=chunk_headers(0)
        ).status_code

    with ThreadPoolExecutor(len(paths)) as pool:
        assert set(pool.map(send, paths)) == {204}

    [file] = submitter.stored_files()
    assert {part["path"]: part["sha256"] for part in file["parts"]} == {p: sha256(p.encode()) for p in paths}


def test_a_range_is_sent_by_the_real_server(submitter):
    submitter.send_rest(submitter.begin())
    [file] = submitter.stored_files()

    response = submitter.api.get(f"files/{file['id']}/download/", headers={"Range": f"bytes=100-{2 * MIB}"})

    assert response.content == CONTENT[100 : 2 * MIB + 1]
    submitter.assert_has_content()  # on the same connection, which surplus bytes would spoil


@pytest.mark.skipif(sys.platform != "linux", reason="sets another process's limits")
def test_a_disk_that_fills_mid_chunk_is_named_and_recovers(submitter):
    def allow_files_of(size):
        for process in submitter.portal.processes("web"):
            process.rlimit(resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    content = CONTENT * 4
    url = submitter.begin(length=len(content))
    allow_files_of(len(content) - 1000)
    try:
        refused = submitter.api.patch(url, content, headers=chunk_headers(0))
    finally:
        allow_files_of(resource.RLIM_INFINITY)
    assert (refused.status_code, refused.json()["code"]) == (507, "disk_full")

    offset = submitter.offset(url)
    assert submitter.api.patch(url, content[offset:], headers=chunk_headers(offset)).ok
    assert submitter.stored_files()[0]["sha256"] == sha256(content)


def test_acknowledged_bytes_survive_a_kill_of_everything(submitter):
    unfinished, finished = submitter.begin("a.bin"), submitter.begin("b.bin")
    submitter.api.patch(unfinished, CONTENT[:MIB], headers=chunk_headers(0))
    submitter.send_rest(finished)

    submitter.portal.kill()
    submitter.portal.start()

    assert submitter.offset(unfinished) == MIB
    submitter.send_rest(unfinished)
    assert [file["sha256"] for file in submitter.stored_files()] == [sha256(CONTENT)] * 2


def test_the_audit_command_finds_damage_and_mends_it(submitter, tmp_path):
    portal, good_copy = submitter.portal, tmp_path / "copy"
    submitter.send_rest(submitter.begin("raw/a.bin"))
    submitter.stored_files()
    good_copy.write_bytes(CONTENT)
    decay(next(portal.data.glob(f"blobs/*/{sha256(CONTENT)}")))

    failed = portal.run("audit", check=False)
    assert failed.returncode == 1
    assert f"{submitter.accession} raw/a.bin" in failed.stdout

    assert "All are intact" in portal.run("audit", "--mend", good_copy).stdout
    submitter.assert_has_content()
