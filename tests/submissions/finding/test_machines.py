"""The feed, the sitemap and PROXI."""

from urllib.parse import urlsplit
from urllib.robotparser import RobotFileParser

from lxml import etree

from submissions.models import CatalogueEntry
from submissions.services import corrections
from submissions.views import syndication
from tests.submissions.curation.helpers import call, day, reviewer_of
from tests.submissions.finding.helpers import found
from tests.support.projects import contents, pages_as

PROXI = "/proxi/v0.1/datasets"
LISTINGS = ("/", "/datasets/", "/api/v1/datasets/", "/feed.rss", "/sitemap.xml", f"{PROXI}?resultType=full")


def texts(address, name):
    return etree.fromstring(pages_as().get(address).content).xpath(f"//*[local-name()='{name}']/text()")


def titles(**filters):
    return [dataset["title"] for dataset in pages_as().get(PROXI, filters).json()]


def values(terms):
    return {term["accession"]: term.get("value", term["name"]) for term in terms}


def test_the_feed_announces_each_version(deposit, owner, settings):
    project = deposit.public("Liver & <b>fat</b>", description="p < 0.05")
    deposit.public("Kidney")
    assert texts("/feed.rss", "title")[1:] == ["MSP000002: Kidney", "MSP000001: Liver & <b>fat</b>"]
    assert texts("/feed.rss?q=liver", "description")[1:] == ["<p>p &lt; 0.05</p>"]

    corrections.start_correction(actor=owner, project=project, note="A typing error.")
    deposit.publish(project)
    assert texts("/feed.rss", "guid")[0] == f"{settings.SITE_URL}/datasets/MSP000001/v2/"


def test_one_odd_name_does_not_break_the_feed(deposit, owner):
    owner.name = "Sub\x01mitter\ufffe"
    owner.save()
    deposit.public("Liver")

    assert texts("/feed.rss", "creator") == ["Sub\ufffdmitter\ufffd"]


def test_the_sitemap_becomes_an_index_and_robots_may_follow_it(deposit, monkeypatch):
    deposit.public("Liver")
    deposit.public("Kidney")
    robots = RobotFileParser()
    robots.parse(pages_as().get("/robots.txt").text.splitlines())
    [sitemap] = robots.site_maps()
    listed = texts(sitemap, "loc")
    assert [urlsplit(url).path for url in listed] == ["/", "/datasets/MSP000001/", "/datasets/MSP000002/"]
    assert all(robots.can_fetch("*", url) for url in listed)
    assert not robots.can_fetch("*", "/review/secret/")

    monkeypatch.setattr(syndication, "DATASETS_IN_SITEMAP", 1)
    assert [url for page in texts(sitemap, "loc") for url in texts(page, "loc")] == listed
    assert pages_as().get("/sitemap.xml?page=3").status_code == 404


def test_a_dataset_in_proxi(deposit, curator):
    method = {"instrument": "Q Exactive", "modifications": "Oxidation (M)"}
    project = deposit.public("Liver", submitter_name="Submitter", pubmed_ids="7654321", method=method)
    call(curator, project, "pxd/", "put", pxd="PXD012345")

    response = pages_as().get(f"{PROXI}/{project.accession}")
    dataset = response.json()
    assert response["Access-Control-Allow-Origin"] == "*"
    assert dataset == pages_as().get(f"{PROXI}/pxd012345/").json()
    assert values(dataset["identifiers"]) == {"MS:1001919": "PXD012345", "MS:1000878": project.accession}
    assert values(dataset["species"][0]["terms"]) == {"MS:1001469": "Mus musculus", "MS:1001467": "10090"}
    assert values(dataset["instruments"]) == {"MS:1001911": "Q Exactive"}
    assert values(dataset["modifications"]) == {"UNIMOD:35": "Oxidation"}
    assert values(dataset["contacts"][0]["terms"]) == {"MS:1000586": "Submitter"}
    assert values(dataset["publications"][0]["terms"]) == {"MS:1000879": "7654321"}
    assert pages_as().get(values(dataset["datasetFiles"])["MS:1002846"]).getvalue() == contents().mzml
    [compact] = pages_as().get(f"{PROXI}/").json()
    assert set(compact) == {"identifiers", "title", "species", "instruments", "contacts", "publications"}


