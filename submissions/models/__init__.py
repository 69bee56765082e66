from submissions.models.accessions import AccessionCounter
from submissions.models.accounts import ApiToken, User
from submissions.models.catalogue import CatalogueEntry, FacetValue
from submissions.models.curation import Comment, Notice, ReviewerLink, Waiver
from submissions.models.events import AuditEvent
from submissions.models.files import Blob, DataFile, FilePart, Quota, Upload
from submissions.models.hierarchy import Experiment, Method, PoolMember, Run, Sample
from submissions.models.inspections import CachedLink, ProjectReport, StoredInspection
from submissions.models.jobs import Job
from submissions.models.projects import Membership, Project
from submissions.models.versions import Submission, Version

__all__ = [
    "AccessionCounter",
    "ApiToken",
    "AuditEvent",
    "Blob",
    "CachedLink",
    "CatalogueEntry",
    "Comment",
    "DataFile",
    "Experiment",
    "FacetValue",
    "FilePart",
    "Job",
    "Membership",
    "Method",
    "Notice",
    "PoolMember",
    "Project",
    "ProjectReport",
    "Quota",
    "ReviewerLink",
    "Run",
    "Sample",
    "StoredInspection",
    "Submission",
    "Upload",
    "User",
    "Version",
    "Waiver",
]
