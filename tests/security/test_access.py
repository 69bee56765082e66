"""Every route and method, tried by every kind of caller. `expectations` says who may do what."""

import pytest

from tests.security.attempts import READING, all_attempts
from tests.security.expectations import (
    ANYONE,
    EXPECTATIONS,
    FRAMEWORKS,
    MEMBERS,
    READERS,
    expectation_for,
    matches,
)
from tests.security.world import CONTACT_MARKER, DATA_MARKER, begin_upload, furnished_project
from tests.submissions.curation.helpers import reviewer_of, see_through
from tests.support.projects import add_member, pages_as
from tests.support.routes import all_routes

OUTSIDERS = ("visitor", "stranger")


@pytest.fixture
def world(owner, work):
    return furnished_project(owner, work)


def faults_in(answer, role, *, allowed, sees_data):
    if answer.status >= 500 and answer.status != 501:
        yield "crashed"
    if DATA_MARKER in answer.text and not sees_data:
        yield "saw the project's data"
    if CONTACT_MARKER in answer.text and role not in MEMBERS:
        yield "saw private details"
    if answer.tables_written and not allowed:
        yield f"wrote to {sorted(answer.tables_written)}"


def test_every_route_has_an_expectation_and_every_expectation_a_route():
    names = {route.name for route in all_routes()}

    assert [name for name in names if not expectation_for(name) and not matches(name, FRAMEWORKS)] == []
    keys = " ".join([*EXPECTATIONS, FRAMEWORKS]).split()
    assert [key for key in keys if not any(matches(name, key) for name in names)] == []


def test_a_private_project_is_open_to_each_caller_as_stated(world, owner, stranger, curator):
    clients = {
        "visitor": pages_as(),
        "reviewer": reviewer_of(world.project, owner),
        "stranger": pages_as(stranger),
        "viewer": pages_as(add_member(world.project, "viewer")),
        "editor": pages_as(add_member(world.project, "editor")),
        "owner": pages_as(owner),
        "curator": pages_as(curator),
    }
    faults = []
    # An unfinished upload would hold up the verdict, which many routes need.
    for attempt in sorted(all_attempts(), key=lambda attempt: attempt.route.name == "api:upload"):
        if attempt.route.name == "api:upload" and "upload" not in world.ids:
            begin_upload(owner, world)
        is_ours = not matches(attempt.route.name, FRAMEWORKS)
        for role in clients if is_ours and attempt.allowed != ANYONE else OUTSIDERS:
            answer, allowed = attempt.make(clients[role], world.ids), role in attempt.allowed
            found = [*faults_in(answer, role, allowed=allowed or not is_ours, sees_data=role in READERS)]
            if is_ours:
                found += status_faults(attempt, answer, role)
            faults += [f"{attempt} as {role} ({answer.status}): {fault}" for fault in found]
    assert not faults, "\n".join(faults)


def status_faults(attempt, answer, role):
    if role in attempt.allowed:
        # Other arguments, such as a version's number, may name what this world does not have.
        must_exist = attempt.route.arguments <= {"accession", "id", "file_id", "record", "run", "name"}
        if answer.is_refusal and (must_exist or answer.status != 404):
            yield "was refused"
    elif not answer.is_refusal:
        is_ignored = (attempt.may.ignores_readers or not attempt.allowed) and role in attempt.may.read
        if not is_ignored:
            yield "was let in"
    elif answer.status == 403 and role in OUTSIDERS and not attempt.route.name.startswith("admin"):
        yield "learnt that it exists"


def test_a_public_project_shows_outsiders_its_data_and_nothing_else(world, owner, stranger, curator):
    see_through(owner, curator, world.project)
    faults, shown = [], set()
    for role, client in {"visitor": pages_as(), "stranger": pages_as(stranger)}.items():
        for attempt in all_attempts():
            if matches(attempt.route.name, FRAMEWORKS) or "upload_id" in attempt.route.arguments:
                continue
            answer = attempt.make(client, world.ids)
            is_open = attempt.allowed >= READERS or attempt.route.name == "proxi-dataset"
            allowed = role in attempt.allowed or (is_open and attempt.method in READING)
            found = [*faults_in(answer, role, allowed=allowed, sees_data=True)]
            if answer.is_refusal == allowed and attempt.may.read != ANYONE:
                found.append("was refused" if allowed else "was let in")
            faults += [f"{attempt} as {role} ({answer.status}): {fault}" for fault in found]
            shown |= {attempt.route.name} if DATA_MARKER in answer.text else set()
    assert not faults, "\n".join(faults)
    assert shown >= {"dataset", "api:export", "api:files"}  # or the markers would prove nothing