def test_proxi_filters_and_pages(deposit):
    deposit.public("Like a human liver", pubmed_ids="7654321", method={"modifications": "Phospho (STY)"})
    deposit.public("Heart", sample={"species": "Homo sapiens"}, lab_head_name="Lab Head")
    mouse, human = "Like a human liver", "Heart"

    assert titles(species="human") == titles(species="9606") == titles(contact="head") == [human]
    assert titles(species="[human, mouse]") == titles(instrument="Q Exactive") == [human, mouse]
    assert titles(publication="7654321") == titles(modification="phospho") == [mouse]
    assert titles(accession="MSP000001") == titles(search="liver") == [mouse]
    assert titles(pageSize=1, pageNumber=2, resultType="Full") == [mouse]
    assert titles(species="human", search="liver") == titles(pageNumber=9) == titles(species="[,]") == []


def test_proxi_errors(db):
    statuses = {
        f"{PROXI}?pageSize=0": 400,
        f"{PROXI}?pageNumber=many": 400,
        f"{PROXI}?resultType=all": 400,
        f"{PROXI}/MSP000009": 404,
        "/proxi/v0.1/psms": 501,
    }
    for address, status in statuses.items():
        response = pages_as().get(address)
        assert (response.status_code, response.json()["code"]) == (status, status)
        assert set(response.json()) == {"code", "message"}
    assert pages_as().get(f"{PROXI}?pageSize=0").json()["message"].startswith("pageSize: ")


def test_nothing_private_is_listed_even_to_those_who_may_see_it(deposit, owner, curator):
    draft = deposit.draft("Secret draft")
    embargoed = deposit.approve(deposit.draft("Secret embargo", release_date=str(day(30))))
    withdrawn = deposit.public("Secret no more")
    call(curator, withdrawn, "withdraw/", reason="Consent was revoked.")
    public = deposit.public("Open")
    deposit.work()

    for client in (pages_as(), pages_as(curator), reviewer_of(draft, owner)):
        for text in (client.get(address).text for address in LISTINGS):
            assert public.accession in text
            assert not any(word in text for word in ("Secret", draft.accession, embargoed.accession))
        for project in (draft, embargoed, withdrawn):
            assert client.get(f"{PROXI}/{project.accession}").status_code == 404
    for rest in ("", "v1/", "download.sh"):
        assert pages_as().get(f"/datasets/{embargoed.accession}/{rest}").status_code == 404


def test_no_contact_detail_and_no_embargoed_data_is_shown_or_indexed(deposit, owner):
    contacts = {
        "submitter_name": "Submitter hidden1@example.org",
        "submitter_email": "hidden2@example.org",
        "lab_head_email": "hidden3@example.org",
        "submitter_mobile": "hidden4",
        "submitter_street": "hidden5",
    }
    dates = {"release_date": str(day(30)), "metadata_release_date": str(day(0))}
    announced = deposit.draft("Announced", files={"hidden6.mzid": contents().mzid}, **dates, **contacts)
    deposit.approve(announced)
    public = deposit.public("Open", **contacts)
    deposit.work()

    assert (found("submitter"), found("Z9Z9Z00001")) == (["Open", "Announced"], [])
    addresses = [*LISTINGS, f"/datasets/{public.accession}/download.sh"]
    addresses += [
        f"{start}/{one.accession}/" for start in (PROXI, "/datasets") for one in (announced, public)
    ]
    for client in (pages_as(), pages_as(owner)):
        responses = [client.get(address) for address in addresses]
        assert {response.status_code for response in responses} == {200}
        shown = " ".join(response.text for response in responses) + str(CatalogueEntry.objects.values())
        assert [n for n in range(1, 7) if f"hidden{n}" in shown] == []
    assert "The files are due on" in pages_as().get(f"/datasets/{announced.accession}/").text
    assert pages_as().get(f"/datasets/{announced.accession}/download.sh").status_code == 404
