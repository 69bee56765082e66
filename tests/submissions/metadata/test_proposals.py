import pytest

from submissions.models import Sample
from submissions.services import hierarchy, review
from submissions.services.changes import StalePreview, apply_changes
from submissions.services.proposals import apply_proposal, proposal_for
from submissions.services.studies import study_of
from tests.support.projects import add_member, api_as, api_url, contents, pages_as

HUMAN_SHEET = b"File,Sample name,Species\nrun.mzML,donor 1,Homo sapiens\n"


def test_files_alone_make_a_project_that_passes(api, project, add_files):
    add_files("liver_F01.mzML", "liver_F02.mzML", "heart.mzML")
    preview = api.get(api_url(project, "proposal/")).json()
    assert (preview["samples_without_species"], project.samples.count()) == (2, 0)

    answer = {"species": "mouse", "fingerprint": preview["fingerprint"]}
    assert api.post(api_url(project, "proposal/"), answer).status_code == 200

    runs = project.runs.order_by("name")
    assert [(str(run.experiment.sample), run.attributes, str(run.files.get())) for run in runs] == [
        ("heart", {}, "heart.mzML"),
        ("liver", {"fraction": "1"}, "liver_F01.mzML"),
        ("liver", {"fraction": "2"}, "liver_F02.mzML"),
    ]
    method, sample = project.methods.get(), project.samples.first()
    assert (method.attributes["instrument"], method.sources["instrument"]) == ("Q Exactive", "heart.mzML")
    assert (sample.accession, sample.species, "species" in sample.sources) == (
        "MSS000001",
        "Mus musculus",
        False,
    )
    assert api.get(api_url(project, "report/")).json()["verdict"] == "accepted"
    assert api.get(api_url(project, "proposal/")).json()["changes"] == []
    assert "2 new samples" in project.events.first().detail


def test_a_result_joins_its_runs_and_a_database_names_the_species(owner, project, add_files):
    add_files("run.mzML", **{"run.mzid": contents().mzid, "proteins.fasta": contents().fasta})
    apply_proposal(actor=owner, project=project, species="Bos taurus")

    result, sample = project.files.get(path="run.mzid"), project.samples.get()
    assert (str(result.derived_from.get()), str(result.runs.get())) == ("run.mzML", "run")
    assert (sample.species, "species" in sample.sources) == ("Homo sapiens", True)


def test_what_was_typed_stays_even_in_another_letter_case(owner, project, add_files):
    values = {"name": "LIVER", "species": "Bos taurus"}
    hierarchy.save_sample(actor=owner, sample=Sample(project=project), values=values)
    add_files("liver_F01.mzML", "Liver_F02.mzML")

    apply_proposal(actor=owner, project=project, species="Mus musculus")

    assert project.samples.get().field_values() == values
    assert project.runs.count() == 2


def test_a_stale_preview_does_nothing_and_is_shown_afresh(owner, project, add_files):
    add_files("liver.mzML")
    seen = proposal_for(project).fingerprint
    add_files("heart.mzML")

    with pytest.raises(StalePreview):
        apply_proposal(actor=owner, project=project, fingerprint=seen)
    answer = {"fingerprint": seen, "species": "Danio rerio"}
    page = pages_as(owner).post(f"{project.get_absolute_url()}proposal/", answer).text

    assert all(text in page for text in ("changed since this preview", "heart", "Danio rerio"))
    assert not project.samples.exists()


def test_an_edit_that_lands_while_planning_is_planned_for(owner, project, add_files):
    add_files("liver.mzML")

    def plan():
        changes = proposal_for(project).changes
        if not project.samples.exists():
            colleagues = type(project).objects.get(pk=project.pk)
            hierarchy.save_sample(actor=owner, sample=Sample(project=colleagues), values={"name": "liver"})
        return changes

    apply_changes(actor=owner, project=project, plan=plan, origin="")

    assert project.runs.get().experiment.sample == project.samples.get()


def test_an_uploaded_sheet_goes_before_guesses_from_names(owner, project, add_files):
    add_files("run.mzML", "other.mzML", **{"runs.csv": HUMAN_SHEET})
    page = pages_as(owner).get(f"{project.get_absolute_url()}samples/donor 1/edit/")
    assert page.url.endswith("/proposal/")

    apply_proposal(actor=owner, project=project)

    assert [(sample.name, sample.sources["name"]) for sample in project.samples.all()] == [
        ("donor 1", "runs.csv, row 2"),
        ("other", "other.mzML"),
    ]


def test_samples_that_only_a_sheet_describes_need_consent_and_get_accessions(api, owner, project, add_files):
    add_files("run.mzML", **{"runs.csv": HUMAN_SHEET})
    assert "human_data_confirmed" in pages_as(owner).get(f"{project.get_absolute_url()}submit/").text
    assert api.post(api_url(project, "submit/")).json()["reasons"][0]["code"] == "submission.human-data"
    assert not project.samples.exists()

    review.submit_project(actor=owner, project=project, human_data_confirmed=True)

    assert project.submissions.get().study["samples"][0]["id"] == "MSS000001"
    assert study_of(project).files[0].runs == ["MSR000001"]


def test_a_wrong_species_is_refused(api, project, add_files):
    add_files("run.mzML")
    refused = api.post(api_url(project, "proposal/"), {"species": "Mus musculus (NCBITaxon:9606)"})

    assert (refused.status_code, list(refused.json()["fields"])) == (400, ["species"])


@pytest.mark.parametrize("route", ["proposal/", "sheets/", "tables/samples/", "tables/runs/delete/"])
def test_only_editors_write(public_project, stranger, route):
    for user in (stranger, add_member(public_project, "viewer")):
        assert api_as(user).post(api_url(public_project, route)).status_code == 403


@pytest.mark.parametrize("route", ["proposal/", "sheets/project.csv/", "tables/files/", "other-standards/"])
def test_only_members_read_the_working_copy(public_project, stranger, route):
    assert api_as(stranger).get(api_url(public_project, route)).status_code == 403
    assert api_as().get(api_url(public_project, route)).status_code == 403
    assert api_as(add_member(public_project, "viewer")).get(api_url(public_project, route)).status_code == 200


def test_a_submitted_project_is_locked(api, submitted_project):
    for route in ("proposal/", "tables/samples/"):
        assert api.post(api_url(submitted_project, route), {"rows": []}).json()["code"] == "project_locked"
