import pytest
from django.core.management import call_command
from django.db import connection
from django.utils import timezone
from lxml import html

from submissions.models import CatalogueEntry
from submissions.search.query import query_for
from submissions.search.sql import matching
from submissions.search.words import spaced
from submissions.services import corrections, projects
from tests.submissions.curation.helpers import call
from tests.submissions.finding.helpers import found, words_on
from tests.support.projects import api_as, contents, pages_as

LIVER, HEART, RICE = "Liver phosphoproteome", "Cœur et protéome", "水稻叶片蛋白质组"
METABOLITES = (
    b"Metabolite,Retention Time (min),m/z,z,HMDB ID,Intensity\nCreatinine,1.5,114.0662,1,HMDB0000562,9\n"
)


@pytest.fixture
def three(deposit):
    return [
        deposit.public(LIVER, keywords="fasting", sample={"tissue": "liver"}),
        deposit.public(HEART, description="Beside the liver.", sample={"species": "Homo sapiens"}),
        deposit.public(RICE, sample={"species": "Oryza sativa"}, method={"instrument": "Q Exactive"}),
    ]


def test_what_words_find(three):
    liver = three[0]
    expected = {
        "": [RICE, HEART, LIVER],
        "LIVERS": [LIVER, HEART],  # the title counts for more than the date
        "phospho fasting": [LIVER],
        "phospho coeur": [],
        "proteome COEUR": [HEART],
        "蛋白质": [RICE],
        "稻": [RICE],
        "白蛋": [],
        "human": [HEART],
        "10090": [LIVER],
        "thermo q-exactive": [RICE, HEART, LIVER],  # two of them say so only in their spectra
        liver.accession.lower(): [LIVER],
        liver.accession[:-1]: [],
        liver.samples.get().accession: [LIVER],
        liver.runs.get().accession: [LIVER],
    }
    assert {query: found(query) for query in expected} == expected


def test_punctuation_is_never_syntax(three):
    for query in ("'phospho':* & !(", "phospho\\", '"phospho"%', "phospho\x00", "phospho; --"):
        assert found(query) == [LIVER]
    for query in ("%", "_", "l_ver", "liv%r", "phospho | coeur", "'", "x" * 5000):
        assert found(query) == []
    assert found(species="'\x00%") == []


def test_facets_count_what_was_found_and_narrow_it(three):
    facets = api_as().get("/api/v1/datasets/", {"q": "liver"}).json()["facets"]
    assert {name: [tuple(one.values()) for one in values] for name, values in facets.items()} == {
        "species": [("Homo sapiens", 1), ("Mus musculus", 1)],
        "tissue": [("liver", 1)],
        "instrument": [("Q Exactive", 2)],
        "standard": [("basic", 2)],
        "year": [(str(timezone.localdate().year), 2)],
    }
    assert found("liver", species="homo sapiens", standard="basic") == [HEART]
    assert found(species="Homo") == found(species=["Homo sapiens", "Mus musculus"]) == []
    second = api_as().get("/api/v1/datasets/", {"page_size": 2, "page": 2}).json()
    assert (second["count"], [hit["title"] for hit in second["results"]]) == (3, [LIVER])


def test_the_catalogue_turns_filters_on_and_off(three, django_assert_max_num_queries):
    def follow(page, xpath):
        return html.fromstring(pages_as().get("/datasets/" + page.xpath(xpath)[0].get("href")).text)

    with django_assert_max_num_queries(15):
        page = html.fromstring(pages_as().get("/datasets/?q=liver").text)
    assert "2 datasets" in words_on(page)
    page = follow(page, "//nav//a[span='Homo sapiens']")
    assert page.xpath("//a[@class='hit-title']/text()") == [HEART]
    page = follow(page, "//a[@aria-label='Remove the filter Homo sapiens']")
    assert page.xpath("//a[@class='hit-title']/text()") == [LIVER, HEART]


def test_reported_molecules_follow_by_a_job_and_survive_a_rebuild(deposit, work):
    unreported = contents().fasta + b">sp|Q00001|LONE_HUMAN Lonely protein\nMKAAAR\n"
    files = {"run.mzid": contents().mzid, "proteins.fasta": unreported, "metabolites.csv": METABOLITES}
    deposit.public(LIVER, files=files)
    assert found("liver") == [LIVER]

    work()
    queries = (
        "Z9Z9Z00001",
        "sp|Z9Z9Z00001|SYN1_HUMAN",
        "synthetic protein",
        "creatinine liver",
        "HMDB0000562",
    )
    assert [found(query) for query in queries] == [[LIVER]] * len(queries)
    assert found("Q00001") == []

    CatalogueEntry.objects.all().delete()
    call_command("reindex")
    assert found("creatinine") == [LIVER]


def test_the_index_follows_what_is_public(deposit, owner, curator):
    project = deposit.public(LIVER)
    assert call(curator, project, "pxd/", "put", pxd="PXD012345").status_code == 200
    assert call(owner, project, "publication/", "patch", pubmed_ids="7654321").status_code == 200
    assert found("PXD012345") == found("7654321") == [LIVER]

    corrections.start_correction(actor=owner, project=project, note="The organ was wrong.")
    projects.update_project(actor=owner, project=project, values={"title": "Kidney"})
    assert (found("liver"), found("kidney")) == ([LIVER], [])

    deposit.publish(project)
    assert (found("liver"), found("kidney")) == ([], ["Kidney"])

    call(curator, project, "withdraw/", reason="Swapped samples.")
    deposit.work()
    call_command("reindex")
    assert not CatalogueEntry.objects.exists()


def test_the_longest_entry_is_searched_to_its_end_through_the_index(deposit):
    deposit.public(LIVER)
    words = spaced(f"p{number}" for number in range(200_000))
    CatalogueEntry.objects.update(words=words)

    assert found(words.split()[-1]) == [LIVER]
    with matching(query_for("p1")) as entries:
        assert ("catalogue_words" in entries.explain()) == (connection.vendor == "postgresql")
