"""Real child processes. A stand-in for the child's module plants each fault in a reader."""

import hashlib
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from itertools import pairwise
from pathlib import Path

import pytest

from tests.support.inspecting import write
from validators import Verdict, isolation, validate
from validators.isolation import InspectionFailed, inspect_and_hash, inspect_isolated

MISBEHAVING_CHILD = """
import ctypes, os, re, sys, time
from validators import isolated_child
from validators.attachments import prose

def read(reading):
    with reading.source.open() as stream:
        exec(stream.readline(), globals(), {"reading": reading, "stream": stream})
    reading.facts["pid"] = os.getpid()

prose.read = read
isolated_child.serve(*map(int, sys.argv[1:]))
"""


@pytest.fixture(autouse=True)
def misbehaving_reader(tmp_path, monkeypatch):
    """Runs the first line of a .txt file."""
    monkeypatch.setenv("PYTHONPATH", str(write(tmp_path / "code", {"child.py": MISBEHAVING_CHILD.encode()})))
    monkeypatch.setattr(isolation, "CHILD_MODULE", "child")
    yield
    isolation.stop_idle_children()


@pytest.fixture
def run(tmp_path):
    def run(line, **options):
        path = write(tmp_path / "a.txt", line.encode())
        return inspect_isolated(extension=".txt", parts={"": path}, sidecars=tmp_path, **options)

    return run


def has_ended(pid):
    deadline = time.monotonic() + 10
    while time.monotonic() < deadline:
        if sys.platform == "linux":
            try:
                if Path(f"/proc/{pid}/stat").read_text().split()[2] == "Z":
                    return True
            except OSError:
                return True
        elif subprocess.run(["ps", "-p", str(pid)], capture_output=True).returncode:
            return True
        time.sleep(0.02)
    return False


def test_a_child_that_did_well_takes_the_next_file(run):
    assert run("pass").facts["pid"] == run("pass").facts["pid"] != os.getpid()


def test_a_child_that_died_while_idle_is_replaced(run):
    first = run("pass").facts["pid"]
    os.kill(first, signal.SIGKILL)
    os.waitid(os.P_PID, first, os.WEXITED | os.WNOWAIT)
    assert run("pass").facts["pid"] != first


@pytest.mark.parametrize(
    ("line", "message", "logged"),
    [
        ("os.abort()", "Abort", "Fatal Python error"),
        ("ctypes.string_at(0)", "Segmentation fault", "in read"),
        ("os._exit(0)", "exit status 0", "a.txt"),
        ("{}['lost']", "does not handle", "KeyError: 'lost'"),
        ("reading.facts['mz'] = float('nan')", "does not handle", "not JSON compliant"),
        ("raise OSError(28, 'full')", "No space left", "full"),
    ],
)
def test_a_failing_reader_is_our_fault_and_its_cause_is_logged(run, caplog, line, message, logged):
    with pytest.raises(InspectionFailed, match=message):
        run(line)
    assert logged in caplog.text


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_the_memory_cap_is_named_and_leaves_room_for_numpy(run, set_limit):
    set_limit("max_inspection_memory_bytes", 300_000_000)
    assert run("import numpy; numpy.ones((300, 300)) @ numpy.ones((300, 300))").format == "text"
    with pytest.raises(InspectionFailed, match="limit of 300 MB"):
        run("bytearray(400_000_000)")


def test_the_time_cap_is_named_and_a_silent_reader_still_gives_a_heartbeat(run, set_limit):
    set_limit("max_inspection_seconds", 2)
    beats = []
    with pytest.raises(InspectionFailed, match="limit of 2 seconds"):
        run("time.sleep(60)", on_progress=beats.append)
    assert len(beats) >= 3


def test_progress_rises(run):
    fractions = []
    run("while stream.read(1 << 20): time.sleep(0.25)\n" + "x" * 4_000_000, on_progress=fractions.append)
    assert any(0 < fraction < 1 for fraction in fractions)
    assert all(earlier <= later for earlier, later in pairwise(fractions))


def test_an_exception_from_the_callback_ends_the_child(run):
    pid, calls = run("pass").facts["pid"], iter([None])
    with pytest.raises(StopIteration):
        run("time.sleep(60)", on_progress=lambda fraction: next(calls))
    assert has_ended(pid)


def test_what_a_library_prints_or_reads_changes_nothing(run):
    assert run("print('{' * 200_000); os.write(2, b'\\xff' * 200_000); sys.stdin.read()").format == "text"


def test_the_child_has_no_secrets_and_imports_nothing_from_the_current_folder(run, tmp_path, monkeypatch):
    monkeypatch.chdir(write(tmp_path / "downloads", {"json.py": b"raise SystemExit"}))
    monkeypatch.setenv("DATABASE_URL", "postgres://portal:secret@db/portal")
    assert "DATABASE_URL" not in run("reading.facts['names'] = list(os.environ)").facts["names"]


def test_it_works_in_a_daemonic_fork_which_leaves_its_parents_child_alone(run):
    own = run("pass").facts["pid"]
    context = multiprocessing.get_context("fork")
    worker = context.Process(target=lambda: os._exit(run("pass").facts["pid"] == own), daemon=True)
    worker.start()
    worker.join()
    assert (worker.exitcode, run("pass").facts["pid"]) == (0, own)


def test_the_child_dies_with_its_parent_even_inside_native_code(run, tmp_path):
    told = tmp_path / "pid"
    line = f"print(os.getpid(), file=open({str(told)!r}, 'w'), flush=True); ctypes.PyDLL(None).sleep(30)"
    parent = multiprocessing.get_context("fork").Process(
        target=run, args=[line], kwargs={"scratch_in": tmp_path}
    )
    parent.start()
    while parent.is_alive() and not (told.exists() and told.read_text()):
        time.sleep(0.02)
    parent.kill()
    parent.join()
    assert has_ended(int(told.read_text()))


@pytest.mark.parametrize("line", ["pass", "stream.read(1_500_000)", "stream.seek(2_500_000); stream.read()"])
def test_the_checksum_is_right_however_much_the_reader_read(tmp_path, line):
    path = write(tmp_path / "a.txt", f"{line}\n".encode() + b"0123456789" * 300_000)
    _, sha256 = inspect_and_hash(extension=".txt", parts={"": path}, sidecars=tmp_path, on_progress=float)
    assert sha256 == hashlib.sha256(path.read_bytes()).hexdigest()


def test_one_failure_spoils_no_other_file(tmp_path):
    report = validate(write(tmp_path / "data", {"a.txt": b"pass", "b.txt": b"os.abort()", "c.raw": b"junk"}))
    assert [file.verdict for file in report.files] == ["accepted", "failed", "rejected"]
    assert (report.verdict, report.files[1].findings[0].code) == (Verdict.FAILED, "iondock.failed")
