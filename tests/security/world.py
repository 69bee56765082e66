"""Projects that have one of everything, each with marker texts that must not get out."""

import re
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass

from django.db import connection, transaction
from django.test import Client

from submissions.models import Project, User
from submissions.services import comments, hierarchy, projects, reports, reviewer_links, tokens
from tests.support.projects import contents, new_project
from tests.support.routes import text_of
from tests.support.uploading import begin, upload

# In the project's title, a sample's name and the files' names.
DATA_MARKER = "Zebrafinch"
# In contact details and comments, which stay private for good.
CONTACT_MARKER = "confidant"
WRITE = re.compile(r'(?:INSERT|UPDATE|DELETE)\b[^"]*"(\w+)"')
# What any request may write: they hold nothing that a user has said.
CACHES = {"django_session", "submissions_projectreport", "submissions_cachedlink"}


@dataclass(frozen=True)
class Furnished:
    project: Project
    ids: dict  # by what they identify


def furnished_project(owner: User, work, *, marker=DATA_MARKER) -> Furnished:
    project = new_project(owner, title=f"{marker} liver")
    contacts = {"lab_head_email": f"{CONTACT_MARKER}@example.org", "submitter_mobile": CONTACT_MARKER}
    projects.update_project(actor=owner, project=project, values=contacts)
    file = upload(owner, project, f"{marker}/run.mzML", contents().mzml)
    result = upload(owner, project, f"{marker}/run.mzid", contents().mzid)
    work()
    values = {"name": f"{marker} 1", "species": "Mus musculus"}
    sample = hierarchy.describe_sample(actor=owner, project=project, values=values, files=[file])
    method = project.methods.create(name=f"Method of {project.accession}")
    tokens.create_token(user=owner, name=CONTACT_MARKER)
    project.refresh_from_db()
    reports.judge_project(project)
    ids = {
        "accession": project.accession,
        "project": project.pk,
        "user": owner.pk,
        "file": file.pk,
        "path": file.path,
        "result": result.pk,
        "sample": sample.accession,
        "sample_row": sample.pk,
        "method": method.name,
        "method_row": method.pk,
        "experiment": project.experiments.get().accession,
        "experiment_row": project.experiments.get().pk,
        "run": project.runs.get().accession,
        "member": project.memberships.get().pk,
        "token": owner.api_tokens.last().pk,
        "comment": comments.add_comment(actor=owner, project=project, text=CONTACT_MARKER).pk,
        "link": reviewer_links.create_link(actor=owner, project=project, label=CONTACT_MARKER)[0].pk,
        "waiver": project.waivers.create(curator=owner, finding_id="lapsed", reason=CONTACT_MARKER).pk,
    }
    return Furnished(project, ids)


def begin_upload(owner: User, furnished: Furnished) -> None:
    furnished.ids["upload"] = begin(owner, furnished.project, "late.txt", 10).pk


@dataclass(frozen=True)
class Answer:
    status: int
    location: str
    text: str
    tables_written: frozenset[str]

    @property
    def asks_to_sign_in(self) -> bool:
        return self.status == 401 or "/login/" in self.location

    @property
    def is_refusal(self) -> bool:
        return self.asks_to_sign_in or self.status in {403, 404, 405}


def ask(client: Client, method: str, url: str, body=None, headers=None) -> Answer:
    """Whatever the request changes is undone, so that the next one finds the same world."""
    options = {"content_type": "application/json"} if url.startswith("/api/") and method != "get" else {}
    if headers and "Content-Type" in headers:
        options["content_type"] = headers["Content-Type"]
    cookies, client.raise_request_exception = deepcopy(client.cookies), False
    with transaction.atomic(), _tables_written() as tables:
        response = getattr(client, method)(url, {} if body is None else body, headers=headers, **options)
        text = text_of(response)
        transaction.set_rollback(True)
    client.cookies = cookies
    return Answer(response.status_code, response.get("Location", ""), text, frozenset(tables - CACHES))


@contextmanager
def _tables_written():
    tables = set()

    def note(execute, sql, parameters, many, context):
        outcome = execute(sql, parameters, many, context)
        if (write := WRITE.match(sql)) and (sql.startswith("INSERT") or context["cursor"].rowcount):
            tables.add(write[1])
        return outcome

    with connection.execute_wrapper(note):
        yield tables
