"""Public files, read by us and by an independent reader."""

import numpy as np
import pytest
from psims.controlled_vocabulary.controlled_vocabulary import obo_cache
from pyteomics import mgf, ms2, mzml, mzmlb, mzxml
from scipy.io import netcdf_file

from tests.support.shared import SHARED, needs_shared
from tests.validators.spectra.support import Inspected
from validators.spectrum_index import SpectrumIndex
from validators.summaries import load_qc

CORPUS = SHARED / "corpus" / "spectra"
pytestmark = needs_shared


@pytest.fixture(autouse=True)
def offline(monkeypatch):
    monkeypatch.setattr(obo_cache, "use_remote", False)


@pytest.mark.parametrize(
    ("name", "reader"),
    [
        ("mzml/three_test_scans.mzML", mzml.read),
        ("mzmlb/test.mzMLb", mzmlb.read),
        ("mzxml/BSA_min_21.mzXML", mzxml.read),
        ("mzxml/testdata.mzXML", mzxml.read),
        ("mgf/really_small.mgf", mgf.read),
        ("ms2/msgf.ms2", ms2.read),
    ],
)
def test_spectra_agree(name, reader, tmp_path):
    file = Inspected(CORPUS / name, tmp_path)
    with reader(str(CORPUS / name)) as spectra:
        theirs = list(spectra)
    totals = SpectrumIndex.load(file.sidecars).rows["total_intensity"]
    assert totals == pytest.approx([spectrum["intensity array"].sum(dtype=float) for spectrum in theirs])
    for position in (0, len(theirs) // 2, len(theirs) - 1):
        ours = file.spectrum(position)
        assert np.array_equal(ours.mzs, theirs[position]["m/z array"])
        assert np.array_equal(ours.intensities, theirs[position]["intensity array"])


def test_netcdf_with_interleaved_records_agrees_with_scipy(tmp_path):
    path = CORPUS / "andi-cdf" / "advion-expression.cdf"
    last = Inspected(path, tmp_path).spectrum(59)
    with netcdf_file(path, mmap=False) as cdf:
        start = cdf.variables["scan_index"][-1]
        assert last.mzs == cdf.variables["mass_values"][start:].tolist()
        assert last.intensities == cdf.variables["intensity_values"][start:].tolist()


def test_plotted_numbers_agree(tmp_path):
    path = CORPUS / "mzml" / "really_small.mzml"
    with mzml.read(str(path)) as spectra:
        surveys = [spectrum for spectrum in spectra if spectrum["ms level"] == 1]
    qc = load_qc(Inspected(path, tmp_path).sidecars)
    minutes = np.array([spectrum["scanList"]["scan"][0]["scan start time"] for spectrum in surveys])
    assert qc["tic"]["time_seconds"] == pytest.approx(minutes * 60)
    assert qc["tic"]["intensity"] == pytest.approx(
        [spectrum["intensity array"].sum() for spectrum in surveys]
    )
    assert qc["base_peak"]["intensity"] == pytest.approx(
        [max(survey["intensity array"]) for survey in surveys]
    )


def test_numpress_mzml_and_mz5_of_one_run_agree(tmp_path):
    names = ("mzml/Rpal_01-mzRefinement.mzML", "mz5/Rpal_01.mz5")
    one, other = (Inspected(CORPUS / name, tmp_path).spectrum(101) for name in names)
    assert (one.id, one.charge, one.time_seconds) == (
        other.id,
        other.charge,
        pytest.approx(other.time_seconds),
    )
    assert [one.precursor_mz, *one.mzs] == pytest.approx([other.precursor_mz, *other.mzs], rel=1e-3)
    assert one.intensities == pytest.approx(other.intensities, rel=1e-3, abs=0.5)
