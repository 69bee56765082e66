"""Open formats of spectra."""

from validators.formats import Format

FORMATS: tuple[Format, ...] = ()
