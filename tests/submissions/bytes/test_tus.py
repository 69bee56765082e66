"""The protocol, request by request."""

import base64
import hashlib
from datetime import timedelta

import pytest
from django.utils import timezone
from django.utils.http import parse_http_date
from rest_framework.test import APIClient

from submissions.models import Membership, Project, Quota, Upload
from submissions.models.projects import Role, State
from submissions.services.accounts import add_user
from submissions.services.files import remove_file
from submissions.storage import staging
from tests.submissions.bytes.helpers import contents, sha256, version_holding
from tests.support.projects import api_as
from tests.support.tus import CHUNK_TYPE, TUS, chunk_headers, creation_headers

UPLOADS = "/api/v1/uploads/"
HELLO = b"hello world"


@pytest.fixture
def create(api, project):
    def post(path="notes.txt", length=11, *, client=api, headers=None):
        return client.post(
            UPLOADS, headers=creation_headers(project.accession, path, length) | (headers or {})
        )

    return post


@pytest.fixture
def url(create):
    return create()["Location"]


def patch(client, url, offset, body, headers=None):
    return client.generic("PATCH", url, body, CHUNK_TYPE, headers=chunk_headers(offset) | (headers or {}))


def offset_of(client, url):
    return int(client.head(url, headers=TUS)["Upload-Offset"])


def refusal(response):
    assert response["Tus-Resumable"] == "1.0.0"
    assert set(response.json()) == {"code", "message", "reasons", "fields"}
    return response.status_code, response.json()["code"]


def test_options_tell_anyone_what_is_supported(db):
    response = APIClient().options(UPLOADS)

    assert response.status_code == 204
    assert response["Tus-Version"] == "1.0.0"
    assert response["Tus-Extension"] == "creation,checksum,termination,expiration"
    assert response["Tus-Max-Size"] == str(500 * 10**9)
    assert "sha1" in response["Tus-Checksum-Algorithm"].split(",")


def test_a_file_keeps_its_id_from_creation_to_its_verdict(api, create, project, work):
    created = create()
    url, file = created["Location"], project.files.get(pk=created.json()["file"])
    assert (file.path, file.size, file.status) == ("notes.txt", 11, "uploading")

    assert patch(api, url, 0, HELLO[:5])["Upload-Offset"] == "5"
    assert patch(api, url, 5, HELLO[5:])["Upload-Offset"] == "11"
    file.refresh_from_db()
    assert file.status == "queued"

    work()
    file.refresh_from_db()
    assert (file.status, file.sha256) == ("accepted", sha256(HELLO))
    assert file.parts.get().blob.sha1 == hashlib.sha1(HELLO).hexdigest()
    assert contents(file) == {"notes.txt": HELLO}
    assert project.events.first().action == "file_uploaded"
    assert offset_of(api, url) == 11


def test_head_describes_the_upload(api, project, url):
    response = api.head(url, headers=TUS)

    sent = creation_headers(project.accession, "notes.txt", 11)
    assert {name: response[name] for name in sent} == sent
    assert response["Cache-Control"] == "no-store"
    assert parse_http_date(response["Upload-Expires"]) > (timezone.now() + timedelta(days=13)).timestamp()


def test_an_empty_file_is_complete_on_creation(api, create, project, work):
    url = create(length=0)["Location"]
    work()

    assert project.files.get().sha256 == sha256(b"")
    assert patch(api, url, 0, b"").status_code == 204


@pytest.mark.parametrize(
    ("headers", "expected"),
    [
        ({"Tus-Resumable": "0.2.2"}, (412, "tus_version")),
        ({"Upload-Length": ""}, (400, "invalid")),
        ({"Upload-Length": "-1"}, (400, "invalid")),
        ({"Upload-Length": "1e3"}, (400, "invalid")),
        ({"Upload-Length": str(500 * 10**9 + 1)}, (413, "too_large")),
        ({"Upload-Length": "9" * 40}, (413, "too_large")),
        ({"Upload-Metadata": ""}, (400, "invalid")),
        ({"Upload-Metadata": "filename !!!"}, (400, "invalid")),
        ({"Upload-Metadata": "filename YQ==,filename Yg=="}, (400, "invalid")),
        ({"Upload-Metadata": "filename YQ==,project AA=="}, (400, "invalid")),
        ({"Upload-Metadata": "filename YQ==,project /w=="}, (400, "invalid")),
        ({"Upload-Metadata": "filename YQ,project YQ"}, (404, "not_found")),
    ],
)
def test_a_bad_creation_leaves_nothing(create, project, headers, expected):
    assert refusal(create(headers=headers)) == expected
    assert not project.files.exists()


