"""What the submissions app reads."""

import os
import re

from portal.errors import OperatorError
from portal.settings.environment import flag, folder, number, text

DATA_DIR = folder.root
ACCESSION_PREFIX = text("IONDOCK_ACCESSION_PREFIX", "MS")
JOB_LEASE_SECONDS = number("IONDOCK_JOB_LEASE_SECONDS", 30)
LARGE_FILE_BYTES = number("IONDOCK_LARGE_FILE_BYTES", 250_000_000)

UPLOAD_EXPIRY_DAYS = number("IONDOCK_UPLOAD_EXPIRY_DAYS", 14)
UPLOAD_STALL_SECONDS = number("IONDOCK_UPLOAD_STALL_SECONDS", 60)
USER_QUOTA_BYTES = number("IONDOCK_USER_QUOTA_BYTES", 0)
RESTORE_DAYS = number("IONDOCK_RESTORE_DAYS", 30)
AUDIT_INTERVAL_DAYS = number("IONDOCK_AUDIT_INTERVAL_DAYS", 90)
AUDIT_BYTES_PER_SECOND = number("IONDOCK_AUDIT_BYTES_PER_SECOND", 50_000_000)

# A sheet of metadata is the only file that comes in a form.
MAX_SHEET_BYTES = number("IONDOCK_MAX_SHEET_BYTES", 50_000_000)
DATA_UPLOAD_MAX_NUMBER_FILES = 1
FILE_UPLOAD_HANDLERS = ["submissions.forms.spooling.BoundedSpool"]
# The validators know no settings, so they are told in the environment.
os.environ["IONDOCK_VOCABULARY_DIR"] = text("IONDOCK_VOCABULARY_DIR", str(folder.root / "vocabularies"))

APPROVE_OWN_PROJECTS = flag("IONDOCK_APPROVE_OWN_PROJECTS", False)
APPROVE_AT_ONCE = flag("IONDOCK_APPROVE_AT_ONCE", False)
REVIEWER_LINK_DAYS = number("IONDOCK_REVIEWER_LINK_DAYS", 180)
RELEASE_REMINDER_DAYS = number("IONDOCK_RELEASE_REMINDER_DAYS", 14)

DATACITE_URL = text("IONDOCK_DATACITE_URL").rstrip("/")
DATACITE_PREFIX = text("IONDOCK_DATACITE_PREFIX")
DATACITE_USER = text("IONDOCK_DATACITE_USER")
DATACITE_PASSWORD = text("IONDOCK_DATACITE_PASSWORD")
DATACITE_TIMEOUT_SECONDS = number("IONDOCK_DATACITE_TIMEOUT_SECONDS", 20)
if _datacite := [
    value for value in (DATACITE_URL, DATACITE_PREFIX, DATACITE_USER, DATACITE_PASSWORD) if value
]:
    if len(_datacite) < 4 or not text("IONDOCK_SITE_URL"):
        raise OperatorError(
            "DOIs need IONDOCK_DATACITE_URL, _PREFIX, _USER and _PASSWORD, and IONDOCK_SITE_URL to lead to."
        )
    if not re.fullmatch(r"10\.\d{4,5}", DATACITE_PREFIX):
        raise OperatorError("IONDOCK_DATACITE_PREFIX must look like 10.12345.")

# The schema of ProteomeXchange's announcements knows no others.
_PARTNERS = (
    "PRIDE",
    "MassIVE",
    "iProX",
    "jPOST",
    "PanoramaPublic",
    "PeptideAtlas",
    "PASSEL",
    "Firmiana",
    "KPOP",
)
PX_REPOSITORY = text("IONDOCK_PX_REPOSITORY")
if PX_REPOSITORY not in ("", *_PARTNERS):
    raise OperatorError(f"IONDOCK_PX_REPOSITORY must be one of {', '.join(_PARTNERS)}.")

S3_BUCKET = text("IONDOCK_S3_BUCKET")
S3_ENDPOINT_URL = text("IONDOCK_S3_ENDPOINT_URL")
S3_PREFIX = text("IONDOCK_S3_PREFIX")
S3_SIGNED_DOWNLOADS = flag("IONDOCK_S3_SIGNED_DOWNLOADS", True)
NGINX_BLOBS_LOCATION = text("IONDOCK_NGINX_BLOBS_LOCATION")
