import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support.projects import api_url, contents, pages_as
from tests.support.runs import FAILED_RUN

ALL_NOTICES = ["few-spectra", "low-signal", "short-gradient", "few-identifications"]


def test_a_failed_injection_is_noticed_and_rejects_nothing(api, owner, project, study):
    runs = api.get(api_url(project, "qc/")).json()["runs"]

    assert {run["path"]: [notice["code"] for notice in run["notices"]] for run in runs} == {
        "liver_1.mzML": [],
        "liver_2.mzML": [],
        FAILED_RUN: ALL_NOTICES,
    }
    assert sum(run["metrics"]["identifications"] for run in runs) == 52
    assert {file.status for file in study[1].values()} == {"accepted"}
    notices = pages_as(owner).get(f"/projects/{project.accession}/plots/notices/").text
    assert FAILED_RUN in notices
    assert "Short gradient" in notices
    assert "liver_1" not in notices


def test_the_plotted_numbers_are_those_of_the_files(api, study):
    scans, files = study

    def summary(path):
        return api.get(f"/api/v1/files/{files[path].pk}/qc/").json()

    surveys = [scan for scan in scans["liver_1.mzML"] if scan.level == 1]
    tic = summary("liver_1.mzML")["tic"]
    assert tic["time_seconds"] == pytest.approx([scan.seconds for scan in surveys])
    assert tic["intensity"] == pytest.approx([scan.intensities.sum(dtype=float) for scan in surveys])
    assert (summary("search.mzid")["targets"], summary("search.mzid")["decoys"]) == (52, 2)
    assert len(summary("proteins.csv")["correlation"]) == 3


def test_metrics_export_as_mzqc(api, project, study):
    scans, files = study

    response = api.get(api_url(project, "mzqc/"))

    assert response["Content-Disposition"] == f'attachment; filename="{project.accession}.mzQC"'
    document = response.json()["mzQC"]
    assert document.keys() == {"version", "creationDate", "runQualities", "controlledVocabularies"}
    qualities = {quality["metadata"]["label"]: quality for quality in document["runQualities"]}
    assert list(qualities) == [*scans, "search.mzid"]
    values = {metric["name"]: metric["value"] for metric in qualities["liver_1.mzML"]["qualityMetrics"]}
    assert (values["number of MS1 spectra"], values["number of MS2 spectra"]) == (6, 24)
    assert values["MS run duration"] == pytest.approx(scans["liver_1.mzML"][-1].seconds)
    assert sum(values["MS2 known precursor charges fractions"]["UO:0000191"]) == pytest.approx(1, abs=1e-5)
    alone = api.get(f"/api/v1/files/{files['search.mzid'].pk}/mzqc/").json()["mzQC"]["runQualities"]
    assert alone == [qualities["search.mzid"]]
    assert alone[0]["qualityMetrics"][0]["value"] == 52
    assert api.get(f"/api/v1/files/{files['proteins.csv'].pk}/mzqc/").status_code == 404


def test_more_runs_take_no_more_queries(api, project, add_files):
    def queries_with(seeds):
        add_files({f"{seed}.mgf": contents(seed).mgf for seed in seeds})
        with CaptureQueriesContext(connection) as queries:
            assert api.get(api_url(project, "qc/")).status_code == 200
        return len(queries)

    assert queries_with([1]) == queries_with([2, 3, 4])
