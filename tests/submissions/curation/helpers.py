from datetime import timedelta
from urllib.parse import urlsplit

from django.utils import timezone

from submissions.models import Job, Project
from submissions.services import publishing, review, reviewer_links
from tests.support.projects import api_as, api_url, pages_as


def call(user, project, route, method="post", **body):
    return getattr(api_as(user), method)(api_url(project, route), body)


def read(user, project, route=""):
    response = api_as(user).get(api_url(project, route))
    assert response.status_code == 200, response.text
    return response.json().get("results", response.json())


def day(from_today):
    return timezone.localdate() + timedelta(days=from_today)


def let_days_pass(project, days):
    """By moving its dates back."""
    project.refresh_from_db()
    dates = {key: getattr(project, key) for key in ("release_date", "metadata_release_date", "reminded_of")}
    Project.objects.filter(pk=project.pk).update(
        **{key: date - timedelta(days=days) for key, date in dates.items() if date}
    )


def let_retries_come_due():
    Job.objects.update(due_at=timezone.now())


def actions_of(project):
    """The latest first."""
    return list(project.events.values_list("action", flat=True))


def see_through(owner, curator, project):
    review.submit_project(actor=owner, project=project)
    review.approve_project(actor=curator, project=project)
    return publishing.publish_project(actor=curator, project=project)


def reviewer_of(project, owner):
    """A browser with no account that has followed a new link."""
    _link, address = reviewer_links.create_link(actor=owner, project=project)
    browser = pages_as()
    assert browser.get(urlsplit(address).path).url == f"/datasets/{project.accession}/"
    return browser


def review_page(project):
    return f"/admin/submissions/project/{project.pk}/change/"
