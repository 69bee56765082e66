"""Who may use each route, of a private draft. A route that is not here fails `test_access`.

A key is a route's name, or its pattern if it has none, and may have shell wildcards. The first match counts.
"""

from dataclasses import dataclass, field
from fnmatch import fnmatchcase

NOBODY = frozenset()
OWNER = frozenset({"owner"})
CURATOR = frozenset({"curator"})
EDITORS = OWNER | {"editor"}
AMENDERS = EDITORS | CURATOR
MEMBERS = AMENDERS | {"viewer"}
READERS = MEMBERS | {"reviewer"}  # and everyone, once the project is public
USERS = MEMBERS | {"stranger"}
ANYONE = READERS | {"stranger", "visitor"}


@dataclass(frozen=True)
class May:
    read: frozenset[str] = NOBODY
    write: frozenset[str] = NOBODY
    # For a write whose permission is settled only once its body makes sense.
    body: dict = field(default_factory=dict)
    # Whether a reader who may not write is just shown the page again.
    ignores_readers: bool = False
    # The route's arguments, where their names do not say which of the world's ids they take.
    arguments: dict = field(default_factory=dict)


NEW_MEMBER = {"email": "stranger@example.org", "role": "viewer"}
RESULT = {"id": "result", "file_id": "result"}

EXPECTATIONS = {
    # The site
    "healthz readyz favicon home catalogue feed sitemap robots": May(ANYONE),
    "metrics": May(NOBODY),
    "proxi-datasets proxi-not-offered proxi-spectra": May(ANYONE),
    "proxi-dataset": May(NOBODY),
    "api:datasets api:standards api:standard api:terms api:schema api:docs": May(ANYONE),
    "api/v1/^*": May(NOBODY),
    # Accounts. A wrong secret opens nothing; the right ones are tried where their features are tested.
    "first-sign-in reviewer-link": May(NOBODY),
    "profile tokens": May(USERS, USERS),
    "token-revoke": May(write=OWNER),
    # The admin. Only administrators manage users.
    "admin:submissions_user_*": May(NOBODY, arguments={"object_id": "user"}),
    "admin:submissions_project_add admin:submissions_project_delete": May(NOBODY),
    "admin:submissions_damagedblob_add admin:submissions_damagedblob_delete": May(NOBODY),
    "admin:submissions_damagedblob_change admin:jsi18n": May(CURATOR),
    "admin:submissions_* admin:index admin:app_list admin/submissions/*": May(CURATOR, CURATOR),
    # Projects
    "api:projects": May(ANYONE, USERS),
    "projects": May(USERS),
    "project-new": May(USERS, USERS),
    "api:project": May(READERS, EDITORS),
    "project": May(READERS),
    "project-progress history api:history api:findings api:changes exports": May(MEMBERS),
    "project-edit project-submit api:uploader": May(EDITORS, EDITORS, {"paths": ["a.txt"]}),
    "project-delete": May(write=OWNER),
    "members api:members": May(MEMBERS, OWNER, NEW_MEMBER),
    "member-remove api:member": May(write=OWNER),
    # What the public will see
    "dataset dataset-version dataset-script dataset-exports dataset-plots dataset-run": May(READERS),
    "api:report api:versions api:exports api:export api:project-qc api:project-mzqc": May(READERS),
    # Files
    "api:uploads": May(write=EDITORS),
    "api:upload": May(OWNER, OWNER),
    "files project-plots run-notices": May(MEMBERS),
    "file api:files api:download api:spectrum api:find-spectrum api:file-qc api:file-mzqc": May(READERS),
    "api:identifications": May(READERS, arguments=RESULT),
    "api:file": May(READERS, EDITORS),
    "file-edit pairings": May(EDITORS, EDITORS),
    "file-remove file-restore file-retry api:file-restore api:file-retry": May(write=EDITORS),
    # Metadata
    "api:samples api:sample api:methods api:method": May(READERS, EDITORS),
    "api:experiments api:experiment api:runs api:run": May(READERS, EDITORS),
    "sample-new method-new experiment-new run-new proposal": May(EDITORS, EDITORS),
    "sample-edit method-edit experiment-edit run-edit": May(EDITORS, EDITORS),
    "sample-delete method-delete experiment-delete run-delete api:*-table-delete": May(write=EDITORS),
    "samples grid *-grid other-standards api:other-standards api:sheet": May(MEMBERS),
    "sheets": May(MEMBERS, EDITORS, ignores_readers=True),
    "api:sheets api:proposal api:*-table": May(MEMBERS, EDITORS),
    # Review and release
    "project-recall api:submit api:recall": May(write=EDITORS),
    "api:correction": May(write=EDITORS, body={"note": "A sample was mislabelled."}),
    "api:approve api:request-changes api:reject api:publish api:waiver": May(write=CURATOR),
    "api:withdraw api:doi": May(write=CURATOR, body={"reason": "Asked for."}),
    "api:pxd": May(write=CURATOR, body={"pxd": "PXD000001"}),
    "api:comments-answered": May(write=CURATOR),
    "api:waivers": May(MEMBERS, CURATOR),
    "api:assignee": May(CURATOR, CURATOR),
    "project-review api:comments": May(MEMBERS, AMENDERS, {"decision": "comment", "text": "Why?"}),
    "project-release api:reviewer-links": May(MEMBERS, AMENDERS, {"decision": "link", "days": 1}),
    "api:reviewer-link api:release api:publication": May(write=AMENDERS),
}
# Deleting takes more than editing does.
DELETING = {"api:project": OWNER}
# Django's and allauth's own pages about the caller's account. They are only tried for leaks and crashes.
FRAMEWORKS = (
    "account_* socialaccount_* orcid_* accounts/* "
    "admin:log* admin:password_* admin:autocomplete admin:view_on_site admin/(*"
)


def matches(name: str, keys: str) -> bool:
    return any(fnmatchcase(name, key) for key in keys.split())


def expectation_for(name: str) -> May | None:
    return next((may for keys, may in EXPECTATIONS.items() if matches(name, keys)), None)
