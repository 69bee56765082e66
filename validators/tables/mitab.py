"""PSI-MI TAB 2.5 to 2.8: one binary interaction a line, in a fixed number of columns."""

import re

from validators.findings import BadData, Rule, Severity
from validators.reading import Reading
from validators.results.names import NamesWriter
from validators.tables.delimited import TAB, split_rows
from validators.tables.signatures import MITAB_LEAST_COLUMNS
from validators.tables.table import CUT_OFF, SHORT_ROW
from validators.text import open_text

VERSIONS = {15: "2.5", 36: "2.6", 42: "2.7", 46: "2.8"}
INTERACTOR_COLUMNS = (0, 1)
PUBLICATION_COLUMN = 8
MAX_IMEX_IDS = 100

BAD_INTERACTOR = Rule(
    "mitab.interactor",
    Severity.ERROR,
    "“{value}” in row {row:,} does not name an interactor as database:id.",
    "Write it like uniprotkb:P02768. One of the two may be “-”, for a molecule that binds itself.",
)
UNEVEN_ROW = Rule(
    "mitab.uneven-row",
    Severity.WARNING,
    "Row {row:,} has {cells} cells, where the first has {columns}.",
    "Give every row the same columns, with “-” in those that are empty.",
)

_INTERACTOR = re.compile(r'"?([\w -]+)"?:"?([^|("]+)')
_IMEX_ID = re.compile(r"\bIM-\d+")


def read(reading: Reading) -> None:
    names = NamesWriter(reading)
    imex_ids: dict[str, None] = {}
    width = rows = 0
    with open_text(reading.source, reading.findings) as text:
        for row, cells in enumerate(split_rows(text.lines(), TAB), start=1):
            if not "".join(cells).strip() or (not rows and not _is_interaction(cells)):
                continue  # an empty row, or a title or header above the data
            width = width or len(cells)
            rows += 1
            if len(cells) < width and not text.ended:
                raise BadData(CUT_OFF.finding({"row": row}, row=row, cells=len(cells), columns=width))
            if len(cells) != width:
                rule = SHORT_ROW if len(cells) < MITAB_LEAST_COLUMNS else UNEVEN_ROW
                reading.findings.add(rule, {"row": row}, row=row, cells=len(cells), columns=width)
            if len(cells) >= MITAB_LEAST_COLUMNS:
                _check_interactors(reading, names, row, cells)
                if len(imex_ids) < MAX_IMEX_IDS:
                    imex_ids.update(dict.fromkeys(_IMEX_ID.findall(cells[PUBLICATION_COLUMN])))
    names.save()
    reading.facts.update(rows=rows, imex_ids=list(imex_ids))
    if width in VERSIONS:
        reading.facts["version"] = VERSIONS[width]


def _is_interaction(cells: list[str]) -> bool:
    named = any(map(_INTERACTOR.match, cells[: len(INTERACTOR_COLUMNS)]))
    return named and len(cells) >= MITAB_LEAST_COLUMNS


def _check_interactors(reading: Reading, names: NamesWriter, row: int, cells: list[str]) -> None:
    interactors = [cells[column].strip() for column in INTERACTOR_COLUMNS]
    for cell in interactors:
        if named := _INTERACTOR.match(cell):
            if named[1].lower() == "uniprotkb":
                names.add_protein(named[2])
        elif cell != "-" or interactors == ["-", "-"]:
            reading.findings.add(BAD_INTERACTOR, {"row": row}, value=cell, row=row)
