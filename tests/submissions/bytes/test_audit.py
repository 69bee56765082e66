import shutil
from datetime import timedelta

import pytest
from django.utils import timezone

from submissions.models import Blob, Job, Version
from submissions.services import audit
from submissions.services.audit import audit_everything, mend_from, schedule_audit
from submissions.services.files import unsound_files
from submissions.storage.folders import files_within
from tests.submissions.bytes.helpers import archived, blob_path, decay, sha256

NOTES = b"some notes"
HARMS = {"changed": decay, "missing": lambda path: path.unlink()}


@pytest.fixture
def file(stored):
    return stored("a.txt", NOTES)


@pytest.fixture
def tree(file, project, data_dir):
    archived(file)
    return data_dir / "archive/v1" / project.accession


def contents_of(tree):
    return {name: path.read_bytes() for name, path in files_within(tree).items()}


def found():
    return [(problem.damage, problem.name.rpartition("/")[2]) for problem in audit_everything().problems]


def test_an_intact_store_has_no_problems(project, tree):
    assert found() == []
    assert unsound_files(project) == []


@pytest.mark.parametrize("damage", HARMS)
def test_curators_hear_of_damage_once(project, file, curator, mailoutbox, client, damage):
    HARMS[damage](blob_path(NOTES))

    assert found() == found() == [(damage, file.sha256)]

    [mail] = mailoutbox
    assert mail.to == [curator.email]
    assert f"{project.accession} a.txt" in mail.body
    assert project.events.filter(action="file_damaged").get().detail == "a.txt"
    assert unsound_files(project) == [file]
    client.force_login(curator)
    assert f"{project.accession} a.txt" in client.get("/admin/submissions/damagedblob/").text


@pytest.mark.parametrize(
    "harm", [HARMS["missing"], lambda path: (path.chmod(0o644), path.write_bytes(b"cut"))]
)
def test_a_missing_or_cut_blob_is_unsound_before_any_audit(project, file, harm):
    harm(blob_path(NOTES))

    assert unsound_files(project) == [file]


@pytest.mark.parametrize("damage", HARMS)
@pytest.mark.parametrize("is_known", [True, False])
def test_the_same_bytes_again_mend_blob_and_archive(project, stored, tree, damage, is_known):
    HARMS[damage](blob_path(NOTES))
    if is_known:
        audit_everything()

    stored("copy.txt", NOTES)

    assert unsound_files(project) == []
    assert (tree / "analysis/a.txt").read_bytes() == NOTES
    assert found() == []


def test_an_operator_mends_from_a_good_copy(file, tmp_path):
    blob_path(NOTES).unlink()
    audit_everything()
    copy = tmp_path / "copy"
    copy.write_bytes(b"other bytes")
    assert not mend_from(source=copy)

    copy.write_bytes(NOTES)
    assert mend_from(source=copy)

    copy.write_bytes(b"changed afterwards")
    assert found() == []
    assert Blob.objects.get().damage == ""


@pytest.mark.parametrize(
    ("entry", "damage"),
    [
        ("analysis/a.txt", "missing"),
        ("metadata.json", "changed"),
        ("SHA256SUMS", "missing"),
        ("SHA256SUMS", "changed"),
    ],
)
def test_the_archives_trees_are_audited_and_mended(tree, entry, damage):
    published = contents_of(tree)
    HARMS[damage](tree / entry)

    assert found() == [(damage, entry.rpartition("/")[2])]

    assert audit_everything(mend_trees=True).problems == []
    assert contents_of(tree) == published


@pytest.mark.parametrize("lines_left", [0, 2])
def test_a_list_of_checksums_that_was_cut_off_is_noticed(tree, lines_left):
    listing = tree / "SHA256SUMS"
    listing.chmod(0o644)
    listing.write_text("".join(listing.read_text().splitlines(keepends=True)[:lines_left]))

    assert found() == [("changed", "SHA256SUMS")]


def test_a_deleted_tree_is_laid_out_again(tree):
    published = contents_of(tree)
    shutil.rmtree(tree)

    assert audit_everything(mend_trees=True).mended_trees == [f"archive/v1/{tree.name}"]
    assert contents_of(tree) == published


def test_mending_keeps_the_published_bytes_of_an_intact_document(tree):
    published = contents_of(tree)
    Version.objects.update(report={"worded": "otherwise"})
    (tree / "analysis/a.txt").unlink()

    assert audit_everything(mend_trees=True).problems == []
    assert contents_of(tree) == published


def test_mending_never_replaces_the_only_good_copy(tree):
    blob_path(NOTES).unlink()
    blob_path(NOTES).write_bytes(NOTES.upper())
    (tree / "report.json").unlink()

    assert audit_everything(mend_trees=True).mended_trees == []
    assert (tree / "analysis/a.txt").read_bytes() == NOTES


def test_the_schedule_reads_only_what_is_due_and_slowly(file, stored, work, settings, monkeypatch):
    schedule_audit()
    assert not Job.objects.exists()
    Blob.objects.update(audited_at=timezone.now() - timedelta(days=90))
    stored("recent.txt", b"recent")
    for content in (NOTES, b"recent"):
        decay(blob_path(content))
    settings.AUDIT_BYTES_PER_SECOND, naps = 1, []
    monkeypatch.setattr(audit.time, "sleep", naps.append)

    schedule_audit()
    work()

    assert Blob.objects.get(damage="changed").sha256 == sha256(NOTES)
    assert naps == [pytest.approx(len(NOTES), abs=5)]
