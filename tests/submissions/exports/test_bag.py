import tracemalloc
import uuid

import boto3
import pytest

from submissions.models import Blob
from submissions.storage.archive import tree_name
from tests.submissions.exports import outside
from tests.submissions.exports.helpers import describe, fetch, fetch_one, reasons
from tests.support.projects import api_as, api_url
from tests.support.s3 import s3_endpoint

AWKWARD_NAMES = ["10% FBS.txt", "a%0Ab.txt", "$HOME.txt", "ends in space ", "肝脏 é.txt", "n" * 400 + ".txt"]


def test_the_payload_is_the_archives_tree(public_project, data_dir, tmp_path):
    bag = outside.valid_bag(fetch(api_as(), public_project, "bagit"), tmp_path)

    archive = data_dir / tree_name(1, public_project.accession)
    payload = tmp_path / f"{public_project.accession}.v1/data/{public_project.accession}"
    stored, bagged = (
        {path.relative_to(top): path.read_bytes() for path in top.rglob("*.*")} for top in (archive, payload)
    )
    assert bagged == stored
    assert [len(path.parts) for path in bagged if path.suffix == ".mzML"] == [4]
    assert bag.version_info == (1, 0)


def test_awkward_names_and_titles_leave_the_bag_valid(project, api, add_files, tmp_path):
    add_files({name: f"File {number}.".encode() for number, name in enumerate(AWKWARD_NAMES)})
    describe(project, title="Liver\nPayload-Oxum: 1.1")

    files = fetch(api, project, "bagit")

    assert len(outside.valid_bag(files, tmp_path).payload_entries()) == len(AWKWARD_NAMES) + 2
    assert {"10% FBS.txt", "肝脏 é.txt"} <= {path.rpartition("/")[2] for path in files}


def test_a_damaged_file_is_named(ready_project, api):
    Blob.objects.update(damage="changed")

    (reason,) = reasons(api, ready_project, "bagit")

    assert (reason["code"], reason["location"]) == ("export.file-damaged", {"file": "run.mzML"})


def test_no_file_is_held_in_memory(project, api, add_files):
    size = 24 << 20
    add_files({"big.bin": b"\x01" * size})
    response = api.get(api_url(project, "exports/bagit/"))

    tracemalloc.start()
    sent = sum(map(len, response.streaming_content))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()

    assert sent == int(response["Content-Length"]) > size
    assert peak < size / 3


@pytest.fixture
def bucket(settings):
    with s3_endpoint() as endpoint:
        settings.S3_ENDPOINT_URL, settings.S3_BUCKET = endpoint, uuid.uuid4().hex
        yield boto3.resource("s3", endpoint_url=endpoint).create_bucket(Bucket=settings.S3_BUCKET)


def test_files_are_read_from_a_bucket(bucket, project, api, add_files, data_dir, tmp_path):
    add_files({"proteins.csv": b"Protein,Intensity ES1\nP02768,12.5\n"})

    outside.valid_bag(fetch(api, project, "bagit"), tmp_path)
    assert b"\tES1\tP02768\t12.5\t" in fetch_one(api, project, "immport")
    assert not (data_dir / "blobs").exists()
