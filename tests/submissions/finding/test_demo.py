import pytest
import requests

from submissions.demo import loading
from submissions.demo.example import NOTICE
from submissions.models import AuditEvent, Notice, Project, User, Version
from submissions.services.access import curators
from submissions.services.digests import findings_in
from submissions.services.reports import report_json
from tests.submissions.finding.helpers import found, landing, words_on
from tests.support.examples import example_project
from tests.support.portal import Portal
from validators.standards.registry import STANDARDS


def complaints(project):
    return {found["code"] for _, found in findings_in(report_json(project)) if found["severity"] != "info"}


def test_the_examples(db, settings):
    settings.MAIL_ENABLED = True
    settings.DATACITE_URL, settings.DATACITE_PREFIX = "http://127.0.0.1", "10.5072"
    loaded = {name: example_project(name) for name in loading.examples()}

    for standard in STANDARDS:
        project = loaded[standard]
        assert (project.state, list(project.standard_versions)) == ("public", [standard])
        assert complaints(project) == set()
        assert NOTICE in words_on(landing(project))
    assert "tumour_1 (TMT126)" in words_on(landing(loaded["htan"]))
    assert (loaded["in-review"].state, loaded["draft"].state) == ("submitted", "draft")
    assert {"xml.cut-off", "metadata.missing", "link.spectra-missing"} <= complaints(loaded["draft"])
    assert found("tryptophan") == [loaded["hipc"].title]
    assert found("Z9Z9Z00040 水稻") == [loaded["shenzhen"].title]

    assert not Notice.objects.exists()
    assert not Version.objects.exclude(doi_name="").exists()
    assert not curators().exists()
    assert not any(user.has_usable_password() for user in User.objects.all())

    events = AuditEvent.objects.count()
    assert {name: example_project(name) for name in loaded} == loaded
    assert AuditEvent.objects.count() == events


def test_a_load_that_was_cut_short_is_finished(db, monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(loading, "do_now", interrupt)
        with pytest.raises(KeyboardInterrupt):
            example_project("basic")

    assert example_project("basic").state == "public"
    assert Project.objects.count() == 1


def test_where_clean_submissions_are_approved_at_once(db, settings):
    settings.APPROVE_AT_ONCE = True
    assert example_project("basic").state == "public"


def test_the_command_beside_a_running_portal(tmp_path):
    with Portal(tmp_path) as portal:
        first, second = portal.run("demo"), portal.run("demo")

        assert (first.returncode, first.stdout) == (0, second.stdout)
        assert first.stdout.count("Example: ") == len(loading.examples())
        listed = requests.get(f"{portal.url}/api/v1/datasets/", timeout=60).json()
        assert listed["count"] == len(STANDARDS)
        assert portal.run("audit").returncode == 0
