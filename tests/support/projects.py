"""People and projects at each stage, made through the real services."""

import pytest
from django.test import Client
from rest_framework.test import APIClient

from submissions.services import accounts, hierarchy, members, projects, publishing, review
from tests.support.contents import contents
from tests.support.uploading import upload


def api_as(user=None) -> APIClient:
    client = APIClient()
    client.force_authenticate(user)
    return client


def pages_as(user=None) -> Client:
    client = Client()
    if user:
        client.force_login(user)
    return client


def api_url(project, rest="") -> str:
    return f"/api/v1/projects/{project.accession}/{rest}"


def new_project(user, title="Liver proteome after fasting", standards=()):
    values = {"title": title, "description": "Label-free comparison of fed and fasted animals."}
    return projects.create_project(actor=user, values=values, standards=standards)


def add_member(project, role):
    user = accounts.add_user(email=f"{role}@example.org", name=role.title())
    owner = project.memberships.first().user
    members.set_member(actor=owner, project=project, email=user.email, role=role)
    return user


@pytest.fixture
def owner(db):
    return accounts.add_user(email="submitter@example.org", name="Submitter")


@pytest.fixture
def stranger(db):
    return accounts.add_user(email="stranger@example.org", name="Stranger")


@pytest.fixture
def curator(db):
    return accounts.add_user(email="curator@example.org", name="Curator", curator=True)


@pytest.fixture
def project(owner):
    return new_project(owner)


@pytest.fixture
def ready_project(project, owner, work):
    """Passes `basic`: one sample, whose one run has run.mzML."""
    file = upload(owner, project, "run.mzML", contents().mzml)
    work()
    values = {"name": "liver 1", "species": "Mus musculus"}
    hierarchy.describe_sample(actor=owner, project=project, values=values, files=[file])
    return project


@pytest.fixture
def submitted_project(ready_project, owner):
    return review.submit_project(actor=owner, project=ready_project)


@pytest.fixture
def approved_project(submitted_project, curator):
    return review.approve_project(actor=curator, project=submitted_project)


@pytest.fixture
def public_project(approved_project, curator):
    publishing.publish_project(actor=curator, project=approved_project)
    return approved_project
