"""Whoever may not see a file sees nothing that comes from it."""

import pytest

from submissions.models import ReviewerLink
from submissions.services import corrections, publishing, references, releases, review, reviewer_links
from tests.submissions.curation.helpers import day, reviewer_of
from tests.support.projects import api_url, contents, pages_as
from validators.synthetic.spectra import dda_run

PROXI = "/proxi/v0.1/spectra"
USI = "mzspec:USI000000:run:scan:2"


def statuses(browser, project, path="run.mzML"):
    file, run = project.files.get(path=path, removed_at=None).pk, project.runs.get().accession
    within_file = ("spectra/0/", "spectra/find/?scan=2", "qc/", "mzqc/", "identifications/")
    addresses = [
        *(f"/api/v1/files/{file}/{route}" for route in within_file),
        *(api_url(project, route) for route in ("qc/", "mzqc/")),
        *(f"/datasets/{project.accession}/{route}" for route in ("plots/", f"runs/{run}/")),
        f"/files/{file}/",
    ]
    return {browser.get(address).status_code for address in addresses}


def proxi(browser=None, **query):
    return (browser or pages_as()).get(PROXI, query)


def test_each_stage_shows_the_data_to_those_who_may_see_it(ready_project, owner, stranger, curator, work):
    project, visitor = ready_project, pages_as()
    reviewer = reviewer_of(project, owner)
    assert statuses(pages_as(owner), project) == statuses(reviewer, project) == {200}
    assert statuses(visitor, project) == statuses(pages_as(stranger), project) == {404}
    assert proxi(reviewer, usi=USI).status_code == proxi(pages_as(owner), usi=USI).status_code == 404
    for route in ("plots/", "plots/notices/"):
        assert pages_as(stranger).get(f"/projects/{project.accession}/{route}").status_code == 404

    reviewer_links.revoke_link(actor=owner, project=project, link_id=ReviewerLink.objects.get().pk)
    assert statuses(reviewer, project) == {404}

    review.submit_project(actor=owner, project=project)
    review.approve_project(actor=curator, project=project)
    embargo = {"release_date": day(100), "metadata_release_date": day(0)}
    releases.move_dates(actor=owner, project=project, dates=embargo)
    work()
    assert visitor.get(api_url(project)).status_code == 200
    assert statuses(visitor, project) == {404}
    assert proxi(usi=USI).status_code == 404

    publishing.publish_project(actor=curator, project=project, early=True)
    assert statuses(visitor, project) == {200}
    assert proxi(usi=USI).status_code == 200

    publishing.withdraw_project(actor=curator, project=project, reason="The samples were mixed up.")
    assert statuses(visitor, project) == {404}
    assert proxi(usi=USI).status_code == 404


def test_a_correction_stays_private(public_project, owner, add_files):
    corrections.start_correction(actor=owner, project=public_project, note="One more run.")
    added = add_files({"new.mzML": contents(2).mzml})["new.mzML"]
    visitor = pages_as()

    assert [run["path"] for run in visitor.get(api_url(public_project, "qc/")).json()["runs"]] == ["run.mzML"]
    assert "new.mzML" not in visitor.get(api_url(public_project, "mzqc/")).text
    assert visitor.get(f"/api/v1/files/{added.pk}/spectra/0/").status_code == 404
    assert proxi(usi="mzspec:USI000000:new:scan:2").status_code == 404
    assert proxi(usi=USI).status_code == 200


def test_proxi_serves_public_spectra(public_project, curator):
    scan, accession = dda_run(8)[1], public_project.accession

    (spectrum,) = proxi(usi=USI, resultType="full").json()

    assert (spectrum["usi"], spectrum["status"], spectrum["mzs"]) == (USI, "READABLE", scan.mzs.tolist())
    values = {term["name"]: term["value"] for term in spectrum["attributes"]}
    assert float(values["selected ion m/z"]) == pytest.approx(scan.precursor_mz)
    time, unit = (term["value"] for term in spectrum["attributes"] if term.get("cv_param_group") == "1")
    assert (float(time), unit) == (pytest.approx(scan.seconds), "second")
    assert proxi(accession=accession, msRun="run", scan=2).json() == [spectrum]
    assert proxi(accession=accession, fileName="run.mzML", scan=2, pageNumber=0).json() == [spectrum]
    assert proxi(usi="mzspec:USI000000:run:index:1").json() == [spectrum]
    listed = proxi(accession=accession, msRun="run", pageSize=4, pageNumber=3).json()
    assert [(one["usi"][-7:], "mzs" in one) for one in listed] == [(":scan:9", False), ("scan:10", False)]

    references.record_pxd(actor=curator, project=public_project, pxd="PXD012345")
    named = "mzspec:PXD012345:run:scan:2"
    assert proxi(usi=USI).json()[0]["usi"] == named
    assert proxi(usi=f"{named}:PEPTIDEK/2").json()[0]["usi"] == f"{named}:PEPTIDEK/2"
    for status, query in [
        (404, {"usi": "mzspec:PXD000001:run:scan:2"}),
        (404, {"usi": "mzspec:PXD012345:run:scan:99"}),
        (404, {"accession": accession, "msRun": "ru"}),
        (400, {"usi": "run:2"}),
        (400, {"accession": accession}),
    ]:
        response = proxi(**query)
        assert (response.status_code, response.json()["code"]) == (status, status)
