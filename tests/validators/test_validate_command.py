import gzip
import hashlib
import json
import os
import pty
import subprocess
import sys

import pytest

from portal.cli import main
from tests.support.inspecting import codes, write
from tests.validators.instruments import made
from validators import isolation, validate
from validators.sheets.file_names import FileFinder

MGF = b"BEGIN IONS\nTITLE=a\nPEPMASS=500.25\nCHARGE=2+\n100.5 10\n200.5 20\nEND IONS\n"


@pytest.fixture
def run(capsys):
    def run(*arguments):
        status = main(["validate", *map(str, arguments)])
        return status, *capsys.readouterr()

    return run


def paths(report):
    return [file.path for file in report.files]


def test_json_is_the_report_alone(run, tmp_path):
    status, out, err = run(write(tmp_path / "a.mgf", MGF), "--json")
    report = json.loads(out)
    (file,) = report["files"]

    assert (status, err, report["verdict"], report["links"], report["findings"]) == (
        0,
        "",
        "accepted",
        [],
        [],
    )
    assert (file["path"], file["format"], file["depth"], file["verdict"]) == (
        "a.mgf",
        "mgf",
        "full",
        "accepted",
    )
    assert (file["size"], file["sha256"]) == (len(MGF), hashlib.sha256(MGF).hexdigest())


def test_the_readable_report_has_errors_first_and_the_verdict_last(run, tmp_path):
    status, out, _ = run(write(tmp_path, {"a.xyz": b"\0\1", "b.mgf": MGF, "c\x1b[2J.raw": b"<html>Sign in"}))
    lines = out.splitlines()

    assert status == 1
    assert lines[0].startswith("error c\ufffd[2J.raw")
    assert "HTML web page" in lines[1]
    assert lines[-1] == "Rejected (3 files, 1 error, 0 warnings)"
    assert "\x1b" not in out


def test_wrong_calls(run, tmp_path):
    good = write(tmp_path / "a.mgf", MGF)
    os.mkfifo(tmp_path / "pipe")
    litter = write(tmp_path / "litter", {".DS_Store": b"x"})
    calls = {
        "No such file": [good, tmp_path / "absent"],
        "Choose from basic": [good, "--standard", "nonesuch"],
        "neither a file nor a folder": [tmp_path / "pipe"],
        "no files in": [litter],
    }
    for complaint, arguments in calls.items():
        status, out, err = run(*arguments, "--json")
        assert (status, out, complaint in err) == (2, "", True)


def test_our_fault_is_status_three(run, tmp_path, monkeypatch):
    isolation.stop_idle_children()
    monkeypatch.setattr(isolation, "CHILD_MODULE", "no_such_module")
    status, out, _ = run(write(tmp_path / "a.mgf", MGF))
    assert (status, "nothing about your data" in out) == (3, True)


def test_as_submission_asks_for_spectra(run, tmp_path):
    notes = write(tmp_path / "notes.txt", b"Digested overnight.")
    assert (run(notes)[0], run(notes, "--as-submission")[0]) == (0, 1)


def test_progress_goes_to_a_terminal_and_django_stays_unloaded(tmp_path):
    screen, terminal = pty.openpty()
    code = "import sys; from portal.cli import main; main(); sys.exit('django' in sys.modules)"
    command = [sys.executable, "-c", code, "validate", write(tmp_path / "a.mgf", MGF), "--json"]
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=terminal, check=True)
    assert json.loads(done.stdout)["verdict"] == "accepted"
    assert b"of 1 file  a.mgf" in os.read(screen, 4096)


def test_parts_make_one_file_and_litter_is_skipped(tmp_path):
    wiff, scan = made.sciex()
    litter = {
        ".DS_Store": b"x",
        "._a.mgf": b"x",
        "__MACOSX/a.mgf": b"x",
        ".git/HEAD": b"x",
        "~$notes.docx": b"x",
    }
    data = {"a.mgf": MGF, "all.raw/b.d": made.tims(), "w/C.wiff": wiff, "w/c.wiff.scan": scan}
    report = validate(write(tmp_path, data | litter))
    assert (paths(report), report.verdict) == (["a.mgf", "all.raw/b.d", "w/C.wiff"], "accepted")