def test_a_name_that_is_not_utf8_is_refused(create):
    assert "UTF-8" in create("café.mgf".encode("latin-1")).json()["fields"]["filename"][0]


@pytest.mark.parametrize(
    ("offset", "body", "headers", "expected"),
    [
        (0, b"hello", {}, (409, "wrong_offset")),
        (6, b"world", {}, (409, "wrong_offset")),
        ("x", b" ", {}, (400, "invalid")),
        (5, b" world!", {}, (413, "too_large")),
        (5, b" ", {"Content-Type": "text/plain"}, (415, "unsupported_media_type")),
        (5, b" ", {"Tus-Resumable": ""}, (412, "tus_version")),
        (5, b" ", {"Upload-Checksum": "crc7 AAAA"}, (400, "invalid")),
        (5, b" ", {"Upload-Checksum": "sha1 ???"}, (400, "invalid")),
        (5, b" WORLD", {"Upload-Checksum": "sha1 Kq5sNclPz7QV2+lfQIuc6R7oRu0="}, (460, "checksum_mismatch")),
    ],
)
def test_a_bad_chunk_changes_nothing(api, project, url, work, offset, body, headers, expected):
    patch(api, url, 0, b"hello")

    assert refusal(patch(api, url, offset, body, headers)) == expected

    assert offset_of(api, url) == 5
    patch(api, url, 5, b" world")
    work()
    assert contents(project.files.get()) == {"notes.txt": HELLO}


@pytest.mark.parametrize("algorithm", ["sha1", "sha256", "sha512", "md5"])
def test_a_right_checksum_is_accepted(api, url, algorithm):
    digest = base64.b64encode(hashlib.new(algorithm, HELLO).digest()).decode()

    assert patch(api, url, 0, HELLO, {"Upload-Checksum": f"{algorithm} {digest}"}).status_code == 204


def test_bytes_are_synced_before_their_offset_is_saved(api, url, monkeypatch):
    offsets_at_sync = []
    monkeypatch.setattr(staging.os, "fsync", lambda _: offsets_at_sync.append(Upload.objects.get().offset))
    patch(api, url, 0, b"hello")
    offsets_at_sync.clear()

    patch(api, url, 5, b" wor")

    assert offsets_at_sync == [5]


def test_the_method_can_be_overridden(api, url):
    headers = chunk_headers(0) | {"X-HTTP-Method-Override": "PATCH"}

    assert api.generic("POST", url, HELLO, CHUNK_TYPE, headers=headers)["Upload-Offset"] == "11"


def test_cancelling_leaves_neither_file_nor_bytes(
    api, project, url, data_dir, django_capture_on_commit_callbacks
):
    patch(api, url, 0, b"hello")

    with django_capture_on_commit_callbacks(execute=True):
        assert api.delete(url, headers=TUS).status_code == 204

    assert api.head(url, headers=TUS).status_code == 404
    assert not project.files.exists()
    assert not list((data_dir / "uploads").iterdir())


def test_ending_a_finished_upload_keeps_its_file(api, project, url, work):
    patch(api, url, 0, HELLO)

    assert api.delete(url, headers=TUS).status_code == 204

    work()
    assert api.head(url, headers=TUS).status_code == 410
    assert contents(project.files.get()) == {"notes.txt": HELLO}


def test_an_expired_upload_is_gone(api, url):
    Upload.objects.update(expires_at=timezone.now())

    assert refusal(patch(api, url, 0, HELLO)) == (410, "upload_gone")
    assert "Upload-Offset" not in api.head(url, headers=TUS)


def test_lost_staged_bytes_are_asked_for_again(api, project, url, work):
    patch(api, url, 0, b"hello")
    staging.staged_path(Upload.objects.get().pk).write_bytes(b"he")
    assert refusal(patch(api, url, 5, b" world")) == (409, "wrong_offset")

    patch(api, url, offset_of(api, url), b"llo world")
    staging.staged_path(Upload.objects.get().pk).unlink()
    work()
    assert project.files.get().status == "uploading"

    patch(api, url, offset_of(api, url), HELLO)
    work()
    assert contents(project.files.get()) == {"notes.txt": HELLO}


