"""Finds a table's header row, whatever its separator, letter case or the title above it."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property, lru_cache
from itertools import islice

from validators.findings import BadData
from validators.signatures import Head
from validators.tables.delimited import DELIMITERS, clean_cell, filled_width, split_rows
from validators.tables.workbooks import Workbook, is_workbook

SEARCHED_ROWS = 60  # that are not empty; Scaffold's reports have some 40 above their header
NEAR_ENOUGH = 0.8
_DECLARED_DELIMITER = re.compile(rf'(?i)"?sep=([{"".join(DELIMITERS)}])')  # Excel's own convention
_NUMBER_LIKE = re.compile(r"[+\-−]?\d[\d.,' eE+-]*")
_NOT_IN_A_KEY = re.compile(r"[\W_]+")


@lru_cache(maxsize=4096)
def key_of(name: str) -> str:
    """What is compared of a column's name: `Ret_Time`, `ret time` and full-width letters are the same."""
    return _NOT_IN_A_KEY.sub("", unicodedata.normalize("NFKC", name).casefold())


@dataclass(frozen=True)
class Header:
    """Names may repeat or be empty, so columns are known by position, from 0."""

    names: tuple[str, ...]
    row: int = 1
    delimiter: str = ""  # of a text file
    sheet: str = ""  # of a workbook
    # It has text above it and no numbers below: a protocol may well list "m/z, retention time, intensity".
    in_prose: bool = False

    @cached_property
    def keys(self) -> tuple[str, ...]:
        return tuple(map(key_of, self.names))

    def has(self, *names: str) -> bool:
        return all(key_of(name) in self.keys for name in names)

    def find(self, *spellings: str) -> int | None:
        """The column with the first of the spellings that occurs."""
        return next((self.keys.index(key_of(name)) for name in spellings if self.has(name)), None)

    def find_all(self, name: str) -> list[int]:
        return [column for column, key in enumerate(self.keys) if key == key_of(name)]

    def nearest(self, name: str) -> int | None:
        """The column that has this name, or a misspelling of it."""
        matches = get_close_matches(key_of(name), self.keys, 1, NEAR_ENOUGH)
        return self.keys.index(matches[0]) if matches else None


# How well a row would do as the header; zero or false if not at all.
HeaderScore = Callable[[Header], int]


def has_header(score: HeaderScore) -> Callable[[Head], bool]:
    """For `Format.recognises`."""
    return lambda head: any(map(score, _possible_headers(head)))


def best_header(headers: Sequence[Header], score: HeaderScore | None) -> Header | None:
    """The first with the highest score; where none scores, the first with the most names."""
    best = max(headers, key=score, default=None) if score else None
    if score and best and score(best):
        return best
    return max(headers, key=lambda header: sum(map(_could_be_a_name, header.keys)), default=None)


def headers_in_text(text: str) -> list[Header]:
    """Every way to read the first rows as a header; the widest reading of each row comes first."""
    lines = text.partition("\0")[0].split("\n")
    delimiters = [delimiter for delimiter in DELIMITERS if delimiter in text] or [","]
    if declared := _DECLARED_DELIMITER.match(lines[0]):
        lines[0], delimiters = "", [declared[1]]
    headers = [
        header
        for delimiter in delimiters
        for header in _first_rows(_well_quoted_rows(lines, delimiter), delimiter=delimiter)
    ]
    return sorted(headers, key=lambda header: (header.row, -len(header.names)))


def headers_in_workbook(workbook: Workbook) -> list[Header]:
    return [header for sheet in workbook.sheets for header in _first_rows(workbook.rows(sheet), sheet=sheet)]


def _well_quoted_rows(lines: list[str], delimiter: str) -> Iterator[list[str]]:
    """Under the wrong delimiter, quotation marks do not pair up. The reader meets real damage again."""
    with suppress(BadData):
        yield from split_rows(lines, delimiter)


def _first_rows(rows: Iterable[list[str]], delimiter: str = "", sheet: str = "") -> Iterator[Header]:
    filled = ((number, cells) for number, cells in enumerate(rows, start=1) if "".join(cells).strip())
    first = [(number, tuple(map(clean_cell, cells))) for number, cells in islice(filled, SEARCHED_ROWS)]
    numeric = [len(cells) > 1 and any(map(_NUMBER_LIKE.fullmatch, cells)) for _, cells in first]
    for place, (number, cells) in enumerate(first):
        in_prose = place > 0 and not any(numeric[place + 1 : place + 4])
        yield Header(cells[: filled_width(cells)], number, delimiter, sheet, in_prose)


def _could_be_a_name(key: str) -> bool:
    return bool(key) and not key.isdigit()


def _possible_headers(head: Head) -> list[Header]:
    # Many formats ask, so the answer is kept on the head, as its own cached properties are.
    if __name__ not in vars(head):
        vars(head)[__name__] = _read_headers(head)
    return vars(head)[__name__]


def _read_headers(head: Head) -> list[Header]:
    if not is_workbook(head.data):
        return [] if head.xml_root else headers_in_text(head.text)
    try:
        return headers_in_workbook(Workbook(head.source))
    except BadData:
        return []
