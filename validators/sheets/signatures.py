"""How well a row would do as the header of an HTAN manifest, or of one of our own sheets."""

from validators.standards import core_fields as core
from validators.standards import shared_fields as shared
from validators.standards.htan import attributes as htan
from validators.standards.shenzhen_fields import ELEMENTS
from validators.tables.headers import Header, key_of

OWN_FORMAT = "iondock-sheet"
PROJECT_HEADERS = ("Project field", "Value")
# The columns that say which record a row is about.
KEY_FIELDS = (shared.FILE_PATH, core.RUN_NAME, core.SAMPLE_NAME, core.EXPERIMENT_TITLE, core.METHOD_NAME)
LINK_FIELDS = (shared.FILE_PATH, shared.DERIVED_FROM, shared.POOL, shared.CHANNEL)
CHINESE_HEADERS = {shared.FILE_PATH: ("文件名",), core.SAMPLE_NAME: ("样本名称", "样本编号")}

_HTAN_COLUMNS = {column for columns in htan.COLUMNS.values() for column in columns}
_HTAN_KEYS = {key_of(column.header) for column in _HTAN_COLUMNS}
_TELLING_FIELDS = (*core.CORE_FIELDS, *shared.COMMON_FIELDS, *LINK_FIELDS, *(c.field for c in _HTAN_COLUMNS))
_OWN_FIELDS = {
    **{key_of(field.label): field for field in (*_TELLING_FIELDS, *ELEMENTS)},
    **{key_of(field.label + chinese): field for field, (_, chinese) in ELEMENTS.items()},
    **{
        key_of(name): field for field, names in (ELEMENTS | CHINESE_HEADERS).items() for name in names if name
    },
}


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
    fields = [_OWN_FIELDS.get(key) for key in header.keys if key]
    known = [field for field in fields if field]
    # The project's own row has no name but its title, and all manner of tables have a column “Title”.
    names_a_record = (
        any(field in known for field in KEY_FIELDS) or header.find(*ELEMENTS[core.TITLE]) is not None
    )
    return len(known) if names_a_record and len(known) > max(1, len(fields) / 2) else 0
