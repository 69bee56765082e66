"""The kinds of job. Handlers are named by path, because they queue further jobs themselves."""

from dataclasses import dataclass

from submissions.models.jobs import Lane


@dataclass(frozen=True, slots=True)
class JobKind:
    name: str
    lane: Lane
    handler: str  # takes the target and a `Lease`
    on_give_up: str = ""  # takes the target, once the attempts are spent
    max_attempts: int | None = None  # none: the job is tried until it succeeds


SEAL_UPLOAD = JobKind("seal-upload", Lane.CHECKS, "submissions.services.sealing.seal_upload")
CHECK_FILE = JobKind(
    "check-file",
    Lane.CHECKS,
    "submissions.services.checks.check_file",
    on_give_up="submissions.services.checks.give_up_check",
    max_attempts=4,
)
JUDGE_PROJECT = JobKind(
    "judge-project", Lane.CHECKS, "submissions.services.checks.judge_ahead", max_attempts=2
)
WRITE_ARCHIVE = JobKind("write-archive", Lane.CHORES, "submissions.services.publishing.write_archive")
AUDIT_STORE = JobKind("audit-store", Lane.CHORES, "submissions.services.audit.audit_due")
RELEASE = JobKind("release", Lane.CHORES, "submissions.services.releases.release_when_due")
SYNC_DOI = JobKind("sync-doi", Lane.CHORES, "submissions.services.dois.sync_doi")
INDEX_NAMES = JobKind("index-names", Lane.CHORES, "submissions.services.indexing.index_names")
SEND_NOTICE = JobKind("send-notice", Lane.CHORES, "submissions.services.notices.send_notice")

KINDS = {
    kind.name: kind
    for kind in (
        SEAL_UPLOAD,
        CHECK_FILE,
        JUDGE_PROJECT,
        WRITE_ARCHIVE,
        AUDIT_STORE,
        RELEASE,
        SYNC_DOI,
        INDEX_NAMES,
        SEND_NOTICE,
    )
}
