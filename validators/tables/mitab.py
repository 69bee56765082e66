"""PSI-MI TAB 2.5 to 2.8: one binary interaction a line, in a fixed number of columns."""

import re
from dataclasses import replace

from validators.findings import Rule, Severity
from validators.reading import Reading
from validators.results.names import NamesWriter
from validators.tables.signatures import INTERACTOR, MITAB_LEAST_COLUMNS, is_mitab_row
from validators.tables.table import UNNAMED_CELLS, Row, Shape, Table, open_table

VERSIONS = {15: "2.5", 36: "2.6", 42: "2.7", 46: "2.8"}
PUBLICATION_COLUMN = 8
MAX_IMEX_IDS = 100

BAD_INTERACTOR = Rule(
    "mitab.interactor",
    Severity.ERROR,
    "“{value}” in row {row:,} does not name an interactor as database:id.",
    "Write it like uniprotkb:P02768. One of the two may be “-”, for a molecule that binds itself.",
)

_IMEX_ID = re.compile(r"\bIM-\d{1,20}")


def read(reading: Reading) -> None:
    table = _open(reading)
    names = NamesWriter(reading)
    imex_ids: dict[str, None] = {}
    rows = 0
    for row in table.rows():
        rows += 1
        _check_interactors(table, row, names)
        if len(imex_ids) < MAX_IMEX_IDS:
            imex_ids.update(dict.fromkeys(_IMEX_ID.findall(row.cells[PUBLICATION_COLUMN])))
    names.save()
    reading.facts.update(rows=rows, imex_ids=list(imex_ids)[:MAX_IMEX_IDS])
    if version := VERSIONS.get(len(table.header.names)):
        reading.facts["version"] = version


def _open(reading: Reading) -> Table:
    """The row that is found is the first of the data, and the columns go by their numbers."""
    table = open_table(reading.source, reading.findings, is_mitab_row)
    width = len(table.header.names)
    header = replace(table.header, names=tuple(map(str, range(1, width + 1))), row=table.header.row - 1)
    return replace(table, header=header, shape=Shape(MITAB_LEAST_COLUMNS, UNNAMED_CELLS, by_program=True))


def _check_interactors(table: Table, row: Row, names: NamesWriter) -> None:
    interactors = row.cells[:2]
    for column, cell in enumerate(interactors):
        if named := INTERACTOR.match(cell):
            if named[1].lower() == "uniprotkb":
                names.add_protein(named[2])
        elif cell != "-" or interactors == ["-", "-"]:
            table.report(BAD_INTERACTOR, row.number, column, cell)
