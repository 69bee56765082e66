"""A table's columns as pandas frames of text, a bounded chunk at a time, and the numbers in them."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice

import numpy as np
import pandas as pd

from validators.findings import Rule, Severity
from validators.tables.delimited import clean_cell
from validators.tables.numbers import (
    COMMA,
    POINT,
    UNKNOWN_MARK,
    AmbiguousValue,
    is_ambiguous,
    is_missing,
    marks_shown,
    parse_number,
)
from validators.tables.table import Table

CELLS_IN_A_FRAME = 200_000
CELLS_THAT_SHOW_THE_MARK = 2_000

NOT_A_NUMBER = Rule(
    "table.not-a-number",
    Severity.ERROR,
    "“{value}” in row {row:,}, column “{column}”, is not a number.",
    "Give the number alone, without a unit or a remark. Where nothing was measured, leave the cell empty.",
)
AMBIGUOUS_NUMBER = Rule(
    "table.ambiguous-number",
    Severity.ERROR,
    "Row {row:,}, column “{column}”: {cause}",
    "Save the table without thousands separators and with decimal points.",
)
ASSUMED_NUMBER = Rule(
    "table.assumed-number",
    Severity.WARNING,
    "“{value}” in row {row:,}, column “{column}”, could have a decimal mark or a thousands separator. "
    "It was read as {number:.15g}.",
    "If that is wrong, save the table without thousands separators and with decimal points.",
)

_INFINITE = re.compile(r"[+-]?(?:inf|infinity|∞|unendlich)", re.I)


def frames(table: Table, columns: Sequence[int]) -> Iterator[pd.DataFrame]:
    """Indexed by row number, with the columns' positions as their labels. Cells are not trimmed."""
    rows = ((number, [cells[column] for column in columns]) for number, cells in table.raw_rows())
    while chunk := dict(islice(rows, CELLS_IN_A_FRAME // (len(columns) + 1) + 1)):
        cells = np.array(list(chunk.values()), dtype=object)
        yield pd.DataFrame(cells, index=list(chunk), columns=list(columns), dtype=object)


def texts(frame: pd.DataFrame, column: int | None) -> list[str]:
    """A column's trimmed cells; empty ones for a column that the table lacks."""
    return [""] * len(frame) if column is None else list(map(clean_cell, frame[column].tolist()))


class Numbers:
    """Reads the numeric columns of one table, which share a decimal mark."""

    def __init__(self, table: Table, columns: Sequence[int]) -> None:
        self._table = table
        self._columns = list(columns)
        self._mark, self._doubtful = _decimal_mark(table, columns)

    def read(self, frame: pd.DataFrame) -> pd.DataFrame:
        """NaN stands for a missing value, and for a bad one once it is reported."""
        cells = frame[self._columns].to_numpy().ravel().tolist()
        values = _plain_numbers(cells, self._mark)
        if self._doubtful:  # a separator before the last three digits then needs a word to the user
            values[[cell.rstrip()[-4:-3] in (POINT, COMMA) for cell in cells]] = math.nan
        rows = frame.index.tolist()
        for position in np.flatnonzero(~np.isfinite(values)).tolist():
            cell = cells[position]
            if _says_missing(cell):
                values[position] = math.nan
            else:
                row, column = divmod(position, len(self._columns))
                values[position] = self._spelled(clean_cell(cell), rows[row], self._columns[column])
        shape = len(frame), len(self._columns)
        return pd.DataFrame(values.reshape(shape), index=frame.index, columns=self._columns)

    def _spelled(self, cell: str, row: int, column: int) -> float:
        try:
            number = parse_number(cell, self._mark)
        except AmbiguousValue as cause:
            self._table.report(AMBIGUOUS_NUMBER, row, column, cell, cause=cause)
        except ValueError:
            if not (self._table.shape.by_program and _INFINITE.fullmatch(cell)):  # a score may well be
                self._table.report(NOT_A_NUMBER, row, column, cell)
        else:
            if (self._doubtful or abs(number) >= 1000) and is_ambiguous(cell):
                self._table.report(ASSUMED_NUMBER, row, column, cell, number=number)
            return number
        return math.nan


def _decimal_mark(table: Table, columns: Sequence[int]) -> tuple[str, bool]:
    """Looks ahead until the numbers prove their decimal mark. Also says whether that leaves a doubt."""
    if not (columns and (table.header.delimiter or table.workbook)):  # Parquet does not spell its numbers
        return UNKNOWN_MARK, False
    shown: set[str] = set()
    open_cell = ""
    for count, (_, row) in enumerate(table.quiet().raw_rows(), start=1):
        cells = [cell for column in columns if (cell := row[column]) and not cell.isdigit()]
        shown |= marks_shown(cells)
        open_cell = open_cell or next(filter(is_ambiguous, cells), "")
        if shown and count * len(columns) >= CELLS_THAT_SHOW_THE_MARK:
            break
    if len(shown) == 1:
        return shown.pop(), False
    # Spreadsheets separate cells by semicolons where the comma is the decimal mark, but so do other programs.
    if open_cell and not shown and table.header.delimiter == ";":
        return COMMA if COMMA in open_cell else POINT, True
    return UNKNOWN_MARK, bool(shown)


def _plain_numbers(cells: list[str], decimal_mark: str) -> np.ndarray:
    """The quick way for nearly all cells. It leaves NaN wherever a closer look is needed."""
    # Python reads 1_000 as a number, and would read 1.000 wrongly where the point separates thousands.
    misleading = "_." if decimal_mark == COMMA else "_"
    joined = "".join(cells)
    for character in misleading:
        if character in joined:
            cells = ["" if character in cell else cell for cell in cells]
    if decimal_mark == COMMA:
        cells = [cell.replace(COMMA, POINT) for cell in cells]
    try:
        return np.fromiter(map(float, [cell or "nan" for cell in cells]), float, len(cells))
    except ValueError:
        return np.fromiter(map(_float_or_nan, cells), float, len(cells))


def _float_or_nan(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return math.nan


@lru_cache(maxsize=64)
def _says_missing(cell: str) -> bool:
    return is_missing(clean_cell(cell))