def test_a_full_disk_is_named_and_loses_nothing(api, create, url, monkeypatch):
    patch(api, url, 0, b"hello")

    with monkeypatch.context() as full:
        usage = staging.shutil.disk_usage("/")._replace(total=10**9, free=10**6)
        full.setattr(staging.shutil, "disk_usage", lambda path: usage)
        assert refusal(patch(api, url, 5, b" world")) == (507, "disk_full")
        assert refusal(create("other.txt")) == (507, "disk_full")

    assert patch(api, url, 5, b" world").status_code == 204


class TestAccess:
    def test_a_visitor_must_sign_in(self, create, url):
        assert create(client=APIClient()).status_code == 401
        assert patch(APIClient(), url, 0, HELLO).status_code == 401

    @pytest.mark.parametrize(("role", "status"), [(None, 404), (Role.VIEWER, 403), (Role.EDITOR, 201)])
    def test_editors_begin_uploads_but_never_touch_each_others(self, create, project, url, role, status):
        other = add_user(email="colleague@example.org")
        if role:
            Membership.objects.create(project=project, user=other, role=role)
        client = api_as(other)

        assert create("theirs.txt", client=client).status_code == status
        assert client.head(url, headers=TUS).status_code == 404
        assert patch(client, url, 0, HELLO).status_code == 404
        assert client.delete(url, headers=TUS).status_code == 404

    def test_a_former_member_cannot_go_on(self, api, project, url):
        project.memberships.all().delete()

        assert patch(api, url, 0, HELLO).status_code == 404

    def test_a_session_needs_its_csrf_token(self, create, owner, url):
        browser = APIClient(enforce_csrf_checks=True)
        browser.force_login(owner)
        browser.cookies["csrftoken"] = token = "x" * 32

        assert create("other.txt", client=browser).status_code == 403
        assert patch(browser, url, 0, HELLO).status_code == 403
        assert patch(browser, url, 0, HELLO, {"X-CSRFToken": token}).status_code == 204

    def test_a_locked_project_takes_no_bytes(self, api, create, url):
        Project.objects.update(state=State.SUBMITTED)

        assert refusal(create("other.txt")) == (409, "project_locked")
        assert refusal(patch(api, url, 0, b"hello")) == (409, "project_locked")
        assert offset_of(api, url) == 0


class TestLimits:
    def test_the_parts_of_a_file_share_its_limit(self, create, set_limit):
        set_limit("max_file_bytes", 15_000)
        create("a.d/analysis.tdf", 10_000)

        refused = create("a.d/analysis.tdf_bin", 10_000)

        assert refusal(refused) == (413, "too_large")
        assert "15 kB" in refused.json()["message"]

    def test_a_full_project_still_takes_replacements_and_parts(self, create, set_limit):
        set_limit("max_project_files", 2)
        paths = ["a.txt", "b.d/1", "c.txt", "a.txt", "b.d/2", "b.d/3"]

        assert [create(path).status_code for path in paths] == [201, 201, 413, 201, 201, 413]

    def test_the_quota_counts_what_is_stored_and_what_is_promised(self, create, settings, stored):
        settings.USER_QUOTA_BYTES = 30
        stored("a.txt", HELLO)
        create("b.txt", 10)

        assert refusal(create("c.txt", 10)) == (413, "over_quota")
        assert create("a.txt", 20).status_code == 201

    def test_removed_and_published_files_free_the_quota(self, create, settings, stored, owner):
        settings.USER_QUOTA_BYTES = 11
        remove_file(actor=owner, file=stored("a.txt", HELLO))
        version_holding(stored("b.txt", HELLO.upper()))

        assert create("c.txt").status_code == 201

    def test_a_users_own_quota_replaces_the_portals(self, create, settings, owner):
        settings.USER_QUOTA_BYTES = 1
        Quota.objects.create(user=owner, max_bytes=11)

        assert [create(path).status_code for path in ("a.txt", "b.txt")] == [201, 413]
