"""Fetching exports, and building what they are made from."""

import csv
import io
import zipfile
from email.message import Message

from submissions.models import Method
from submissions.services import hierarchy, projects
from submissions.services.sheets import preview_import
from tests.support.projects import api_as, api_url
from validators.sheets.importing import read_sheet

ADDRESSES = {"submitter_email": "contact@example.org", "lab_head_email": "lab-head@example.org"}
# With these, a project lacks nothing that PRIDE wants of its own fields.
PRIDE_VALUES = {
    "title": "The liver proteome of mice after a night of fasting",
    "description": "A label-free comparison of the livers of fed and of fasted animals.",
    "sample_protocol": "Tissue was lysed in urea, digested with trypsin and measured in one shot.",
    "data_protocol": "Spectra were searched against the mouse proteome, and filtered to 1% FDR.",
    "keywords": "liver, fasting",
    "submitter_name": "The Submitter",
    "submitter_organisation": "Example Institute",
    "lab_head_name": "The Lab Head",
    "lab_head_organisation": "Example Institute",
    **ADDRESSES,
}


def fetch(client, project, name, query=""):
    """The export's files by name, whether it came as one or as a zip."""
    response = client.get(api_url(project, f"exports/{name}/{query}"))
    assert response.status_code == 200, response.text
    content = response.getvalue()
    assert int(response.get("Content-Length", len(content))) == len(content)
    if response["Content-Type"] != "application/zip":
        headers = Message()
        headers["Content-Disposition"] = response["Content-Disposition"]
        return {headers.get_filename(): content}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {path: archive.read(path) for path in archive.namelist()}


def fetch_one(client, project, name, query=""):
    (content,) = fetch(client, project, name, query).values()
    return content


def reasons(client, project, name):
    response = client.get(api_url(project, f"exports/{name}/"))
    assert response.status_code == 409
    assert response.json()["code"] == "export_incomplete"
    return response.json()["reasons"]


def listing(client, project, query=""):
    response = client.get(api_url(project, f"exports/{query}"))
    return {export["name"]: export for export in response.json()["results"]}


def said(client, project, name):
    return {finding["code"] for finding in listing(client, project)[name]["findings"]}


def rows_of(content, delimiter="\t"):
    return list(csv.reader(io.StringIO(content.decode()), delimiter=delimiter))


def member_of(project):
    return api_as(project.memberships.first().user)


def describe(project, **values):
    projects.update_project(actor=project.memberships.first().user, project=project, values=values)


def describe_sample(project, **values):
    hierarchy.save_sample(
        actor=project.memberships.first().user, sample=project.samples.first(), values=values
    )


def give_method(project, **values):
    """One method for every experiment."""
    actor = project.memberships.first().user
    method = project.methods.first() or Method(project=project)
    hierarchy.save_method(actor=actor, method=method, values={"name": "Shotgun", **values})
    for experiment in project.experiments.all():
        hierarchy.save_experiment(actor=actor, experiment=experiment, values={}, method=method)


def changes_from(project, name, content, folder):
    """What importing the sheet would change, as (level, field or link)."""
    (folder / name).write_bytes(content)
    sheet = read_sheet(folder / name, name=name)
    imported = preview_import(actor=project.memberships.first().user, project=project, sheet=sheet)
    assert [finding.message for finding in imported.findings if finding.severity == "error"] == []
    return {
        (change.level, key) for change in imported.changes.records for key in (*change.values, *change.links)
    }
