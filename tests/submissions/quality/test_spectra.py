import gzip
import uuid

import boto3
import pytest

from submissions.storage.blobs import delete_blob
from submissions.storage.bucket import BucketStore
from tests.support.projects import contents
from tests.support.s3 import s3_endpoint
from tests.support.shared import SHARED, needs_shared
from tests.support.uploading import upload
from validators.synthetic.spectra import dda_run, tissue_section
from validators.synthetic.spectra_files import write_imzml

SCANS = dda_run(8)  # those of `contents()`


def get(api, file, route, **query):
    return api.get(f"/api/v1/files/{file.pk}/{route}", query)


def refusal(response):
    return response.status_code, response.json()["code"]


@pytest.fixture
def run(add_files):
    return add_files({"run.mzML": contents().mzml})["run.mzML"]


def test_a_spectrum_is_found_by_index_scan_or_time(api, run):
    spectrum = get(api, run, "spectra/2/").json()

    assert (spectrum["id"], spectrum["ms_level"], spectrum["count"]) == (SCANS[2].id, 2, len(SCANS))
    assert spectrum["mzs"] == SCANS[2].mzs.tolist()
    assert spectrum["intensities"] == SCANS[2].intensities.tolist()
    assert (spectrum["usi"], spectrum["annotation"]) == ("mzspec:USI000000:run:scan:3", None)
    assert get(api, run, "spectra/find/", scan=3).json() == spectrum
    nearest_survey = get(api, run, "spectra/find/", time_seconds=SCANS[6].seconds).json()
    assert (nearest_survey["index"], nearest_survey["ms_level"]) == (5, 1)


def test_what_cannot_be_shown_is_refused_with_its_reason(api, run, add_files, owner, project):
    files = add_files({"cut.mzML": contents().mzml[:9000], "proteins.fasta": contents().fasta})
    waiting = upload(owner, project, "late.mzML", contents(2).mzml)

    for route in ("spectra/10/", f"spectra/{10**30}/", "spectra/find/?scan=99"):
        assert refusal(api.get(f"/api/v1/files/{run.pk}/{route}")) == (404, "no_such_spectrum")
    for query in ({}, {"scan": "x"}, {"time_seconds": "nan"}, {"scan": 1, "tolerance": "wide"}):
        assert refusal(get(api, run, "spectra/find/", **query)) == (400, "invalid")
    assert refusal(get(api, files["cut.mzML"], "spectra/0/")) == (409, "not_accepted")
    assert refusal(get(api, files["proteins.fasta"], "spectra/0/")) == (404, "no_spectra")
    assert refusal(get(api, files["proteins.fasta"], "qc/")) == (404, "no_plots")
    assert refusal(get(api, waiting, "spectra/0/")) == (409, "not_accepted")
    assert refusal(get(api, waiting, "qc/")) == (409, "not_ready")
    delete_blob(run.sha256)
    assert refusal(get(api, run, "spectra/0/")) == (409, "file_damaged")


@needs_shared
def test_a_vendors_file_has_plots_but_no_spectra(api, add_files):
    file = add_files({"run.raw": (SHARED / "corpus/spectra/thermo-raw/really_small.raw").read_bytes()})[
        "run.raw"
    ]

    assert get(api, file, "qc/").json()["tic"]["intensity"]
    assert refusal(get(api, file, "spectra/0/")) == (404, "no_spectra")


def test_identifications_are_paged_and_lead_to_annotated_spectra(api, study):
    scans, files = study

    page = get(api, files["search.mzid"], "identifications/", page=2, page_size=25).json()

    assert (page["count"], len(page["results"])) == (54, 25)
    found = next(one for one in page["results"] if not one["decoy"])
    assert found["file"] == files["liver_2.mzML"].pk
    assert found["peptidoform"] == scans["liver_2.mzML"][found["index"]].peptide
    peptide = {key: found[key] for key in ("peptidoform", "charge")}
    spectrum = get(api, files["liver_2.mzML"], f"spectra/{found['index']}/", **peptide).json()
    assert spectrum["usi"].endswith(f":{found['peptidoform']}/{found['charge']}")
    y_ions = {ion["number"] for ion in spectrum["annotation"]["ions"] if ion["series"] == "y"}
    assert y_ions == set(range(1, len(found["peptidoform"])))


def test_an_identification_whose_spectra_are_absent_leads_nowhere(api, add_files):
    result = add_files({"run.mzid": contents().mzid})["run.mzid"]
    found = get(api, result, "identifications/").json()["results"]
    assert [(one["file"], one["index"]) for one in found] == [(None, None)] * 8


def test_a_bucket_is_read_from_where_the_spectrum_lies(api, add_files, settings, tmp_path, monkeypatch):
    section = tissue_section()
    write_imzml(tmp_path / "brain.imzML", section)
    uploads = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    uploads |= {
        "a.mzML": contents().mzml,
        "a.mgf": contents().mgf,
        "b.mzML.gz": gzip.compress(contents().mzml),
    }
    with s3_endpoint() as endpoint:
        settings.S3_ENDPOINT_URL, settings.S3_BUCKET = endpoint, uuid.uuid4().hex
        boto3.resource("s3", endpoint_url=endpoint).create_bucket(Bucket=settings.S3_BUCKET)
        files = add_files(uploads)
        fetched, fetch = [], BucketStore.local_copy
        monkeypatch.setattr(BucketStore, "local_copy", lambda *call: fetched.append(call[1]) or fetch(*call))

        for path, index, scan in [
            ("a.mzML", 9, SCANS[9]),
            ("a.mgf", 7, SCANS[9]),
            ("brain.imzML", 40, section[40]),
        ]:
            assert get(api, files[path], f"spectra/{index}/").json()["mzs"] == pytest.approx(scan.mzs)
        assert {name.partition("/")[0] for name in fetched} == {"sidecars"}

        assert get(api, files["b.mzML.gz"], "spectra/9/").json()["mzs"] == SCANS[9].mzs.tolist()
