import pytest
from lxml import html

from submissions.models import Experiment
from submissions.services import hierarchy
from submissions.services.checklist import checklist_of
from submissions.templatetags.iondock import place
from submissions.views.base import PAGE_SIZE
from tests.support.projects import add_member, contents, new_project, pages_as
from tests.support.uploading import upload

MARKUP = "<script>alert(1)</script>"


def url(project, rest=""):
    return project.get_absolute_url() + rest


def test_the_checklist_always_names_the_next_step(owner, project, work):
    def next_step():
        project.refresh_from_db()
        return checklist_of(project).next_step.key

    assert next_step() == "files"
    file = upload(owner, project, "run.mzML", contents().mzml)
    assert next_step() == "samples"
    sample = hierarchy.describe_sample(actor=owner, project=project, values={"name": "liver"}, files=[file])
    work()
    assert next_step() == "samples"
    assert checklist_of(project).next_step.advice == "1 field is still empty."
    assert "Fill in what is missing" in pages_as(owner).get(url(project)).text
    hierarchy.save_sample(actor=owner, sample=sample, values={"species": "Mus musculus"})
    assert next_step() == "submit"


def test_the_checklist_tells_of_errors_and_empty_fields_alike(owner, ready_project, work):
    hierarchy.save_sample(actor=owner, sample=ready_project.samples.get(), values={"species": ""})
    upload(owner, ready_project, "empty.fasta", b"")
    work()
    ready_project.refresh_from_db()

    assert checklist_of(ready_project).steps["checks"].advice == "Mend 1 error. 1 field is still empty."


def test_the_submit_page_names_what_comes_first(owner, project, work):
    upload(owner, project, "run.mzML", contents().mzml)
    work()

    assert "Not yet. Accept what your files suggest" in pages_as(owner).get(url(project, "submit/")).text


def test_the_submit_page_warns_if_the_citation_would_name_nobody(owner, ready_project):
    def is_warned():
        return "no person is named" in pages_as(owner).get(url(ready_project, "submit/")).text

    assert not is_warned()
    owner.name = ""
    owner.save()
    assert is_warned()


@pytest.mark.parametrize(
    ("page", "tab"),
    [
        ("", "Overview"),
        ("edit/", "Overview"),
        ("runs/MSR000001/edit/", "Samples"),
        ("grid/runs/", "Samples"),
        ("history/", "History"),
    ],
)
def test_one_tab_is_current(owner, ready_project, page, tab):
    tabs = html.fromstring(pages_as(owner).get(url(ready_project, page)).text).find_class("project-tabs")[0]

    assert tabs.xpath(".//a[@aria-current]/text()") == [tab]


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("Row 1,204, column “m/z”, is blank.", ""),
        ("Row 1,204 repeats row 3.", "column m/z"),
        ("Row 1,204,000 is blank.", "row 1204, column m/z"),
    ],
)
def test_a_place_is_given_once(message, shown):
    assert place({"message": message, "location": {"row": 1204, "column": "m/z"}}) == shown


def test_a_finding_links_to_the_field_that_mends_it(owner, ready_project):
    hierarchy.save_sample(actor=owner, sample=ready_project.samples.get(), values={"species": ""})

    assert (
        url(ready_project, "samples/MSS000001/edit/#id_species")
        in pages_as(owner).get(url(ready_project)).text
    )


def test_unchanged_progress_is_not_sent_again(owner, ready_project):
    client = pages_as(owner)
    seen = client.get(url(ready_project)).context["fingerprint"]
    poll = url(ready_project, f"progress/?state=draft&seen={seen}")

    assert client.get(poll).status_code == 204
    upload(owner, ready_project, "late.mgf", contents().mgf)
    assert "late.mgf" in client.get(poll).text


def test_a_refused_form_keeps_what_was_typed(owner, submitted_project):
    response = pages_as(owner).post(
        url(submitted_project, "edit/"), {"title": "T", "description": "An hour's work"}
    )

    assert "locked" in response.text
    assert "An hour&#x27;s work" in response.text


def test_a_form_keeps_a_colleagues_edit_of_another_field(owner, ready_project):
    sample = ready_project.samples.get()
    shown = {"name": "liver 1", "species": "Mus musculus"}
    hierarchy.save_sample(actor=owner, sample=sample, values={"species": "Bos taurus"})

    sent = {f"initial-{key}": text for key, text in shown.items()} | shown | {"name": "renamed"}
    pages_as(owner).post(url(ready_project, "samples/MSS000001/edit/"), sent)

    sample.refresh_from_db()
    assert (sample.name, sample.species) == ("renamed", "Bos taurus")


