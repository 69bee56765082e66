"""URL converters."""

from django.urls.converters import StringConverter


class NameConverter(StringConverter):
    """A name that a user chose, slashes included. PostgreSQL cannot be asked for a NUL."""

    regex = r"[^\x00]+"
