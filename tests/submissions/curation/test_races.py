"""Each pair of calls starts at the same moment, in threads with connections of their own."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Barrier

import pytest
from django.db import connection

from submissions.models import Project, Version
from submissions.refusals import Refusal
from submissions.services import comments, projects, publishing, releases, review
from tests.submissions.curation.helpers import actions_of, day

pytestmark = pytest.mark.django_db(transaction=True)


def race(project, *calls):
    """For each call, "done" or the code of its refusal."""
    start = Barrier(len(calls))

    def run(call):
        own_copy = Project.objects.get(pk=project.pk)
        start.wait()
        try:
            call(project=own_copy)
        except Refusal as refusal:
            return refusal.code
        finally:
            connection.close()
        return "done"

    with ThreadPoolExecutor(len(calls)) as threads:
        outcomes = list(threads.map(run, calls))
    project.refresh_from_db()
    return outcomes


def test_double_clicks_count_once(owner, curator, ready_project):
    comment = partial(comments.add_comment, actor=owner, text="Ready.")
    assert race(ready_project, comment, comment) == ["done", "done"]
    steps = [
        (review.submit_project, owner),
        (review.approve_project, curator),
        (publishing.publish_project, curator),
    ]

    for service, actor in steps:
        assert sorted(race(ready_project, *[partial(service, actor=actor)] * 2)) == ["done", "wrong_state"]

    assert actions_of(ready_project)[:4] == ["published", "approved", "submitted", "commented"]
    assert (ready_project.comments.count(), ready_project.submissions.count(), Version.objects.count()) == (
        1,
        1,
        1,
    )


@pytest.mark.parametrize("objection", [review.request_changes, review.reject_project])
def test_of_two_curators_one_decides(curator, second_curator, submitted_project, objection):
    seen = {"submission": submitted_project.submissions.get().pk, "note": "Decided."}

    outcomes = race(
        submitted_project,
        partial(review.approve_project, actor=curator, **seen),
        partial(objection, actor=second_curator, **seen),
    )

    assert sorted(outcomes) == ["done", "wrong_state"]
    assert (submitted_project.state == "approved") == (outcomes[0] == "done")
    assert actions_of(submitted_project)[:2] == [submitted_project.state, "submitted"]


def test_an_edit_lands_wholly_before_a_submit_or_not_at_all(owner, ready_project):
    for title in ("One", "Two", "Three", "Four"):
        edited, submitted = race(
            ready_project,
            partial(projects.update_project, actor=owner, values={"title": title}),
            partial(review.submit_project, actor=owner),
        )

        handed_in = ready_project.submissions.first().study["project"]["values"]["title"]
        assert (submitted, handed_in) == ("done", ready_project.title)
        assert edited == ("done" if handed_in == title else "project_locked")
        review.recall_project(actor=owner, project=ready_project)


def test_a_date_is_moved_before_the_release_or_not_at_all(owner, approved_project):
    Project.objects.update(release_date=day(0))

    moved, _released = race(
        approved_project,
        partial(releases.move_dates, actor=owner, dates={"release_date": day(30)}),
        lambda project: releases.release_when_due(str(project.pk), lease=None),
    )

    outcome = (moved, approved_project.state, approved_project.release_date)
    assert outcome in {("done", "approved", day(30)), ("wrong_state", "public", day(0))}
