"""How well a row would do as the header of an HTAN manifest, or of one of our own sheets."""

import re

from validators.standards import core_fields as core
from validators.standards import shared_fields as shared
from validators.standards.htan import attributes as htan
from validators.tables.headers import Header, key_of

OWN_FORMAT = "iondock-sheet"
PROJECT_HEADERS = ("Project field", "Value")
# The columns that say which record a row is about.
KEY_FIELDS = (shared.FILE_PATH, core.RUN_NAME, core.SAMPLE_NAME, core.EXPERIMENT_TITLE, core.METHOD_NAME)
LINK_FIELDS = (shared.FILE_PATH, shared.DERIVED_FROM, shared.POOL, shared.CHANNEL)

_HTAN_COLUMNS = {column for columns in htan.COLUMNS.values() for column in columns}
_HTAN_KEYS = {key_of(column.header) for column in _HTAN_COLUMNS}
_OWN_KEYS = {
    key_of(field.label)
    for field in (*core.CORE_FIELDS, *shared.COMMON_FIELDS, *LINK_FIELDS, *(c.field for c in _HTAN_COLUMNS))
}
_CHINESE = re.compile("[\u4e00-\u9fff].*")


def is_htan_manifest(header: Header) -> int:
    known = len(_HTAN_KEYS.intersection(header.keys))
    has_ids = any(
        header.has(column.header) for column in (htan.OWN_ID, htan.PARENT_FILES, htan.PARENT_BIOSPECIMENS)
    )
    return known if known >= 2 and (has_ids or (known >= 5 and header.has(htan.FILENAME.header))) else 0


def is_own_sheet(header: Header) -> int:
    """Strict, since an instrument's list of samples has a column “Sample name” too."""
    if header.has(*PROJECT_HEADERS):
        return len(PROJECT_HEADERS)
    keys = [_CHINESE.sub("", key) for key in header.keys if key]
    known = sum(key in _OWN_KEYS for key in keys)
    names_a_record = any(key_of(field.label) in keys for field in KEY_FIELDS)
    return known if names_a_record and known >= max(2, len(keys) / 2) else 0
