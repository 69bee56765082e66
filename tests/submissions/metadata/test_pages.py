import pytest
from lxml import html

from submissions.services import hierarchy, projects
from submissions.services.checklist import Mark, checklist_of
from submissions.services.proposals import apply_proposal
from tests.support.projects import api_as, api_url, contents, pages_as
from tests.support.uploading import upload

MARKUP = "<img src=x>"


@pytest.fixture
def get(owner, project):
    return lambda rest="", **headers: pages_as(owner).get(project.get_absolute_url() + rest, **headers)


@pytest.fixture
def choose(owner, project):
    return lambda *ids: projects.update_project(actor=owner, project=project, values={}, standards=ids)


def unfolded(page):
    boxes = "//main//*[self::input or self::select or self::textarea][not(@type='hidden')]"
    return html.fromstring(page.text).xpath(f"{boxes}[not(ancestor::details)]/@name")


def test_only_what_is_needed_is_unfolded(owner, get, choose):
    assert unfolded(pages_as(owner).get("/projects/new/"))[:2] == ["title", "description"]
    assert unfolded(get("samples/new/")) == ["name", "species"]
    assert set(unfolded(get("edit/"))) == {"title", "description", "standards"}

    choose("shenzhen")

    assert "submitter_city" in unfolded(get("edit/"))
    assert '<span lang="zh">城市</span>' in get("edit/").text


def test_several_choices_are_ticked(owner, project, get, choose):
    choose("proteomexchange")
    boxes = html.fromstring(get("edit/").text).xpath("//input[@name='data_types']/@value")
    sent = {"title": "T", "standards": "proteomexchange", "data_types": boxes[:2]}

    pages_as(owner).post(f"{project.get_absolute_url()}edit/", sent)

    project.refresh_from_db()
    assert project.attributes["data_types"] == "; ".join(boxes[:2])
    assert (
        html.fromstring(get("edit/").text).xpath("//input[@name='data_types'][@checked]/@value") == boxes[:2]
    )


def test_unfinished_work_is_not_shown_as_a_fault(owner, project, add_files, get, choose):
    def next_step():
        project.refresh_from_db()
        checklist = checklist_of(project)
        assert Mark.PROBLEM not in {step.mark for step in checklist.steps.values()}
        assert "topic-error" not in get().text
        return checklist.next_step.key

    choose("proteomexchange")
    add_files("run.mzML")
    assert next_step() == "files"
    add_files(**{"run.mzid": contents().mzid})
    assert next_step() == "samples"
    apply_proposal(actor=owner, project=project, species="human")
    assert next_step() == "checks"
    assert checklist_of(project).gaps[0].url.endswith("edit/#id_keywords")

    add_files(**{"cut.mzML": contents().mzml[:2000]})
    assert checklist_of(project).steps["checks"].mark is Mark.PROBLEM


def test_a_new_method_is_offered_to_experiments_without_one(owner, ready_project, choose):
    choose("hipc")
    address = checklist_of(ready_project).gaps[0].url
    assert address.endswith("methods/new/")

    pages_as(owner).post(address, {"name": "DDA", "adopt": "on"})

    assert ready_project.experiments.get().method.name == "DDA"


def test_the_overview_concludes_and_tells_of_other_standards(
    owner, ready_project, add_files, get, choose, settings
):
    lacking = api_as(owner).get(api_url(ready_project, "other-standards/")).json()["results"]
    assert "gcms.no-files" in {one["code"] for other in lacking for one in other["lacking"]}
    assert "Submitter mobile" in get("other-standards/").text

    choose("proteomexchange")
    projects.update_project(actor=owner, project=ready_project, values={"hpp_claim": "yes"})
    assert all(text in get().text for text in ("Partial", "Export the identifications", "Still needs"))
    add_files(**{"run.mzid": contents().mzid})
    assert "Its results are linked to their spectra." in get().text
    settings.DATACITE_URL = "http://127.0.0.1"
    assert "so it earns a DOI" in get().text


def test_a_result_is_paired_by_hand(owner, project, add_files, get):
    add_files("run_1.mzML", "other.mzML", **{"run.mzid": contents().mzid})
    assert "pairings/?result=run.mzid" in get().text
    page = get("pairings/")
    [name] = page.context["form"].fields

    def pair(path):
        return pages_as(owner).post(page.request["PATH_INFO"], {name: path})

    assert "with a file of this project" in pair("none.mzML").text
    pair("run_1.mzML")

    assert "8 of 8 identified spectra found" in get().text


@pytest.mark.parametrize("page", ["proposal/", "grid/methods/", "sheets/", "pairings/", "other-standards/"])
def test_pages_keep_text_as_text_in_few_queries(add_files, get, page, django_assert_max_num_queries):
    add_files(*(f"{MARKUP}{n}.mzML" for n in range(6)), **{f"{MARKUP}.mzid": contents().mzid})

    with django_assert_max_num_queries(40):
        response = get(page)

    assert response.status_code == 200
    assert MARKUP not in response.text


def test_the_grid_is_told_what_the_files_contradict(owner, project, add_files, get):
    add_files("run.mzML")
    apply_proposal(actor=owner, project=project)
    hierarchy.save_method(actor=owner, method=project.methods.get(), values={"polarity": "negative"})

    assert "polarity" in {finding["key"] for finding in get("grid/methods/").context["findings"]}


def test_anyone_reads_standards_and_terms(db):
    api = api_as()
    fields = {one["key"]: one for one in api.get("/api/v1/standards/shenzhen/").json()["requirements"]}

    assert api.get("/api/v1/standards/").json()["count"] == 6
    assert [fields["species"][name] for name in ("chinese", "need", "vocabulary")] == [
        "物种",
        "required",
        "species",
    ]
    assert api.get("/api/v1/standards/none/").status_code == 404
    best = api.get("/api/v1/terms/?vocabulary=species&q=mouse").json()["results"][0]
    assert best == {"id": "NCBITaxon:10090", "name": "Mus musculus"}
    assert api.get("/api/v1/terms/?vocabulary=colours").status_code == 400


def test_the_overview_works_a_proposal_out_once(owner, project, work, django_assert_max_num_queries):
    upload(owner, project, "liver.mzML", contents().mzml)
    work()
    client, address = pages_as(owner), project.get_absolute_url() + "proposal/"
    assert "liver" in client.get(address, HTTP_HX_REQUEST="true").text

    with django_assert_max_num_queries(6):
        assert "liver" in client.get(address, HTTP_HX_REQUEST="true").text
    project.refresh_from_db()
    apply_proposal(actor=owner, project=project)
    assert "liver" not in client.get(address, HTTP_HX_REQUEST="true").text
