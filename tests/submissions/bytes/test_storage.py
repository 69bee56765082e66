"""The archive's trees and the sidecars, on disk."""

import errno
import hashlib
import os

import pytest

from submissions.storage.archive import write_version
from submissions.storage.blobs import put_blob
from submissions.storage.sidecars import sidecars_of, writing_sidecars
from tests.submissions.bytes.helpers import blob_path, sha256

CONTENT = b"spectra"
KEY = sha256(b"an inspection")


@pytest.fixture
def blob(tmp_path):
    (tmp_path / "staged").write_bytes(CONTENT)
    put_blob(sha256(CONTENT), tmp_path / "staged")
    return sha256(CONTENT)


def verified_entries(tree):
    listed = dict(line.split("  ", 1)[::-1] for line in (tree / "SHA256SUMS").read_text().splitlines())
    assert {path: hashlib.sha256((tree / path).read_bytes()).hexdigest() for path in listed} == listed
    return sorted(listed)


def test_a_tree_shares_the_blobs_bytes_and_can_be_written_twice(blob, data_dir):
    for _ in range(2):
        write_version(1, "MSP000001", {"S/X/R/a.mgf": blob}, {"metadata.json": b"{}"})

    tree = data_dir / "archive/v1/MSP000001"
    assert verified_entries(tree) == ["S/X/R/a.mgf", "metadata.json"]
    assert (tree / "S/X/R/a.mgf").samefile(blob_path(CONTENT))


def test_names_too_long_for_a_disk_stay_apart_and_keep_their_ending(blob, data_dir):
    paths = [f"{'长' * 400}{n}{'长' * 400}.mgf" for n in "12"] + ["样本/" * 300 + f"{n}.mgf" for n in "12"]

    write_version(1, "MSP000001", dict.fromkeys(paths, blob), {})

    entries = verified_entries(data_dir / "archive/v1/MSP000001")
    assert [entry[-4:] for entry in entries] == [".mgf"] * 4


def test_a_tree_that_cannot_be_completed_does_not_appear(blob, data_dir):
    with pytest.raises(FileNotFoundError):
        write_version(1, "MSP000001", {"a.mgf": blob, "b.mgf": sha256(b"lost")}, {})

    assert not (data_dir / "archive/v1/MSP000001").exists()


def test_a_disk_without_hard_links_gets_symbolic_ones(monkeypatch, request, data_dir):
    def refuse(source, target):
        raise OSError(errno.EXDEV, "Invalid cross-device link")

    monkeypatch.setattr(os, "link", refuse)

    write_version(1, "MSP000001", {"S/a.mgf": request.getfixturevalue("blob")}, {})

    assert verified_entries(data_dir / "archive/v1/MSP000001") == ["S/a.mgf"]
    assert (data_dir / "archive/v1/MSP000001/S/a.mgf").is_symlink()


def test_sidecars_appear_only_after_a_clean_exit():
    def inspect_and_fail():
        with writing_sidecars(KEY) as folder:
            (folder / "index").write_text("half")
            raise RuntimeError

    with pytest.raises(RuntimeError):
        inspect_and_fail()

    assert sidecars_of(KEY).get("index") is None


def test_two_workers_can_write_the_same_sidecars():
    with writing_sidecars(KEY) as one, writing_sidecars(KEY) as other:
        for folder in (one, other):
            (folder / "index").write_text("whole")

    assert sidecars_of(KEY).get("index").read_text() == "whole"
