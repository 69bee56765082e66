"""What outsiders get from every route that takes a project or a file, whichever feature adds it."""

import re

import pytest

from submissions.exports.registry import EXPORTS
from tests.submissions.curation.helpers import call, day, reviewer_of, see_through
from tests.support.projects import pages_as
from tests.support.routes import all_routes, text_of

ADDRESS = "lab-head@example.org"
PARAMETER = re.compile(r"<(?:\w+:)?(\w+)>")


def addresses(project, **version):
    """With the `number` of a version, also that version's own."""
    file, run = project.files.get().pk, project.runs.get().accession
    known = {"accession": project.accession, "id": file, "file_id": file, "run": run, "index": 0, **version}
    found = [f"/api/v1/projects/{project.accession}/exports/{name}/" for name in EXPORTS]
    for route in (f"/{route.pattern}" for route in all_routes()):
        names = set(PARAMETER.findall(route))
        if names and names <= set(known) and not route.startswith(("/admin/", "/accounts/")):
            found.append(PARAMETER.sub(lambda parameter: str(known[parameter[1]]), route))
    return found + [f"{address}?version={number}" for address in found for number in version.values()]


def answers(browser, project, **version):
    """By address, the status and all the text, with zips unpacked."""
    found = {}
    for address in addresses(project, **version):
        response = browser.get(address)
        found[address] = response.status_code, text_of(response)
    return found


def holding(text, answered):
    return [address for address, (_status, content) in answered.items() if text in content]


@pytest.fixture
def project_with_contacts(owner, ready_project):
    contacts = {"lab_head_name": "Lab head", "lab_head_email": ADDRESS, "submitter_email": ADDRESS}
    call(owner, ready_project, "", "patch", metadata=contacts)
    call(owner, ready_project, "comments/", text="Between us")
    return ready_project


def test_a_reviewer_is_let_in_exactly_where_the_public_will_be(owner, curator, project_with_contacts):
    project = project_with_contacts
    assert holding(project.title, answers(pages_as(), project)) == []
    previewed = answers(reviewer_of(project, owner), project)
    see_through(owner, curator, project)
    published = answers(pages_as(), project)

    def opened(answered):
        return {address for address, (status, _content) in answered.items() if status == 200}

    assert opened(previewed) == opened(published)
    assert f"/api/v1/projects/{project.accession}/exports/bagit/" in opened(previewed)
    for private in (ADDRESS, owner.email, "Between us"):
        assert holding(private, previewed) == holding(private, published) == []


@pytest.mark.parametrize("stage", ["metadata alone", "withdrawn"])
def test_closed_files_show_nowhere(owner, curator, project_with_contacts, stage, work):
    project, file = project_with_contacts, project_with_contacts.files.get()
    if stage == "withdrawn":
        see_through(owner, curator, project)
        call(curator, project, "withdraw/", reason="The samples were swapped.")
    else:
        call(owner, project, "release/", "patch", release_date=day(30), metadata_release_date=day(0))
        call(owner, project, "submit/")
        call(curator, project, "approve/")
    work()

    answered = answers(pages_as(), project, number=1)

    assert f"/datasets/{project.accession}/" in holding(project.title, answered)
    for closed in (file.path, file.sha256, ADDRESS):
        assert holding(closed, answered) == []
    assert 200 not in {status for address, (status, _) in answered.items() if f"/files/{file.pk}/" in address}
