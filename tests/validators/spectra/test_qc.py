import numpy as np
import pytest

from tests.validators.spectra.support import SCANS, Inspected
from validators.checked import Sidecars
from validators.inspection import inspect
from validators.source import Source
from validators.spectra.qc import MAX_TRACES, thin
from validators.spectrum_index import SpectrumIndex
from validators.summaries import load_qc
from validators.synthetic.spectra import dda_run, srm_run, tissue_section
from validators.synthetic.spectra_files import write_imzml, write_mzml


def qc_of(path):
    return load_qc(Inspected(path).sidecars)


@pytest.mark.parametrize("length", [101, 149, 5_000, 100_003])
def test_thinning_keeps_the_ends_and_a_peak_of_one_point(length):
    values = np.random.default_rng(1).uniform(1, 2, length)
    values[length // 3], values[-2] = 100, 0
    kept = thin(values, 100)
    assert len(kept) <= 100
    assert {0, length // 3, length - 2, length - 1} <= set(kept)


def test_a_dda_run_is_summed_up(tmp_path):
    scans = dda_run(40)
    surveys = [scan for scan in scans if scan.level == 1]
    qc = qc_of(write_mzml(tmp_path / "run.mzML", scans))
    assert qc["tic"]["time_seconds"] == pytest.approx([scan.seconds for scan in surveys])
    assert qc["tic"]["intensity"] == pytest.approx([scan.intensities.sum() for scan in surveys], rel=1e-5)
    assert qc["base_peak"]["intensity"] == pytest.approx([scan.intensities.max() for scan in surveys])
    counts = qc["spectra_over_time"]["counts_by_level"]
    assert {level: sum(bins) for level, bins in counts.items()} == {"1": 10, "2": 40}
    assert qc["precursor_charges"] == {str(z): sum(scan.charge == z for scan in scans) for z in (2, 3)}
    assert sum(qc["precursor_mz"]["counts"]) == qc["metrics"]["ms2_spectra"] == 40
    assert qc["metrics"]["duration_seconds"] == scans[-1].seconds


def test_the_strongest_srm_traces_are_kept_with_their_apex(tmp_path):
    transitions = srm_run(MAX_TRACES // 3 + 1)
    strongest = max(transitions, key=lambda trace: trace.intensities.sum())
    qc = qc_of(write_mzml(tmp_path / "run.mzML", transitions=transitions))
    assert (len(qc["srm_traces"]), qc["metrics"]["srm_transitions"]) == (MAX_TRACES, len(transitions))
    first = qc["srm_traces"][0]
    assert (first["product_mz"], max(first["intensity"])) == pytest.approx(
        (strongest.product_mz, strongest.intensities.max())
    )


def test_an_image_has_a_map_with_gaps_where_nothing_was_measured(tmp_path):
    _, *scans = tissue_section(3, 2)
    cells = qc_of(write_imzml(tmp_path / "section.imzML", scans))["ion_map"]["total_intensity"]
    totals = [scan.intensities.sum() for scan in scans]
    assert (cells[0][0], cells[0][1:], cells[1]) == (
        None,
        pytest.approx(totals[:2]),
        pytest.approx(totals[2:]),
    )


def test_the_summary_is_left_out_if_nobody_will_plot_it(tmp_path):
    path = write_mzml(tmp_path / "run.mzML", SCANS)
    inspect(Source(".mzml", {"": path}, plotted=False), sidecars=tmp_path, scratch=tmp_path)
    assert load_qc(Sidecars(tmp_path)) is None
    assert len(SpectrumIndex.load(Sidecars(tmp_path))) == len(SCANS)
