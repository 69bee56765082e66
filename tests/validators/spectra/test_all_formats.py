"""What holds for every format of spectra."""

import gzip
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.validators.spectra.support import SCANS, Inspected
from tests.validators.spectra.writers import TEXT_FORMATS, WRITERS, held_by, write
from validators.spectra import FORMATS
from validators.spectra.access import NoSuchSpectrum
from validators.spectrum_index import SpectrumIndex

BINARY_OR_XML = [format_id for format_id in WRITERS if format_id not in TEXT_FORMATS]
every_format = pytest.mark.parametrize("format_id", WRITERS)
seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=30,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
fractions = st.integers(1, 9_999).map(lambda number: number * 6_181 % 10_000 / 10_000)


@pytest.fixture
def original(format_id, tmp_path):
    path = write(format_id, tmp_path, SCANS)
    return path, path.read_bytes()


def test_every_format_has_a_writer():
    assert {file_format.id for file_format in FORMATS} == WRITERS.keys()


@every_format
@pytest.mark.parametrize("gzipped", [False, True])
def test_a_sound_file_is_read_whole_and_each_spectrum_found_again(format_id, gzipped, tmp_path):
    scans, path = held_by(format_id, SCANS), write(format_id, tmp_path, SCANS)
    if gzipped:
        path.write_bytes(gzip.compress(path.read_bytes()))
    file = Inspected(path)
    assert (file.format, file.depth, file.codes) == (format_id, "full", set())
    assert (file.facts["spectra"], file.facts["peaks"]) == (len(scans), sum(len(scan.mzs) for scan in scans))
    assert file.facts["ms_levels"] == list(WRITERS[format_id][2])
    for position, scan in enumerate(scans):
        spectrum = file.spectrum(position)
        assert spectrum.ms_level == scan.level
        assert spectrum.precursor_mz == (pytest.approx(scan.precursor_mz) if scan.level > 1 else None)
        assert spectrum.mzs == pytest.approx(scan.mzs)
        assert spectrum.intensities == pytest.approx(scan.intensities, abs=0.06)
    with pytest.raises(NoSuchSpectrum):
        file.spectrum(len(scans))
    totals = SpectrumIndex.load(file.sidecars).rows["total_intensity"]
    assert totals == pytest.approx([scan.intensities.sum() for scan in scans], rel=1e-5)


@pytest.mark.parametrize("format_id", sorted(WRITERS.keys() - {"imzml"}))
def test_is_recognised_by_content_alone(format_id, tmp_path):
    assert Inspected(write(format_id, tmp_path, SCANS).rename(tmp_path / "export")).format == format_id


@every_format
@pytest.mark.parametrize("array", ["mzs", "intensities"])
@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_a_value_that_is_no_number_is_an_error(format_id, array, value, tmp_path):
    *sound, last = held_by(format_id, SCANS)
    values = getattr(last, array).copy()
    values[-2] = value
    file = Inspected(write(format_id, tmp_path, [*sound, replace(last, **{array: values})]))
    assert file.rejected
    assert file.codes & {"spectra.not-finite", "peaks.bad-line"}


@pytest.mark.parametrize("format_id", ["mzml", "imzml", "mzdata", "mzmlb"])
def test_arrays_of_unequal_length_are_an_error(format_id, tmp_path):
    short = replace(SCANS[1], intensities=SCANS[1].intensities[:-1])
    file = Inspected(write(format_id, tmp_path, [SCANS[0], short]))
    assert file.finding("spectra.unequal-arrays").location["spectrum"].endswith("=2")
    with pytest.raises(NoSuchSpectrum):
        file.spectrum(1)


@pytest.mark.parametrize("format_id", ["imzml", "mzmlb", "mz5", "andi-cdf"])
def test_zeros_in_place_of_bare_numbers_are_an_error(format_id, tmp_path):
    hollow = replace(SCANS[0], mzs=np.zeros_like(SCANS[0].mzs))
    assert Inspected(write(format_id, tmp_path, [hollow])).codes == {"spectra.zero-filled"}


@pytest.mark.parametrize("format_id", BINARY_OR_XML)
def test_an_array_beyond_the_limit_is_refused(format_id, tmp_path, set_limit):
    long = replace(SCANS[0], mzs=np.linspace(300, 900, 200_000), intensities=np.ones(200_000, "f4"))
    path = write(format_id, tmp_path, [long])
    set_limit("max_array_bytes", 1_500_000)
    assert Inspected(path).codes in ({"limit.array-size"}, {"limit.xml-text"})


@pytest.mark.parametrize("format_id", ["mzml", "mzxml", "mzmlb", "mz5"])
def test_packed_arrays_may_only_expand_so_far(format_id, tmp_path, set_limit):
    flat = replace(SCANS[0], mzs=np.ones(100_000), intensities=np.ones(100_000, "f4"))
    path = write(format_id, tmp_path, [flat] * 3)
    set_limit("min_expansion_bytes", 2_000_000)
    set_limit("max_expansion_ratio", 2)
    assert Inspected(path).codes == {"limit.expansion"}


@pytest.mark.parametrize("format_id", BINARY_OR_XML)
@seeded
@given(fraction=fractions)
def test_cut_xml_hdf5_or_netcdf_is_never_accepted(original, fraction):
    path, data = original
    path.write_bytes(data[: int(fraction * (len(data) - 1))])
    assert Inspected(path).rejected


@pytest.mark.parametrize("format_id", BINARY_OR_XML)
def test_even_the_last_bytes_are_missed(original):
    path, data = original
    path.write_bytes(data[:-2])
    assert Inspected(path).rejected


@pytest.mark.parametrize("format_id", TEXT_FORMATS)
@seeded
@given(fraction=fractions)
def test_text_cut_in_a_line_does_not_pass_in_silence(original, fraction):
    path, data = original
    kept = data[: int(fraction * len(data))].rstrip().removesuffix(b"S")
    path.write_bytes(kept)
    assert any(finding.severity != "info" for finding in Inspected(path).findings)


@every_format
@seeded
@given(fraction=fractions)
def test_a_zero_filled_tail_is_never_accepted(original, fraction):
    path, data = original
    path.write_bytes(data[: int(fraction * len(data) * 0.8)].ljust(len(data), b"\0"))
    assert Inspected(path).rejected


@every_format
@seeded
@given(fraction=fractions, patch=st.binary(max_size=12) | st.just(bytes(512)), removed=st.integers(0, 12))
def test_corruption_gives_findings_and_never_a_crash(original, format_id, fraction, patch, removed):
    path, data = original
    start = int(fraction * len(data))
    path.write_bytes(data[:start] + patch + data[start + (removed or len(patch)) :])
    file = Inspected(path)
    if file.format == format_id and not file.rejected and "spectra" in file.facts:
        last = file.spectrum(file.facts["spectra"] - 1)
        assert len(last.mzs) == len(last.intensities)
