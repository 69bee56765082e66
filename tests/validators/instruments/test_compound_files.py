import struct
import sys

import pytest

from tests.support.inspecting import codes, errors, inspect_content
from tests.support.shared import SHARED, needs_shared
from tests.validators.instruments import made
from validators.formats import Depth, Kind
from validators.instruments import outside_reader
from validators.reading import Reading
from validators.source import Source

WIFF, SCAN = made.sciex()
LCD = made.compound({"LSS Raw Data/Log": b"x", "TLM Raw Data/MS Raw Data": b"\x07" * 9000})


def pair(work, wiff=WIFF, scan=SCAN):
    return inspect_content(work, "Run.wiff", wiff, beside={"run.WIFF.scan": scan})


def test_a_wiff_finds_its_scan_file_in_any_case(tmp_path):
    inspection = pair(tmp_path)
    assert (inspection.format, inspection.findings) == ("sciex-wiff", ())
    assert inspection.facts == {"samples": 2, "scans": 200, "instrument": "TripleTOF 5600"}


def test_a_single_sample_gives_its_run_time(tmp_path):
    assert pair(tmp_path, *made.sciex(samples=1)).facts["time_range_seconds"] == [0, 49.5]


@pytest.mark.parametrize(
    ("wiff", "scan", "code"),
    [
        (WIFF, SCAN[:-1], "file.cut-off"),
        (WIFF[:-1], SCAN, "file.cut-off"),
        (WIFF, b"", "file.cut-off"),
        (WIFF, SCAN[:-2000] + bytes(2000), "file.damaged"),
        (WIFF, b"<html>" * 2000, "file.damaged"),
        (WIFF, made.sciex(scans=150)[1], "sciex.other-scan-file"),
        (made.compound({"WordDocument": b"x"}), SCAN, "file.damaged"),
    ],
    ids=["scan cut", "wiff cut", "scan empty", "scan unfilled", "scan html", "other scan", "not a wiff"],
)
def test_a_damaged_pair_is_refused(tmp_path, wiff, scan, code):
    assert errors(pair(tmp_path, wiff, scan)) == {code}


def test_each_half_alone_names_the_other(tmp_path):
    assert errors(inspect_content(tmp_path, "a.wiff", WIFF)) == {"sciex.no-scan-file"}
    (finding,) = inspect_content(tmp_path, "a.wiff.scan", SCAN).findings
    assert (finding.code, "its .wiff file" in finding.message) == ("file.lone-companion", True)


def test_a_wiff2_serves_as_the_main_file(tmp_path):
    inspection = inspect_content(tmp_path, "a.wiff2", b"\x93" * 999, beside={"a.wiff.scan": SCAN})
    assert (inspection.format, inspection.depth, errors(inspection)) == ("sciex-wiff", "signature", set())


def test_shimadzu(tmp_path):
    whole = inspect_content(tmp_path, "a.lcd", LCD)
    assert (whole.format, whole.findings) == ("shimadzu", ())
    assert errors(inspect_content(tmp_path, "a.lcd", LCD[:-4096])) == {"file.cut-off"}
    lc_only = made.compound({"LSS Raw Data/Log": b"x", "TLM Raw Data/MS Raw Data": b""})
    assert codes(inspect_content(tmp_path, "a.lcd", lc_only).findings) == {"instrument.no-spectra"}


def test_a_run_file_is_shimadzu_unless_it_is_a_script(tmp_path):
    assert inspect_content(tmp_path, "a.run", bytes(range(256))).format == "shimadzu"
    assert inspect_content(tmp_path, "a.run", b"#!/bin/sh\n\0\1").format == "unknown"


def outside_facts(work, path):
    reading = Reading(Source(".raw", {"": path}), Kind.RAW, Depth.STRUCTURE, work, work)
    outside_reader.add_outside_facts(reading, {"": "run.raw"})
    return reading.facts


@needs_shared
def test_the_outside_reader_names_an_instrument(tmp_path):
    facts = outside_facts(tmp_path, SHARED / "corpus/spectra/thermo-raw/really_small.raw")
    assert facts["instrument"] == "Orbitrap Fusion"


@pytest.mark.parametrize("fate", ["import os; os.abort()", "import time; time.sleep(60)"])
def test_the_outside_reader_may_crash_or_hang(tmp_path, monkeypatch, fate):
    monkeypatch.setattr(outside_reader, "SECONDS", 0.3)
    monkeypatch.setattr(outside_reader, "command_for", lambda *_: [sys.executable, "-c", fate])
    inspection = inspect_content(tmp_path, "a.lcd", LCD)
    assert (inspection.format, inspection.findings) == ("shimadzu", ())


def test_a_hole_among_the_scans_of_a_wiff_or_in_their_list_is_refused(tmp_path):
    wiff, scans = made.sciex(samples=1, scans=400)
    listed_at = wiff.index(struct.pack("<2Id", 40, 40, 500))
    for pair in (
        (wiff, scans[:4096] + bytes(8192) + scans[12288:]),
        (wiff[:listed_at] + bytes(1080) + wiff[listed_at + 1080 :], scans),
    ):
        (finding,) = inspect_content(tmp_path, "a.wiff", pair[0], {"a.wiff.scan": pair[1]}).findings
        assert "only zeros" in finding.message


def test_the_scans_of_a_shimadzu_quadrupole_are_counted(tmp_path):
    streams = {"Retention Time": struct.pack("<2I", 500, 1500), "TIC Data": struct.pack("<2Q", 7, 9)}
    content = made.compound({f"GCMS Raw Data/{name}": data for name, data in streams.items()})
    facts = inspect_content(tmp_path, "a.qgd", content).facts
    assert (facts["scans"], facts["time_range_seconds"]) == (2, [0.5, 1.5])
