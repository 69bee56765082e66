import io
import zipfile

import pytest

from tests.submissions.bytes.helpers import blob_path, sha256
from tests.support.uploading import begin, upload

DIGITS = b"0123456789"
ETAG = f'"{sha256(DIGITS)}"'


@pytest.fixture
def download(api):
    def get(file, headers=None, method="get", **query):
        return getattr(api, method)(f"/api/v1/files/{file.pk}/download/", query, headers=headers)

    return get


@pytest.mark.parametrize(
    ("headers", "status", "body", "content_range"),
    [
        ({}, 200, DIGITS, None),
        ({"Range": "bytes=2-4"}, 206, b"234", "bytes 2-4/10"),
        ({"Range": "bytes=0-0"}, 206, b"0", "bytes 0-0/10"),
        ({"Range": "bytes=7-"}, 206, b"789", "bytes 7-9/10"),
        ({"Range": "bytes=7-99"}, 206, b"789", "bytes 7-9/10"),
        ({"Range": "bytes=-2"}, 206, b"89", "bytes 8-9/10"),
        ({"Range": "bytes=-99"}, 206, DIGITS, "bytes 0-9/10"),
        ({"Range": "bytes=10-"}, 416, b"", "bytes */10"),
        ({"Range": "bytes=-0"}, 416, b"", "bytes */10"),
        ({"Range": "bytes=4-2"}, 200, DIGITS, None),
        ({"Range": "bytes=0-1,4-5"}, 200, DIGITS, None),
        ({"Range": "lines=1-2"}, 200, DIGITS, None),
        ({"Range": "bytes=7-", "If-Range": ETAG}, 206, b"789", "bytes 7-9/10"),
        ({"Range": "bytes=7-", "If-Range": '"replaced"'}, 200, DIGITS, None),
        ({"If-None-Match": ETAG}, 304, b"", None),
    ],
)
def test_ranges_and_conditions(download, stored, headers, status, body, content_range):
    response = download(stored("a.txt", DIGITS), headers)

    assert (response.status_code, response.getvalue()) == (status, body)
    assert response.get("Content-Range") == content_range
    assert response["ETag"] == ETAG


def test_head_gives_the_size(download, stored):
    response = download(stored("a.txt", DIGITS), method="head")

    assert (response["Content-Length"], response["Accept-Ranges"], response.getvalue()) == (
        "10",
        "bytes",
        b"",
    )


@pytest.mark.parametrize(
    ("path", "name"),
    [
        ("web/page.html", 'filename="page.html"'),
        ('a";b.svg', 'filename="a\\";b.svg"'),
        ("样本.txt", "filename*=utf-8''%E6%A0%B7%E6%9C%AC.txt"),
    ],
)
def test_a_browser_never_renders_an_upload(download, stored, path, name):
    response = download(stored(path, b"<html><script>alert(1)</script>"))

    assert response["Content-Disposition"] == f"attachment; {name}"
    assert response["Content-Type"] == "application/octet-stream"
    assert response["X-Content-Type-Options"] == "nosniff"
    assert response.getvalue().startswith(b"<html>")


@pytest.mark.parametrize("names", [["a.d/x/1.bin", "a.d/é.xml"], ["a.d/1.bin"], ["a.wiff", "a.wiff.scan"]])
def test_several_parts_or_a_folder_come_as_a_zip(download, stored, names):
    file = [stored(f"raw/{name}", name.encode()) for name in names][-1]

    response = download(file)

    packed = response.getvalue()
    assert int(response["Content-Length"]) == len(packed)
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:
        assert {name: archive.read(name).decode() for name in archive.namelist()} == {n: n for n in names}


def test_one_part_comes_by_its_path(download, stored):
    stored("a.wiff", b"main")
    file = stored("a.wiff.scan", DIGITS)

    assert download(file, {"Range": "bytes=8-"}, part="a.wiff.scan").getvalue() == b"89"
    assert download(file, part="b.wiff").status_code == 404


def test_the_old_bytes_are_served_only_until_the_new_have_arrived(download, project, stored, owner):
    assert download(begin(owner, project, "a.txt", 5).file).json()["code"] == "not_ready"
    file = stored("a.txt", DIGITS)

    begin(owner, project, "a.txt", 5)
    assert download(file).getvalue() == DIGITS

    upload(owner, project, "a.txt", b"newer")
    assert download(file).json()["code"] == "not_ready"


def test_a_lost_blob_is_named_and_not_a_crash(download, stored):
    file = stored("a.txt", DIGITS)
    blob_path(DIGITS).unlink()

    assert download(file).json()["code"] == "file_damaged"


def test_nginx_is_told_which_blob_to_send(download, stored, settings, data_dir):
    settings.NGINX_BLOBS_LOCATION = "/_blobs/"

    response = download(stored("a.txt", DIGITS))

    assert response.content == b""
    assert (data_dir / "blobs" / response["X-Accel-Redirect"].removeprefix("/_blobs/")).read_bytes() == DIGITS
    assert response["Content-Disposition"] == 'attachment; filename="a.txt"'