def test_forms_build_the_hierarchy(owner, ready_project):
    client, sample = pages_as(owner), ready_project.samples.get()
    client.post(url(ready_project, "methods/new/"), {"name": "TMT"})
    client.post(url(ready_project, "samples/new/"), {"name": "plex"})
    client.post(
        url(ready_project, "samples/MSS000002/edit/"), {"name": "plex", "members": "liver 1 = TMT126"}
    )
    method = ready_project.methods.get()
    client.post(
        url(ready_project, "experiments/new/"), {"title": "second", "sample": sample.pk, "method": method.pk}
    )
    experiment = method.experiments.get()
    client.post(url(ready_project, "runs/new/"), {"name": "f2", "fraction": "2", "experiment": experiment.pk})

    assert experiment.runs.get().attributes == {"fraction": "2"}
    assert sample.pools.get().channel == "TMT126"
    assert client.post(url(ready_project, "methods/TMT/delete/")).status_code == 409


@pytest.mark.parametrize("page", ["", "files/", "samples/", "history/", "members/", "edit/", "submit/"])
def test_users_text_stays_text(owner, work, page):
    project = new_project(owner, title=MARKUP)
    file = upload(owner, project, "<img src=x>.mzML", MARKUP.encode())
    work()
    hierarchy.describe_sample(actor=owner, project=project, values={"name": MARKUP}, files=[file])

    response = pages_as(owner).get(url(project, page))

    assert response.status_code == 200
    assert MARKUP not in response.text
    assert "<img src=x" not in response.text


@pytest.mark.parametrize("page", ["", "files/", "samples/", "history/"])
def test_pages_take_a_fixed_number_of_queries(owner, project, work, page, django_assert_max_num_queries):
    for number in range(30):
        file = upload(owner, project, f"{number}.txt", b"notes")
        hierarchy.describe_sample(actor=owner, project=project, values={"name": str(number)}, files=[file])
    work()
    client = pages_as(owner)

    with django_assert_max_num_queries(25):
        assert client.get(url(project, page)).status_code == 200


def test_a_viewer_is_offered_no_edit(ready_project):
    page = pages_as(add_member(ready_project, "viewer")).get(url(ready_project)).text

    assert "run.mzML" in page
    assert "/remove/" not in page
    assert "/edit/" not in page


def test_a_shared_address_leads_outsiders_to_the_public_page(public_project):
    assert pages_as().get(url(public_project)).url == f"/datasets/{public_project.accession}/"


def test_a_curator_decides_in_the_admin(curator, owner, submitted_project):
    new_project(owner, title="Still a draft")
    client, page = pages_as(curator), f"/admin/submissions/project/{submitted_project.pk}/change/"

    queue = client.get("/admin/submissions/project/").text
    assert submitted_project.title in queue
    assert "Still a draft" not in queue
    assert "Tell the submitter why" in client.post(page, {"decision": "reject"}).text
    assert "cannot be done now" in client.post(page, {"decision": "publish"}).text
    client.post(page, {"decision": "approve", "title": "Not editable here"})

    submitted_project.refresh_from_db()
    assert (submitted_project.state, submitted_project.title) == ("approved", "Liver proteome after fasting")


def test_the_admin_is_closed_to_submitters(owner, submitted_project):
    response = pages_as(owner).post(
        f"/admin/submissions/project/{submitted_project.pk}/change/", {"decision": "approve"}
    )

    submitted_project.refresh_from_db()
    assert (response.status_code, submitted_project.state) == (302, "submitted")


def test_every_experiment_without_a_run_can_be_reached(owner, ready_project):
    sample = ready_project.samples.get()
    for number in range(PAGE_SIZE + 1):
        experiment = Experiment(project=ready_project, sample=sample)
        hierarchy.save_experiment(actor=owner, experiment=experiment, values={"title": f"Plan {number}"})
    pages = pages_as(owner)

    assert "?experiments=2" in pages.get(url(ready_project, "samples/")).text
    assert f"Plan {PAGE_SIZE}" in pages.get(url(ready_project, "samples/?experiments=2")).text
