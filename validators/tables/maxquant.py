"""MaxQuant's files: its tables, and the settings in `mqpar.xml` and `parameters.txt`."""

from collections.abc import Iterable
from importlib import import_module

from validators.formats import Kind
from validators.reading import Reading
from validators.results.facts import (
    note,
    note_database,
    note_modification,
    note_software,
)
from validators.signatures import Head
from validators.tables.search_layouts import is_maxquant_parameters
from validators.tables.table import open_table
from validators.xml import read_xml

VERSION = ("maxQuantVersion", "Version")
ENZYMES = ("enzymes",)
MODIFICATIONS = ("fixedModifications", "variableModifications", "Fixed modifications")
DATABASES = ("fastaFilePath", "fastaFiles", "Fasta file")


def read(reading: Reading) -> None:
    head = Head.of(reading.source)
    if head.xml_root:
        with reading.source.open() as stream:
            elements = read_xml(
                stream, [name for name in (*VERSION, *ENZYMES, *MODIFICATIONS, *DATABASES) if " " not in name]
            )
            _note(
                reading, ((name, [item.text or "" for item in (found, *found)]) for name, found in elements)
            )
    elif is_maxquant_parameters(head.text):
        rows = open_table(reading.source, reading.findings, lambda header: header.has("Parameter")).rows()
        _note(reading, ((row.cells[0], row.cells[1].split(";")) for row in rows))
    else:
        import_module("validators.tables.search").read(reading)  # only tables need pandas


def _note(reading: Reading, settings: Iterable[tuple[str, list[str]]]) -> None:
    """Settings come under their names in either file."""
    reading.kind = Kind.PARAMETERS
    for name, given in settings:
        values = [value.strip() for value in given if value.strip()]
        if name in ENZYMES:
            note(reading, "enzyme", ", ".join(values))
        for value in values:
            if name in VERSION:
                note_software(reading, "MaxQuant", value)
            elif name in MODIFICATIONS:
                note_modification(reading, value)
            elif name in DATABASES:
                note_database(reading, value)
