import json

from lxml import html

from submissions.models import Method
from submissions.services import hierarchy, projects, publishing, review
from tests.support.projects import api_as, contents, pages_as
from tests.support.uploading import upload


def found(query="", **filters):
    """The titles, in their order."""
    response = api_as().get("/api/v1/datasets/", {"q": query, **filters})
    assert response.status_code == 200, response.text
    return [hit["title"] for hit in response.json()["results"]]


def landing(project, rest="", client=None):
    return html.fromstring((client or pages_as()).get(f"/datasets/{project.accession}/{rest}").text)


def words_on(page):
    return " ".join(page.get_element_by_id("content").text_content().split())


def markup_of(page):
    [script] = page.xpath("//script[@type='application/ld+json']")
    return json.loads(script.text)


class Depositor:
    def __init__(self, owner, curator, work):
        self.owner, self.curator, self.work = owner, curator, work

    def draft(self, title, *, sample=None, method=None, files=None, **values):
        """It has run.mzML, besides `files`."""
        values = {"title": title, "description": "A study.", **values}
        project = projects.create_project(actor=self.owner, values=values)
        spectra = upload(self.owner, project, "run.mzML", contents().mzml)
        for path, content in (files or {}).items():
            upload(self.owner, project, path, content)
        self.work()
        sample = {"name": "first", "species": "Mus musculus", **(sample or {})}
        hierarchy.describe_sample(actor=self.owner, project=project, values=sample, files=[spectra])
        if method:
            used = hierarchy.save_method(
                actor=self.owner, method=Method(project=project), values={"name": "DDA", **method}
            )
            experiment = project.experiments.get()
            hierarchy.save_experiment(actor=self.owner, experiment=experiment, values={}, method=used)
        project.refresh_from_db()
        return project

    def approve(self, project):
        review.submit_project(actor=self.owner, project=project, human_data_confirmed=True)
        return review.approve_project(actor=self.curator, project=project)

    def publish(self, project):
        publishing.publish_project(actor=self.curator, project=self.approve(project))
        return project

    def public(self, title, **details):
        return self.publish(self.draft(title, **details))
