"""Tables, told apart by their column names."""

from validators.formats import Format

FORMATS: tuple[Format, ...] = ()
