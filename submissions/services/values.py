"""Putting typed text into a record's metadata fields."""

from collections.abc import Mapping
from difflib import get_close_matches

from django.utils.translation import gettext as _

from submissions.models.described import Described
from submissions.refusals import Invalid
from validators.standards.fields import InvalidValue
from validators.standards.hierarchy import NAME_KEYS
from validators.standards.registry import FIELDS
from validators.study import Level

# The one field without which a record could not be told from its neighbours. Standards ask for the rest.
NAMING_FIELDS = {Level.PROJECT: "title", **NAME_KEYS}


def set_values(record: Described, values: Mapping[str, str]) -> None:
    """Fields that `values` does not mention, or leaves as they are, keep their text and its source."""
    fields, before = FIELDS[record.LEVEL], record.field_values()
    problems: dict[str, list[str]] = {}
    for key, text in values.items():
        try:
            if key not in fields:
                raise InvalidValue(_unknown_field(key, record.LEVEL))
            cleaned = fields[key].clean(text)
        except InvalidValue as problem:
            problems[key] = [str(problem)]
        else:
            if cleaned != before.get(key, ""):
                record.set_field(key, cleaned)
    naming_field = NAMING_FIELDS.get(record.LEVEL)
    if naming_field and not getattr(record, naming_field):
        problems.setdefault(naming_field, [_("This field is required.")])
    if problems:
        raise Invalid(fields=problems)


def _unknown_field(key: str, level: Level) -> str:
    for nearest in get_close_matches(key, FIELDS[level], n=1):
        return _("There is no such field. Did you mean “%(key)s”?") % {"key": nearest}
    return _("There is no such field.")
