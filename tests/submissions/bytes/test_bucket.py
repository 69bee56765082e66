"""The same services on S3, against moto's server."""

import uuid
from datetime import timedelta

import boto3
import pytest
import requests
from django.utils import timezone

from submissions.services import publishing
from submissions.services.audit import audit_everything
from submissions.services.files import unsound_files
from submissions.storage.blobs import blob_name, delete_blob
from submissions.storage.sidecars import delete_sidecars, sidecars_of, writing_sidecars
from tests.submissions.bytes.helpers import archived, sha256
from tests.support.contents import contents
from tests.support.projects import api_as
from tests.support.s3 import s3_endpoint

PROTEINS = b">sp|P00001|ONE\nMKWVTFISLLK\n"
KEY = sha256(b"an inspection")


@pytest.fixture(scope="module")
def endpoint():
    with s3_endpoint() as url:
        yield url


@pytest.fixture(autouse=True)
def bucket(endpoint, settings):
    settings.S3_ENDPOINT_URL, settings.S3_BUCKET, settings.S3_PREFIX = endpoint, uuid.uuid4().hex, "portal"
    return boto3.resource("s3", endpoint_url=endpoint).create_bucket(Bucket=settings.S3_BUCKET)


def test_a_file_is_stored_and_checked_and_leaves_nothing_on_disk(stored, bucket, data_dir):
    file = stored("a.fasta", PROTEINS)

    assert (file.status, file.inspection.format) == ("accepted", "fasta")
    assert bucket.Object(f"portal/{blob_name(file.sha256)}").get()["Body"].read() == PROTEINS
    assert not (data_dir / "blobs").exists()
    assert not list((data_dir / "uploads").iterdir())


def test_downloads_go_to_a_signed_address(api, stored, endpoint):
    response = api.get(f"/api/v1/files/{stored('a.fasta', PROTEINS).pk}/download/")

    assert response["Location"].startswith(endpoint)
    assert "X-Amz-Signature" in response["Location"]
    fetched = requests.get(response["Location"], timeout=30)
    assert fetched.content == PROTEINS
    assert fetched.headers["Content-Disposition"] == 'attachment; filename="a.fasta"'


def test_a_private_bucket_is_streamed_by_the_portal(api, stored, settings):
    settings.S3_SIGNED_DOWNLOADS = False
    file = stored("a.fasta", PROTEINS)

    response = api.get(f"/api/v1/files/{file.pk}/download/", headers={"Range": "bytes=4-9"})

    assert (response.status_code, response.getvalue()) == (206, b"P00001")


def test_sidecars_are_fetched_when_asked_for_and_kept_while_fresh():
    with writing_sidecars(KEY) as folder:
        (folder / "index").write_text("whole")
        (folder / "summary").write_text("whole")

    delete_sidecars(KEY, unless_written_since=timezone.now() - timedelta(days=1))
    assert sidecars_of(KEY).get("index").read_text() == "whole"

    delete_sidecars(KEY, unless_written_since=timezone.now() + timedelta(days=1))
    assert sidecars_of(KEY).get("summary") is None


def test_withdrawal_replaces_the_tree_and_keeps_the_bytes(public_project, curator, api, bucket):
    def tree():
        prefix = f"portal/archive/v1/{public_project.accession}/"
        found = bucket.objects.filter(Prefix=prefix)
        return {stored.key.removeprefix(prefix): stored.get()["Body"].read() for stored in found}

    download = f"/api/v1/files/{public_project.files.get().pk}/download/"
    assert b"run.mzML" in tree()["links.json"]

    publishing.withdraw_project(actor=curator, project=public_project, reason="The samples were swapped.")

    left = tree()
    assert sorted(left) == ["SHA256SUMS", "WITHDRAWN.txt", "links.json"]
    assert left["links.json"] == b"{}"
    assert b"The samples were swapped." in left["WITHDRAWN.txt"]
    assert api_as().get(download).status_code == 404
    assert requests.get(api.get(download)["Location"], timeout=30).content == contents().mzml
    assert audit_everything().problems == []


def test_the_audit_reads_the_bucket_and_an_upload_mends_it(project, stored, bucket):
    file = stored("a.fasta", PROTEINS)
    archived(file)
    assert audit_everything().problems == []

    bucket.Object(f"portal/archive/v1/{project.accession}/links.json").delete()
    assert [problem.damage for problem in audit_everything().problems] == ["missing"]
    assert audit_everything(mend_trees=True).problems == []

    bucket.Object(f"portal/{blob_name(file.sha256)}").put(Body=PROTEINS.lower())
    assert [problem.damage for problem in audit_everything().problems] == ["changed"]

    stored("copy.fasta", PROTEINS)
    assert unsound_files(project) == []

    delete_blob(file.sha256)
    assert [problem.damage for problem in audit_everything().problems] == ["missing"]
