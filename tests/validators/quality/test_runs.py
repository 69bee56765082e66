import numpy as np
import pytest

from validators.quality.runs import OVERLAY_POINTS, Brief, compare_runs, identifications_by_path, runs_json

USUAL = {"spectra": 40_000, "total_intensity": 5e11, "duration_seconds": 3600}


def brief(format_id="mzml", instrument="Q Exactive", *, more=None, **metrics):
    return Brief.of({"metrics": USUAL | metrics, **(more or {})}, format_id=format_id, instrument=instrument)


def noticed(briefs, identified=None):
    runs = compare_runs({str(place): one for place, one in enumerate(briefs)}, identified or {})
    return {run.path: [notice.message(str) for notice in run.notices] for run in runs if run.notices}


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"spectra": 9_000}, "Few spectra: 9,000, where similar runs have 40,000."),
        ({"spectra": 0}, "Few spectra: 0, where similar runs have 40,000."),
        ({"total_intensity": 1e10}, "Low signal: 0.02 times that of similar runs."),
        ({"duration_seconds": 1500}, "Short gradient: 25.0 min, where similar runs last 60.0."),
    ],
)
def test_a_run_far_below_its_fellows_is_noticed(fault, message):
    assert noticed([brief(), brief(**fault), brief()]) == {"1": [message]}


def test_runs_without_a_result_are_not_taken_for_runs_without_identifications():
    assert noticed([brief()] * 9, {"0": 9000, "1": 8000, "2": 12}) == {
        "2": ["Few identifications: 12, where similar runs have 8,000."]
    }


def test_several_failures_do_not_hide_one_another():
    counts = [41_000, 300, 39_000, 200, 40_000, 42_000, 100, 38_000]
    assert list(noticed([brief(spectra=count) for count in counts])) == ["1", "3", "6"]


@pytest.mark.parametrize(
    "briefs",
    [
        [brief(), brief(), brief(spectra=30_000, total_intensity=2e11, duration_seconds=3500)],
        [brief(), brief(), brief(spectra=400_000)],
        [brief(), brief(spectra=10)],
        [brief(total_intensity=signal) for signal in (1e10, 4e10, 1e11, 3e11, 9e11)],
        [brief(), brief(), brief(), brief("mgf", spectra=10), brief(instrument="LTQ", spectra=10)],
        [brief(), brief(), brief(spectra=0, more={"srm_traces": []})],
        [brief(spectra=count, more={"ion_map": {}}) for count in (900, 900, 10)],
        [brief(spectra=0, total_intensity=0)] * 3,
    ],
    ids=[
        "a little lower",
        "higher",
        "only two",
        "fractions",
        "of another kind",
        "SRM",
        "images",
        "all empty",
    ],
)
def test_what_is_no_failure_gets_no_notice(briefs):
    assert noticed(briefs) == {}


def test_the_richest_result_counts_for_a_run():
    links = [{"result": name, "locations": [{"location": "a.raw", "path": "a.mzML"}]} for name in ("7", "3")]

    found = identifications_by_path(links, lambda result: [{"location": "a.raw", "targets": int(result)}])

    assert found == {"a.mzML": 7}


def test_the_curves_of_many_runs_are_thinned_and_keep_their_peak():
    intensities = np.random.default_rng(1).uniform(1, 2, 1500)
    intensities[777] = 50
    one = brief(more={"tic": {"time_seconds": list(range(1500)), "intensity": intensities.tolist()}})

    runs = runs_json(compare_runs(dict.fromkeys(map(str, range(500)), one), {}), str)

    assert sum(len(run["tic"]["intensity"]) for run in runs) <= OVERLAY_POINTS
    tic = runs[0]["tic"]
    assert tic["time_seconds"][tic["intensity"].index(50)] == 777
