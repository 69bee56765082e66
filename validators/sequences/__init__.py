"""Sequence databases."""

from validators.formats import Format

FORMATS: tuple[Format, ...] = ()
