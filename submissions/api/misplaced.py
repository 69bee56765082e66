"""Keys of a request's body that were plainly meant for a field, and would otherwise be dropped unseen."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from submissions.refusals import Invalid
from validators.standards.registry import FIELDS

METADATA_KEYS = frozenset(key for fields in FIELDS.values() for key in fields)
LIKENESS = 0.8  # enough for a plural, a slip of one letter, or "license"


def refuse_misplaced_keys(body: Any, fields: Mapping[str, serializers.Field]) -> None:
    """Other unknown keys pass, so that a client can send back what it read, with notes of its own."""
    if not isinstance(body, Mapping):
        return
    absent = [name for name, field in fields.items() if not field.read_only and name not in body]
    problems = {}
    for key in (key for key in body if key not in fields and key.isprintable()):
        if key in METADATA_KEYS and "metadata" in fields:
            problems[key] = [_("This goes inside “metadata”.")]
        elif meant := get_close_matches(key.lower(), absent, n=1, cutoff=LIKENESS):
            problems[key] = [_("There is no such field. Did you mean “%(key)s”?") % {"key": meant[0]}]
    if problems:
        raise Invalid(fields=problems)
