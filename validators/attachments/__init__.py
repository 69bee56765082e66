"""Images, documents and parameter files."""

from validators.formats import Format

FORMATS: tuple[Format, ...] = ()
