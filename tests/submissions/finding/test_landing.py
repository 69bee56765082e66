import pytest

from submissions.models import Experiment, Run, Version
from submissions.services import corrections, hierarchy, projects
from tests.submissions.curation.helpers import call, day, reviewer_of
from tests.submissions.finding.helpers import landing, markup_of, words_on
from tests.support.projects import contents, pages_as
from tests.support.uploading import upload

AWKWARD = "</script><b>50% {pure} & \\ more</b>"


def test_a_public_dataset(deposit, settings):
    project = deposit.public(
        "Liver proteome",
        submitter_name="Submitter",
        lab_head_name="Research and Development",
        sample_protocol="Ground frozen.",
        publication_doi="10.1234/abcd",
        method={"mz_low": "300"},
        files={"run.mzid": contents().mzid, "notes.txt": b"Some notes.\n"},
    )
    page, address = landing(project), f"{settings.SITE_URL}/datasets/{project.accession}/v1/"

    assert page.get_element_by_id("citation").text == (
        f"Submitter; Research and Development ({day(0).year}). Liver proteome [Data set, version 1]. "
        f"IonDock, {project.accession}. {address}"
    )
    assert "author = {Submitter and {Research and Development}}," in page.get_element_by_id("bibtex").text
    text = words_on(page)
    for said in (
        "Sample processing protocolGround frozen.",
        "Scan range low300 m/z",
        "Meets the standard: Basic",
        "Every record of 2 files was read",
        "8 of 8 identified spectra found",
        "CC0 1.0",
        project.runs.get().accession,
    ):
        assert said in text
    assert "DOI" not in text
    assert "PXD" not in text
    markup = markup_of(page)
    assert (markup["@type"], markup["url"], markup["identifier"]) == ("Dataset", address, [project.accession])
    assert markup["citation"] == ["https://doi.org/10.1234/abcd"]
    assert [file["name"] for file in markup["distribution"]] == [file.path for file in project.files.all()]
    [link] = page.xpath("//a[@aria-label='Download run.mzML']/@href")
    assert pages_as().get(link).getvalue() == contents().mzml


def test_a_doi_is_cited_once_it_is_registered(deposit):
    project = deposit.public("Liver proteome")
    Version.objects.update(doi_name="10.5072/msp.v1")
    assert "10.5072" not in pages_as().get(f"/datasets/{project.accession}/").text

    Version.objects.update(doi_registered=True)
    page = landing(project)
    assert page.get_element_by_id("citation").text.endswith(" https://doi.org/10.5072/msp.v1")
    assert markup_of(page)["@id"] == "https://doi.org/10.5072/msp.v1"


def test_what_users_wrote_stays_text(deposit):
    project = deposit.public(AWKWARD, description=AWKWARD, keywords=AWKWARD, sample={"name": AWKWARD})
    page = landing(project)

    assert (page.xpath("//h1")[0].text, markup_of(page)["name"]) == (AWKWARD, AWKWARD)
    assert not page.xpath("//b")
    escaped = r"50\% \textbraceleft{}pure\textbraceright{} \& \textbackslash{} more"
    assert escaped in page.get_element_by_id("bibtex").text
    assert not any("<b>" in pages_as().get(address).text for address in ("/", "/datasets/?q=<b>&species=<b>"))


def test_an_old_version_leads_to_the_newest(deposit, owner):
    project = deposit.public("Liver proteome")
    corrections.start_correction(actor=owner, project=project, note="The organ was wrong.")
    projects.update_project(actor=owner, project=project, values={"title": "Kidney proteome"})
    deposit.publish(project)

    old, new = words_on(landing(project, "v1/")), words_on(landing(project))
    assert ("Liver proteome" in old, "corrected since" in old) == (True, True)
    assert ("Kidney proteome" in new, "corrected since" in new) == (True, False)
    assert "The organ was wrong." in new
    assert pages_as().get(f"/datasets/{project.accession}/v3/").status_code == 404


@pytest.mark.parametrize("who", ["reviewer", "member"])
def test_a_preview_says_so_and_is_kept_from_crawlers_and_caches(deposit, owner, who):
    project = deposit.draft("Liver proteome")
    upload(owner, project, "arriving.mzML", contents(2).mzml)
    client = reviewer_of(project, owner) if who == "reviewer" else pages_as(owner)

    response = client.get(f"/datasets/{project.accession}/")
    assert "no-store" in response["Cache-Control"]
    shown = ("Private preview", "Download run.mzML", 'content="noindex"', "ld+json", "Meets the", "arriving")
    assert [text in response.text for text in shown] == [True, True, True, False, False, False]


def test_a_tombstone(deposit, curator):
    project = deposit.public("Liver proteome", description="Never to be seen again.")
    call(curator, project, "withdraw/", reason="Consent was revoked.")

    response = pages_as().get(f"/datasets/{project.accession}/v1/")
    assert response.status_code == 410
    assert [text in response.text for text in ("Consent was", "Liver", "Never to be")] == [True, True, False]
    assert pages_as().get(f"/datasets/{project.accession}/download.sh").status_code == 404


def test_runs_and_files_are_paged_in_few_queries(deposit, owner, django_assert_max_num_queries, monkeypatch):
    monkeypatch.setattr("submissions.views.landing.FILES_ON_A_PAGE", 10)
    project = deposit.draft("Liver proteome", files={f"notes {n:02}.txt": b"Notes.\n" for n in range(12)})
    for number in range(29):
        run, values = Run(project=project), {"name": f"fraction {number}"}
        hierarchy.save_run(actor=owner, run=run, values=values, experiment=Experiment.objects.get())
    deposit.publish(project)

    with django_assert_max_num_queries(15):
        first = landing(project)
    second = landing(project, "?runs=2&page=2")

    def sizes(page):
        return len(page.xpath("//*[@class='tree']/li/ul/li/ul/li")), len(page.xpath("//tbody/tr"))

    assert (sizes(first), sizes(second)) == ((25, 10), (5, 3))
    assert project.samples.get().accession in words_on(second)
    assert sizes(landing(project, "?q=MZML")) == (25, 1)