def test_a_wiff2_names_the_file_and_a_sheet_finds_it(tmp_path):
    for ending in (".timeseries.data", ".wiff.scan", ".wiff2"):
        write(tmp_path / f"raw/a{ending}", ending.encode())
    assert paths(validate([tmp_path])) == ["raw/a.wiff2"]
    for written in ("a.wiff2", "A.wiff", "raw/a.wiff.scan"):
        assert FileFinder(["raw/a.wiff2"]).candidates(written, beside="runs.csv") == ["raw/a.wiff2"]


def test_any_part_leads_to_the_whole_and_nothing_counts_twice(tmp_path):
    wiff, scan = made.sciex()
    write(tmp_path, {"b.d": made.tims(), "c.wiff": wiff, "c.wiff.scan": scan, "other.mgf": MGF})
    report = validate([tmp_path / name for name in ("b.d/analysis.tdf", "b.d", "c.wiff.scan", "c.wiff")])
    assert (paths(report), report.verdict) == (["b.d", "c.wiff"], "accepted")


def test_a_name_that_is_wrong_about_gzip_is_a_warning(tmp_path):
    packed = gzip.compress(MGF)
    report = validate(write(tmp_path, {"a.mgf.gz": packed, "b.mgf.gz": MGF, "c.mgf": packed}))
    assert [codes(file.findings) for file in report.files] == [
        set(),
        {"file.not-gzipped"},
        {"file.gzipped-unsaid"},
    ]
    assert report.verdict == "accepted"


def test_files_of_one_name_keep_their_folders(tmp_path):
    write(tmp_path, {"x/a.mgf": MGF, "y/a.mgf": MGF * 2})
    assert paths(validate([tmp_path / "x/a.mgf", tmp_path / "y"])) == ["x/a.mgf", "y/a.mgf"]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems' disks refuse such names")
def test_odd_names_stay_apart(tmp_path):
    names = ["A.mgf", "a.mgf", os.fsdecode(b"\xb5.mgf"), os.fsdecode(b"\xe9.mgf"), "-x\n.mgf", "六.mgf"]
    report = validate(write(tmp_path, dict.fromkeys(names, MGF)))
    assert set(paths(report)) == {"A.mgf", "a.mgf", "\\xb5.mgf", "\\xe9.mgf", "-x\n.mgf", "六.mgf"}
    assert {file.verdict for file in report.files} == {"accepted"}


def test_links_are_followed_once_and_pipes_never_opened(tmp_path):
    folder = write(tmp_path / "data", {})
    (folder / "linked.mgf").symlink_to(write(tmp_path / "blob", MGF))
    (folder / "broken.mgf").symlink_to(tmp_path / "absent")
    (folder / "loop").symlink_to(folder)
    (folder / "hollow.d").mkdir()
    os.mkfifo(folder / "pipe.mgf")
    report = validate(folder)

    found = {file.path: codes(file.findings) for file in report.files}
    assert found == {"broken.mgf": {"file.unreadable"}, "hollow.d": {"file.empty"}, "linked.mgf": set()}
    assert codes(report.findings) == {"file.not-a-file"}


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("MAX_FILE_BYTES", "limit.file-size"),
        ("MAX_PATH_LENGTH", "limit.path-length"),
        ("MAX_PROJECT_FILES", "limit.project-files"),
    ],
)
def test_limits_refuse_at_once(tmp_path, set_limit, name, code):
    set_limit(name, 1)
    report = validate(write(tmp_path, {"a.mgf": MGF, "b.mgf": MGF}))
    assert codes([*report.findings, *(finding for file in report.files for finding in file.findings)]) == {
        code
    }


def test_the_table_of_files_keeps_its_columns_and_calls_no_file_unknown(tmp_path, run):
    files = {"a.mgf": MGF, f"{'long ' * 20}.mzML": b"<html>", "b.xyz": b"\1\2"}
    _, out, _ = run(write(tmp_path, files))
    rows = [line for line in out.splitlines() if line.startswith(("accepted", "rejected"))]
    assert len({row.index(name) for row, name in zip(rows, sorted(files), strict=True)}) == 1
    assert "attachment" in rows[1]
    assert "could not be read" in rows[2]
