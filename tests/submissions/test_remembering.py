"""What is kept between requests is never stale, and never shown to someone who may see less."""

from django.core.cache import cache

from submissions.jobs.kinds import JUDGE_PROJECT
from submissions.jobs.queue import enqueue
from submissions.services import reports
from submissions.services.datasets import Dataset, working_copy
from submissions.services.plots import links_of
from submissions.services.references import record_pxd
from submissions.services.remembering import until_changed
from tests.support.projects import api_as, api_url, contents
from tests.support.uploading import upload


def test_an_answer_is_kept_until_an_edit_or_an_event(project, owner, curator):
    answers = iter(["first", "second", "third"])

    def ask():
        project.refresh_from_db()
        return until_changed(project, "answer", lambda: next(answers))

    assert (ask(), ask()) == ("first", "first")
    api_as(owner).patch(api_url(project), {"title": "Another title"}, format="json")
    assert (ask(), ask()) == ("second", "second")
    record_pxd(actor=curator, project=project, pxd="PXD000001")
    assert ask() == "third"


def test_each_view_of_a_project_has_its_own_answer(public_project):
    version = public_project.current_version
    views = [
        Dataset(public_project, one, is_insider) for one in (None, version) for is_insider in (True, False)
    ]

    assert [view.remembered("answer", views.index) for view in views] == [0, 1, 2, 3]


def test_links_that_a_worker_finds_later_are_not_missed(ready_project, owner, work, monkeypatch):
    upload(owner, ready_project, "run.mzid", contents().mzid)
    work()
    ready_project.refresh_from_db()
    ready_project.report.delete()
    monkeypatch.setattr(reports, "MAX_BYTES_LINKED_IN_REQUEST", 0)
    enqueue(JUDGE_PROJECT, ready_project.pk)
    assert links_of(working_copy(ready_project)) == []

    work()

    assert [link["result"] for link in links_of(working_copy(ready_project))] == ["run.mzid"]


def test_what_another_release_kept_is_worked_out_again(project, monkeypatch):
    def unpickle(*_arguments):
        raise AttributeError("Can't get attribute 'Outline'")

    monkeypatch.setattr(cache, "get", unpickle)

    assert until_changed(project, "answer", lambda: "fresh") == "fresh"
