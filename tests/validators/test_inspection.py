import gzip
import pickle
from dataclasses import replace

import pytest

from tests.support.inspecting import codes, errors, inspect_content
from tests.validators.instruments import made
from tests.validators.test_archives import zipped
from validators import registry
from validators.grouping import Place, place_of
from validators.inspection import Inspection

FASTA = b">sp|P1|A_HUMAN\nPEPTIDEK\n"
NOISE = bytes(range(7, 256)) * 40


@pytest.mark.parametrize("name", ["a.raw", "a.mzML", "a.mgf", "a.wiff", "a.mzid", "a.PDF", "a.png"])
@pytest.mark.parametrize(
    ("content", "looks_like"),
    [
        (b"\xef\xbb\xbf\n<!DOCTYPE html>\n<html>Sign in", "HTML web page"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 5\n", "Git LFS pointer"),
        (bytes(10_000), "zeros"),
        (zipped({"a.csv": b"1"}), "zip archive"),
        (FASTA, "FASTA"),
        (b"<Error><Code>AccessDenied</Code></Error>", "<Error>"),
        (b"404 Not Found", "404 Not Found"),
        (NOISE, "07 08 09"),
        (gzip.compress(gzip.compress(FASTA)), "gzip file inside"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_false_ending_says_what_the_content_is(tmp_path, name, content, looks_like):
    first = inspect_content(tmp_path, name, content).findings[0]
    assert (first.code, first.severity) == ("file.wrong-content", "error")
    assert looks_like in first.message


@pytest.mark.parametrize("name", ["a.dat", "a.xml", "a.out", "a.xls", "a.tsv", "a.xyz", "README"])
def test_an_unknown_kind_under_a_generic_ending_is_kept_with_a_notice(tmp_path, name):
    inspection = inspect_content(tmp_path, name, NOISE)
    assert (inspection.kind, inspection.depth) == ("other", "signature")
    assert [(finding.code, finding.severity) for finding in inspection.findings] == [
        ("file.unchecked", "info")
    ]


def test_a_python_pickle_is_not_a_broken_peak_list(tmp_path):
    assert codes(inspect_content(tmp_path, "a.pkl", pickle.dumps([1.5])).findings) == {"file.unchecked"}


def test_content_decides_the_format(tmp_path):
    inspection = inspect_content(tmp_path, "download.bin", made.thermo())
    assert (inspection.format, inspection.findings) == ("thermo-raw", ())


def test_a_web_page_under_a_generic_ending_is_a_warning(tmp_path):
    assert codes(inspect_content(tmp_path, "a.txt", b"<html>Sign in").findings) >= {"file.placeholder"}
    assert codes(inspect_content(tmp_path, "a.html", b"<html>Report").findings) == {"file.unchecked"}


def test_a_folder_named_like_a_vendors_must_be_one(tmp_path):
    (finding,) = inspect_content(tmp_path, "a.d", {"notes.txt": b"x"}).findings
    assert (finding.code, "notes.txt" in finding.message) == ("file.wrong-content", True)


@pytest.mark.parametrize("content", [b"", gzip.compress(b"")], ids=["plain", "gzipped"])
def test_an_empty_file_is_refused(tmp_path, content):
    assert errors(inspect_content(tmp_path, "a.fasta", content)) == {"file.empty"}


@pytest.mark.parametrize("name", ["a.xyz.gz", "a.params.gz"])
def test_gzip_is_read_to_its_end_though_no_reader_does(tmp_path, name):
    packed = gzip.compress(b"enzyme = trypsin\n" * 300_000)
    assert not errors(inspect_content(tmp_path, name, packed))
    assert errors(inspect_content(tmp_path, name, packed[:-3])) == {"file.broken-gzip"}
    assert errors(inspect_content(tmp_path, name, packed[:-8] + bytes(8))) == {"file.broken-gzip"}


def test_a_lone_ibd_asks_for_its_imzml(tmp_path):
    (finding,) = inspect_content(tmp_path, "a.ibd", NOISE).findings
    assert (finding.code, ".imzML" in finding.hint) == ("file.lone-companion", True)


def test_a_broken_recogniser_never_decides_a_verdict(tmp_path, monkeypatch):
    broken = replace(registry.FORMATS["thermo-raw"], recognises=lambda head: 1 / 0)
    monkeypatch.setitem(registry.FORMATS, "thermo-raw", broken)

    assert inspect_content(tmp_path, "a.fasta", FASTA).format == "fasta"
    for name, content in {"a.raw": made.thermo(), "a.txt": b"prose"}.items():
        with pytest.raises(ZeroDivisionError):
            inspect_content(tmp_path, name, content)


def test_an_inspection_survives_storage(tmp_path):
    inspection = inspect_content(tmp_path, "a.raw", made.thermo()[:5000])
    assert inspection.findings
    assert Inspection.from_json(inspection.to_json()) == inspection


@pytest.mark.parametrize(
    ("path", "place"),
    [
        ("x/a.mzML", Place("x/a.mzML", "")),
        ("x/a.D/AcqData/MSScan.bin", Place("x/a.D", "AcqData/MSScan.bin")),
        ("all.raw/a.raw/_FUNC001.DAT", Place("all.raw/a.raw", "_FUNC001.DAT")),
        ("all.raw/a.raw", Place("all.raw/a.raw", "")),
        ("a.WIFF.scan", Place("a.wiff", ".wiff.scan")),
        ("a.ibd.gz", Place("a.imzML", ".ibd")),
    ],
)
def test_places(path, place):
    assert place_of(path) == place


def test_only_a_main_file_shares_its_key_with_its_gzipped_form():
    assert place_of("A.imzml.gz").key == place_of("a.ibd").key
    assert place_of("a.mzML.gz").key != place_of("a.mzML").key
