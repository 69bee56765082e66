"""Instruments' own formats."""

from validators.formats import Format

FORMATS: tuple[Format, ...] = ()
