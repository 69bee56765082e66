import json

import pytest

from submissions.exports.datacite_record import datacite_record
from submissions.models import Job, User, Version
from submissions.services import corrections, publishing
from submissions.services.creators import creators_of
from submissions.services.datasets import Dataset
from tests.submissions.curation.helpers import actions_of, call, let_retries_come_due, read, see_through
from tests.support import datacite as fake
from tests.support.projects import pages_as

FIRST, SECOND = (f"{fake.PREFIX}/msp000001.v{number}" for number in (1, 2))


@pytest.fixture
def datacite(settings, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with fake.FakeDataCite() as server:
        settings.DATACITE_URL, settings.DATACITE_PREFIX = server.url, fake.PREFIX
        settings.DATACITE_USER, settings.DATACITE_PASSWORD = fake.USER, fake.PASSWORD
        yield server


def test_without_an_account_no_doi_is_shown_or_invented(curator, public_project, work):
    work()

    assert read(None, public_project)["doi"] is None
    assert "doi" not in datacite_record(Dataset(public_project, public_project.current_version, False))
    assert call(curator, public_project, "doi/").json()["code"] == "no_doi"


def test_each_version_gets_a_doi_that_follows_what_the_public_sees(
    datacite, owner, curator, ready_project, work
):
    project = ready_project
    call(
        owner, project, "", "patch", metadata={"submitter_name": "Submitter", "submitter_email": owner.email}
    )
    see_through(owner, curator, project)
    assert read(None, project)["doi"] is None
    work()
    assert read(None, project)["doi"] == FIRST
    assert datacite.dois[FIRST]["url"].endswith("/datasets/MSP000001/v1/")

    corrections.start_correction(actor=owner, project=project, note="A better title.")
    call(owner, project, "", "patch", title="Better")
    see_through(owner, curator, project)
    call(owner, project, "publication/", "patch", publication_doi="10.1234/abcd")
    work()

    def relations(doi):
        return {
            (each["relationType"], each["relatedIdentifier"])
            for each in datacite.dois[doi]["relatedIdentifiers"]
        }

    assert relations(FIRST) == {("IsSupplementTo", "10.1234/abcd"), ("IsPreviousVersionOf", SECOND)}
    assert relations(SECOND) == {("IsSupplementTo", "10.1234/abcd"), ("IsNewVersionOf", FIRST)}
    assert [record["titles"][0]["title"] == "Better" for record in datacite.dois.values()] == [False, True]
    assert "@" not in json.dumps(datacite.dois)

    call(curator, project, "withdraw/", reason="The samples were swapped.")
    work()
    assert [(record["state"], record["descriptions"]) for record in datacite.dois.values()] == [
        ("registered", [])
    ] * 2


def test_retries_cannot_mint_twice(datacite, public_project, work, settings):
    settings.DATACITE_TIMEOUT_SECONDS = 0.3
    datacite.faults = [503, 429, fake.SILENCE]
    while datacite.faults:
        let_retries_come_due()
        work()
    assert read(None, public_project)["doi"] is None

    settings.DATACITE_TIMEOUT_SECONDS, settings.DATACITE_PREFIX = 20, "10.88888"
    let_retries_come_due()
    work()

    assert (list(datacite.dois), read(None, public_project)["doi"]) == ([FIRST], FIRST)
    assert actions_of(public_project).count("doi_registered") == 1
    assert not Job.objects.exists()


def test_a_refusal_goes_to_the_curators_who_can_ask_again(
    datacite, owner, curator, public_project, mail, settings
):
    settings.DATACITE_PASSWORD = "wrong"
    assert mail() == [(curator.email, "DataCite refused the DOI")]
    assert public_project.events.first().detail == "v1: 401 Bad credentials"
    assert "DOI refused" in pages_as(curator).get("/admin/submissions/project/").text

    settings.DATACITE_PASSWORD = fake.PASSWORD
    assert call(owner, public_project, "doi/").status_code == 403
    call(curator, public_project, "doi/")

    assert mail() == [(owner.email, "DOI registered")]


def test_a_name_that_leads_elsewhere_is_left_alone(datacite, public_project, work):
    theirs = datacite.dois[FIRST] = {"state": "findable", "url": "https://other.example.org/"}

    work()

    assert (datacite.dois[FIRST], read(None, public_project)["doi"]) == (theirs, None)
    assert "taken" in Version.objects.get().doi_problem


def test_what_is_withdrawn_before_datacite_answers_gets_no_doi(datacite, curator, public_project, work):
    publishing.withdraw_project(actor=curator, project=public_project, reason="Published by mistake.")
    work()

    assert datacite.dois == {}


@pytest.mark.parametrize("kind", ["complete", "partial"])
def test_under_proteomexchange_a_partial_submission_needs_an_exception(
    public_project, datacite, curator, work, kind
):
    version = Version.objects.get()
    version.standard_versions = {"proteomexchange": "1"}
    version.report["standards"] = {"proteomexchange": {"submission_type": kind}}
    version.save()

    assert call(curator, public_project, "doi/").status_code == (200 if kind == "complete" else 409)
    work()
    assert bool(datacite.dois) == (kind == "complete")

    call(curator, public_project, "doi/", exception="The journal insists.")
    work()
    assert list(datacite.dois) == [FIRST]


@pytest.mark.parametrize(
    ("values", "account", "expected"),
    [
        ({"submitter_name": "Submitter <s@example.org>", "lab_head_name": "Head"}, {}, ["Submitter", "Head"]),
        ({"submitter_name": "Head", "lab_head_name": "Head"}, {}, ["Head"]),
        ({"submitter_name": "s@example.org"}, {}, ["Owner"]),
        ({}, {"name": "", "organisation": "The institute"}, ["The institute"]),
        ({}, {"name": "o@example.org"}, ["IonDock"]),
    ],
)
def test_creators_are_never_addresses(owner, project, values, account, expected):
    User.objects.update(**{"name": "Owner", **account})

    assert [creator["name"] for creator in creators_of(project, values)] == expected


def test_creators_are_frozen_in_the_version(owner, public_project):
    owner.name = "Renamed"
    owner.save()

    record = datacite_record(Dataset(public_project, Version.objects.get(), with_contact_details=True))

    assert [creator["name"] for creator in record["creators"]] == ["Submitter"]
