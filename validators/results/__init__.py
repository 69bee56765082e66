"""Identification and quantification results."""

from validators.formats import Format

FORMATS: tuple[Format, ...] = ()
