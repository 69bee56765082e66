"""Where each file of a version lies in the `project/sample/experiment/run` tree."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.utils import timezone

from submissions.models import FilePart, Project, Version
from submissions.services.studies import public_study
from validators.study import Study

ANALYSIS_FOLDER = "analysis"
TOMBSTONE = "WITHDRAWN.txt"


@dataclass(frozen=True)
class Tree:
    """Paths are below the project's folder."""

    blobs: Mapping[str, str]  # the SHA-256 at each path
    documents: Mapping[str, bytes]  # what makes the tree readable without the database


def tree_of(version: Version) -> Tree:
    """Once the project is withdrawn it is a tombstone, since operators serve the archive."""
    project = version.project
    if project.withdrawn_at:
        notice = f"{version}: {version.title}\nWithdrawn on {timezone.localdate(project.withdrawn_at)}.\n"
        return Tree({}, {TOMBSTONE: f"{notice}{project.withdrawal_reason}\n".encode()})
    study = public_study(Study.from_json(version.study))
    folders = folders_of(study)
    parts = FilePart.objects.filter(file__versions=version).values_list("file__path", "path", "blob")
    blobs = dict(sorted((f"{folders[file]}/{path}", sha256) for file, path, sha256 in parts))
    return Tree(blobs, documents_of(project, version, study, version.report))


def documents_of(
    project: Project, version: Version | None, study: Study, report: Mapping[str, Any]
) -> dict[str, bytes]:
    """Without a `version`, those of the working copy."""
    described = version or project
    metadata = {
        "accession": project.accession,
        "version": version.number if version else None,
        "published_at": version.published_at.isoformat() if version else None,
        "licence": described.licence,
        "standards": described.standard_versions,
        **study.to_json(),
    }
    return {"metadata.json": _json(metadata), "report.json": _json(report)}


def folders_of(study: Study) -> dict[str, str]:
    """By file: its run's folder or, when it belongs to no single run, the analysis folder."""
    samples = {experiment.id: experiment.sample for experiment in study.experiments}
    runs = {run.id: f"{samples[run.experiment]}/{run.experiment}/{run.id}" for run in study.runs}
    return {file.id: runs[file.runs[0]] if len(file.runs) == 1 else ANALYSIS_FOLDER for file in study.files}


def _json(document: Any) -> bytes:
    return json.dumps(document, indent=1, ensure_ascii=False).encode()
