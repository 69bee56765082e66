import gzip
import struct

import pytest

from tests.support.inspecting import check, codes, errors, inspect_content, write
from tests.validators.instruments import made
from validators.spectrum_index import SpectrumIndex

MIB = 1 << 20


@pytest.fixture(scope="module")
def large():
    """Its checksum covers less than its scans, and none of its tables."""
    return made.thermo(scans=300, packet_bytes=40_000)


@pytest.mark.parametrize("version", [57, 64, 66])
def test_a_run_gives_its_facts_and_an_index(tmp_path, version):
    file = check(write(tmp_path / "run.RAW", made.thermo(version=version, trace_points=5)), tmp_path)
    facts = file.inspection.facts

    assert (file.inspection.format, file.inspection.depth) == ("thermo-raw", "structure")
    assert not file.inspection.findings
    assert (facts["spectra"], facts["spectra_by_level"]) == (12, {"1": 4, "2": 8})
    assert (facts["instrument"], facts["polarity"], facts["acquisition"]) == ("Q Exactive", "positive", "DDA")
    assert facts["survey_window"] == [200, 1500]
    index = SpectrumIndex.load(file.sidecars)
    assert index.ids[1] == "controllerType=0 controllerNumber=1 scan=2"
    assert index.rows["precursor_mz"][1] == 401.25


def test_a_gzipped_run_is_read_alike(tmp_path):
    assert inspect_content(tmp_path, "a.raw.gz", gzip.compress(made.thermo())).facts["spectra"] == 12


def test_a_run_above_ten_mebibytes_is_accepted(tmp_path, large):
    assert len(large) > 11 * MIB
    assert not inspect_content(tmp_path, "a.raw", large).findings


@pytest.mark.parametrize("lost", [5, 100, 9_000, 30_000, 80_000, 100_000, MIB])
def test_a_cut_beyond_the_checksum_is_found(tmp_path, large, lost):
    assert errors(inspect_content(tmp_path, "a.raw", large[:-lost])) == {"file.cut-off"}


@pytest.mark.parametrize("lost", [100, 30_000, MIB])
def test_an_end_that_was_never_filled_is_found(tmp_path, large, lost):
    assert errors(inspect_content(tmp_path, "a.raw", large[:-lost] + bytes(lost))) == {"file.damaged"}


def test_a_hole_among_the_scans_names_the_scan(tmp_path, large):
    holed = large[: 11 * MIB] + bytes(100_000) + large[11 * MIB + 100_000 :]
    (finding,) = inspect_content(tmp_path, "a.raw", holed).findings
    assert "scan 290" in finding.message


def test_bytes_added_beyond_the_checksum_are_found(tmp_path, large):
    assert errors(inspect_content(tmp_path, "a.raw", large[: 11 * MIB] + b"\r" + large[11 * MIB :]))


def test_a_cut_in_the_trace_after_the_spectra_is_found(tmp_path):
    run = made.thermo(scans=300, packet_bytes=40_000, trace_points=100)
    assert errors(inspect_content(tmp_path, "a.raw", run[:-50])) == {"file.cut-off"}


def test_a_changed_byte_fails_the_checksum(tmp_path):
    run = bytearray(made.thermo())
    run[5000] ^= 1
    assert errors(inspect_content(tmp_path, "a.raw", bytes(run))) == {"thermo.checksum"}


def test_a_run_copied_during_its_acquisition_is_refused(tmp_path):
    assert errors(inspect_content(tmp_path, "a.raw", made.thermo(closed=False))) == {"thermo.never-closed"}


def test_a_run_without_scans_is_a_warning(tmp_path):
    assert codes(inspect_content(tmp_path, "a.raw", made.thermo(scans=0)).findings) == {
        "instrument.no-spectra"
    }


def test_a_future_version_claims_no_more_than_its_signature(tmp_path):
    run = bytearray(made.thermo())
    struct.pack_into("<I", run, 36, 70)
    struct.pack_into("<I", run, 148, 0)
    inspection = inspect_content(tmp_path, "a.raw", bytes(run))
    assert (inspection.depth, codes(inspection.findings)) == ("signature", {"instrument.unknown-layout"})


def test_an_xcalibur_method_is_not_a_run(tmp_path):
    assert inspect_content(tmp_path, "a.meth", made.thermo()[:2000]).format == "unknown"


def test_scans_without_events_of_their_own_take_the_methods(tmp_path):
    inspection = inspect_content(tmp_path, "a.raw", made.thermo(planned=True))
    assert not inspection.findings
    assert (inspection.facts["acquisition"], inspection.facts["ms_levels"]) == ("SRM", [1, 2])
