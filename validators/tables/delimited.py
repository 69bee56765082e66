"""Splits lines into cells. Unlike `pandas.read_csv`, this keeps every row's own width and number."""

import csv
from collections import deque
from collections.abc import Iterable, Iterator, Sequence

from validators.findings import BadData, Rule, Severity
from validators.limits import limits

TAB = "\t"
DELIMITERS = {
    TAB: "tabs",
    ",": "commas",
    ";": "semicolons",
    "|": "vertical bars",
    "，": "full-width commas",
    "；": "full-width semicolons",
}
MAX_LINES_IN_A_ROW = 1000

UNCLOSED_QUOTE = Rule(
    "table.unclosed-quote",
    Severity.ERROR,
    "Row {row:,} opens a quotation mark that is never closed.",
    "If the file was cut off, copy it again. Otherwise close or remove the quotation mark.",
)


def split_rows(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    """One list for each row that a spreadsheet would show, empty ones included."""
    csv.field_size_limit(limits().max_line_bytes)
    source = iter(lines)
    put_back: deque[str] = deque()

    def take() -> str | None:
        return put_back.popleft() if put_back else next(source, None)

    def continued(taken: list[str]) -> Iterator[str]:
        yield taken[0] + "\n"
        while len(taken) < MAX_LINES_IN_A_ROW and (following := take()) is not None:
            taken.append(following)
            yield following + "\n"

    for row, line in enumerate(iter(take, None), start=1):
        if '"' not in line:
            yield line.split(delimiter)
            continue
        taken = [line]
        try:
            cells = next(
                csv.reader(continued(taken), delimiter=delimiter, skipinitialspace=True, strict=True)
            )
        except csv.Error:
            put_back.extendleft(reversed(taken[1:]))
            cells = _split_misquoted(line, delimiter, row)
        yield cells


def _split_misquoted(line: str, delimiter: str, row: int) -> list[str]:
    if delimiter == TAB:  # most programs that write tabs never quote, so the mark belongs to the text
        return line.split(TAB)
    if line.count('"') % 2:
        raise BadData(UNCLOSED_QUOTE.finding({"row": row}, row=row))
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))


def clean_cell(cell: str) -> str:
    """Without the padding and invisible marks that pasting leaves, or Excel's `="007"` wrapping."""
    cell = cell.strip()
    if not cell.isascii():
        cell = cell.strip("\u200b\u200e\u200f\u2060").strip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2 else cell


def filled_width(cells: Sequence[str]) -> int:
    """How many cells there are up to the last that is not blank."""
    width = len(cells)
    while width and not cells[width - 1].strip():
        width -= 1
    return width
