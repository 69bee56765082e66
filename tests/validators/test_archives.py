import bz2
import io
import stat
import tarfile
import zipfile

import pytest

from tests.support.inspecting import codes, errors, inspect_content
from tests.validators.instruments import made
from validators.limits import limits


def zipped(members, method=zipfile.ZIP_DEFLATED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def tarred(members, compression=""):
    """A member whose content is a string is a link to that path."""
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode=f"w:{compression}") as archive:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            if isinstance(content, str):
                entry.type, entry.linkname = tarfile.SYMTYPE, content
                archive.addfile(entry)
            else:
                entry.size = len(content)
                archive.addfile(entry, io.BytesIO(content))
    return packed.getvalue()


def under(folder, parts):
    return {f"{folder}{name}": content for name, content in parts.items()}


PACKERS = {
    "a.zip": zipped,
    "a.tar": tarred,
    "a.tar.gz": lambda members: tarred(members, "gz"),
    "a.tar.bz2": lambda members: tarred(members, "bz2"),
    "a.tar.xz": lambda members: tarred(members, "xz"),
}
each_packer = pytest.mark.parametrize("name", PACKERS)
TIMS = made.tims()


@pytest.fixture
def packed(tmp_path, name):
    return lambda members: inspect_content(tmp_path, name, PACKERS[name](members))


@each_packer
@pytest.mark.parametrize("folder", ["run.d/", "./project/run.D/", "run.d\\", ""])
def test_a_packed_vendor_folder_is_that_folder(tmp_path, packed, folder):
    inspection = packed({**under(folder, TIMS), "__MACOSX/x.d/._analysis.tdf": b"x", "README.txt": b"x"})
    assert (inspection.format, inspection.kind, inspection.findings) == ("bruker-d", "raw", ())
    assert inspection.facts == {**inspect_content(tmp_path, "a.d", TIMS).facts, "archived": True}


@each_packer
def test_a_packed_wiff_pair_is_one_file_and_its_faults_show(packed):
    wiff, scan = made.sciex()
    assert packed({"a.wiff": wiff, "A.wiff.scan": scan}).facts["samples"] == 2
    assert errors(packed({"a.wiff": wiff, "a.wiff.scan": scan[:-9]})) == {"file.cut-off"}
    assert errors(packed({"a.wiff.scan": scan})) == {"archive.not-instrument-data"}


def test_data_beside_the_vendor_folder_is_not_passed_over_in_silence(tmp_path):
    inspection = inspect_content(tmp_path, "a.zip", zipped({**under("run.d/", TIMS), "run.mzid": b"<"}))
    assert (inspection.format, codes(inspection.findings)) == ("bruker-d", {"archive.hides-data"})


def test_a_zip_may_keep_its_folders_name(tmp_path):
    assert not inspect_content(tmp_path, "run.raw", zipped(under("run.raw/", made.waters()))).findings


@each_packer
@pytest.mark.parametrize(
    "members", [under("run.d/", TIMS), {"a.csv": bytes(range(256)) * 40}], ids=["vendor", "other"]
)
def test_a_cut_archive_is_refused(tmp_path, name, members):
    content = PACKERS[name](members)
    assert errors(inspect_content(tmp_path, name, content[: len(content) // 4]))


def test_a_tar_cut_between_members_is_refused(tmp_path):
    assert errors(inspect_content(tmp_path, "a.tar", tarred({"a": b"1", "b": b"2"})[:1024])) == {
        "archive.broken"
    }


def test_a_changed_byte_in_any_member_fails_its_checksum(tmp_path):
    for members in ({}, under("run.d/", TIMS)):
        content = zipped({**members, "notes.txt": b"unharmed"}, zipfile.ZIP_STORED).replace(
            b"unharmed", b"Unharmed"
        )
        (finding,) = inspect_content(tmp_path, "a.zip", content).findings
        assert (finding.code, "notes.txt" in finding.message) == ("archive.broken", True)


@each_packer
def test_other_archives_are_attachments_with_advice(packed):
    two_runs = under("a.d/", TIMS) | under("b.d/", TIMS)
    for members, code in (
        ({"compound.ms": b">compound", "inner.zip": b"PK\x03\x04 not opened"}, "archive.kept"),
        ({"a.mzML": b"<mzML"}, "archive.hides-data"),
        (two_runs, "archive.hides-data"),
    ):
        inspection = packed(members)
        assert (inspection.kind, codes(inspection.findings)) == ("other", {code})


@each_packer
def test_members_that_escape_are_refused_and_never_written(tmp_path, packed):
    outside = tmp_path / "outside"
    inspection = packed({**under("run.d/", TIMS), "run.d/../../outside": b"x", str(outside): b"x"})
    assert [(finding.code, finding.count) for finding in inspection.findings] == [("archive.escapes", 2)]
    assert not list(tmp_path.rglob("outside"))


def test_a_link_does_not_stand_in_for_a_part(tmp_path):
    target = tmp_path / "elsewhere"
    target.write_bytes(TIMS["analysis.tdf_bin"])
    link = zipfile.ZipInfo("run.d/analysis.tdf_bin")
    link.external_attr = stat.S_IFLNK << 16
    index = {"run.d/analysis.tdf": TIMS["analysis.tdf"]}
    for name, content in {
        "a.tar": tarred({**index, link.filename: str(target)}),
        "a.zip": zipped({**index, link: str(target)}),
    }.items():
        assert codes(inspect_content(tmp_path, name, content).findings) == {
            "archive.link",
            "instrument.missing-part",
        }


def test_a_member_stored_twice_is_noted(tmp_path):
    assert "archive.member-twice" in codes(
        inspect_content(tmp_path, "a.tar", tarred({"a": b"1", "./a": b"2"})).findings
    )


def test_what_we_cannot_open_is_said_so(tmp_path):
    plain = zipped({"a.csv": b"1"})
    entry = plain.index(b"PK\x01\x02")
    encrypted, deflate64 = (
        plain[:at] + byte + plain[at + 1 :] for at, byte in ((entry + 8, b"\1"), (entry + 10, b"\x09"))
    )

    assert errors(inspect_content(tmp_path, "a.zip", encrypted)) == {"archive.encrypted"}
    for name, content in {"a.zip": deflate64, "a.7z": b"7z\xbc\xaf\x27\x1c\0\4"}.items():
        inspection = inspect_content(tmp_path, name, content)
        assert (inspection.depth, codes(inspection.findings)) == ("signature", {"archive.unopened"})


@pytest.fixture
def low_limits(monkeypatch):
    for name, value in {
        "MIN_EXPANSION_BYTES": 100_000,
        "MAX_EXPANSION_RATIO": 2,
        "MAX_ARCHIVE_MEMBERS": 5,
    }.items():
        monkeypatch.setenv(f"IONDOCK_{name}", str(value))
    limits.cache_clear()
    yield
    limits.cache_clear()


@pytest.mark.usefixtures("low_limits")
@pytest.mark.parametrize("name", sorted(PACKERS.keys() - {"a.tar"}))
def test_limits_hold(tmp_path, packed, name):
    assert errors(packed({"run.d/analysis.tdf": bytes(400_000)})) == {"limit.expansion"}
    assert errors(packed({f"{number}.csv": b"1" for number in range(6)})) == {"limit.archive-members"}
    assert errors(inspect_content(tmp_path, "a.bz2", bz2.compress(bytes(400_000)))) == {"limit.expansion"}
