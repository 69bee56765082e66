import pytest
from django.db import IntegrityError

from submissions.models import PoolMember, Sample
from submissions.services.hierarchy import describe_sample
from tests.support.projects import api_as, api_url, contents, new_project
from tests.support.uploading import upload


@pytest.fixture
def add(owner, project):
    def post(kind, expect=201, to=project, **body):
        response = api_as(owner).post(api_url(to, f"{kind}/"), body)
        assert response.status_code == expect, response.json()
        return response.json()

    return post


def test_the_four_levels_are_built_and_read_back(add, owner, project):
    file = upload(owner, project, "a.mgf", contents().mgf)
    sample = add("samples", name="liver", species="Mus musculus")
    add("methods", name="LC/MS 90 min")
    experiment = add("experiments", sample=sample["accession"], title="DDA", method="LC/MS 90 min")
    run = add(
        "runs", experiment=experiment["accession"], name="f1", files=[file.pk], metadata={"fraction": 1}
    )

    assert [record["accession"] for record in (sample, experiment, run)] == [
        "MSS000001",
        "MSX000001",
        "MSR000001",
    ]
    assert (experiment["method"], run["files"], run["metadata"]) == (
        "LC/MS 90 min",
        [file.pk],
        {"fraction": "1"},
    )
    assert api_as(owner).get(api_url(project, "runs/")).json()["results"] == [run]
    assert api_as(owner).get(api_url(project, "methods/LC/MS 90 min/")).json()["name"] == "LC/MS 90 min"
    assert api_as(owner).get(f"/api/v1/files/{file.pk}/").json()["runs"] == ["MSR000001"]


def test_a_name_is_used_once(add):
    add("samples", name="liver")

    assert list(add("samples", 400, name="liver")["fields"]) == ["name"]


def test_the_database_itself_refuses_a_repeated_name(add, project):
    add("samples", name="liver")

    with pytest.raises(IntegrityError):
        Sample.objects.create(project=project, name="liver", accession="other")


def test_another_projects_records_cannot_be_linked(add, owner):
    other = new_project(owner)
    foreign_sample = add("samples", to=other, name="theirs")["accession"]
    foreign_file = upload(owner, other, "a.mgf", contents().mgf).pk
    experiment = add("experiments", sample=add("samples", name="ours")["accession"], title="t")["accession"]

    assert list(add("experiments", 400, sample=foreign_sample, title="t")["fields"]) == ["sample"]
    assert list(add("runs", 400, experiment=experiment, name="r", files=[foreign_file])["fields"]) == [
        "files"
    ]


def test_a_pool_lists_its_members_with_their_channels(add, owner, project):
    members = [
        {"sample": add("samples", name=name)["accession"], "channel": name} for name in ("126", "127N")
    ]
    pool = add("samples", name="plex", members=members)

    assert pool["members"] == members
    add("samples", 400, name="pool of pools", members=[{"sample": pool["accession"]}])
    assert api_as(owner).delete(api_url(project, f"samples/{members[0]['sample']}/")).status_code == 409
    assert api_as(owner).delete(api_url(project, f"samples/{pool['accession']}/")).status_code == 204
    assert not PoolMember.objects.exists()


def test_deleting_works_upward_and_keeps_the_files(owner, ready_project):
    def delete(path):
        return api_as(owner).delete(api_url(ready_project, path))

    refused = delete("samples/MSS000001/")
    assert (refused.status_code, refused.json()["code"]) == (409, "in_use")
    for path in ("runs/MSR000001/", "experiments/MSX000001/", "samples/MSS000001/"):
        assert delete(path).status_code == 204
    assert ready_project.files.current().count() == 1


def test_a_locked_project_takes_no_edit(owner, submitted_project):
    response = api_as(owner).patch(api_url(submitted_project, "samples/MSS000001/"), {"name": "other"})

    assert (response.status_code, response.json()["code"]) == (409, "project_locked")


@pytest.mark.parametrize("kind", ["samples", "experiments", "runs", "files"])
def test_the_public_reads_what_members_read(public_project, owner, kind):
    url = api_url(public_project, f"{kind}/")

    assert api_as().get(url).json()["count"] == 1
    assert api_as().get(url).json() == api_as(owner).get(url).json()


@pytest.mark.parametrize("kind", ["samples", "experiments", "runs", "files"])
def test_lists_take_a_fixed_number_of_queries(owner, project, kind, django_assert_max_num_queries):
    for number in range(12):
        file = upload(owner, project, f"{number}.txt", b"notes")
        describe_sample(actor=owner, project=project, values={"name": str(number)}, files=[file])

    with django_assert_max_num_queries(11):
        assert api_as(owner).get(api_url(project, f"{kind}/")).json()["count"] == 12


def test_files_of_one_name_become_runs_of_different_names(owner, project):
    files = [upload(owner, project, path, b"x") for path in ("a/run.mzML", "b/run.mzML.gz")]

    describe_sample(actor=owner, project=project, values={"name": "liver"}, files=files)

    assert [run.name for run in project.runs.all()] == ["run", "run (2)"]
