"""Excel and OpenDocument workbooks, with every cell as the text that was typed."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

from validators.findings import BadData, Rule, Severity
from validators.limits import MB, limits
from validators.source import BUFFER_BYTES, Source

# A workbook cannot be streamed: calamine holds its bytes, and a sheet's whole rectangle of cells.
MAX_WORKBOOK_BYTES = 200 * MB
MAX_SHEET_CELLS = 30_000_000

BROKEN_WORKBOOK = Rule(
    "table.broken-workbook",
    Severity.ERROR,
    "The workbook cannot be opened: it is damaged, cut off or locked with a password.",
    "Open it in your spreadsheet program and save it again, without a password.",
)
WORKBOOK_TOO_LARGE = Rule(
    "limit.workbook",
    Severity.ERROR,
    "The workbook is over the limit of {limit:,} {unit}.",
    "Clear any stray cells far from the table, or save the sheet as CSV.",
)

_OLE_MAGIC = b"\xd0\xcf\x11\xe0"
_ZIP_MAGIC = b"PK\x03\x04"
_ZIP_MEMBERS = (b"xl/", b"opendocument.spreadsheet")
_FILLED_CELL = re.compile(rb' r="([A-Z]{1,3})(\d{1,7})"[^<>/]*>')


def is_workbook(start: bytes) -> bool:
    """Whether a file that begins so could be one."""
    if start.startswith(_ZIP_MAGIC):
        return any(member in start for member in _ZIP_MEMBERS)
    return start.startswith(_OLE_MAGIC)


class Workbook:
    def __init__(self, source: Source) -> None:
        with source.open() as stream:
            data = stream.read(MAX_WORKBOOK_BYTES + 1)
        if len(data) > MAX_WORKBOOK_BYTES:
            raise BadData(WORKBOOK_TOO_LARGE.finding(limit=MAX_WORKBOOK_BYTES, unit="bytes"))
        with _damage_as_finding():
            if data.startswith(_ZIP_MAGIC):
                _check_unpacked_size(data)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self.sheets = [
            sheet.name for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet
        ]

    def rows(self, name: str) -> Iterator[list[str]]:
        """From the sheet's first row, empty ones included."""
        with _damage_as_finding():
            sheet = self._book.get_sheet_by_name(name)
            if sheet.start is not None:
                for row in sheet.iter_rows():
                    yield [cell if isinstance(cell, str) else _as_typed(cell) for cell in row]


def _as_typed(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"  # the digits that spreadsheets keep; whole numbers lose their ".0"
    if isinstance(cell, datetime) and cell.time() == time():
        return cell.date().isoformat()
    return str(cell).upper() if isinstance(cell, bool) else str(cell)


@contextmanager
def _damage_as_finding() -> Iterator[None]:
    damage = (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
    try:
        yield
    except BaseException as error:
        # A panic in calamine's Rust arrives as a BaseException of a class that cannot be imported.
        if isinstance(error, damage) or type(error).__name__ == "PanicException":
            raise BadData(BROKEN_WORKBOOK.finding()) from error
        raise


def _check_unpacked_size(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limit = limits().max_unpacked_bytes(len(data))
        if sum(member.file_size for member in archive.infolist()) > limit:
            raise BadData(WORKBOOK_TOO_LARGE.finding(limit=limit, unit="unpacked bytes"))
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and _spanned_cells(archive, name) > MAX_SHEET_CELLS:
                raise BadData(WORKBOOK_TOO_LARGE.finding(limit=MAX_SHEET_CELLS, unit="cells in a sheet"))


def _spanned_cells(archive: zipfile.ZipFile, sheet: str) -> int:
    columns: set[bytes] = set()
    height = 0
    with archive.open(sheet) as xml:
        while block := xml.read(BUFFER_BYTES) + xml.readline(1000):
            if cells := _FILLED_CELL.findall(block):
                letters, rows = zip(*cells, strict=True)
                columns.update(letters)
                height = max(height, *map(int, set(rows)))
    return height * max(map(_column_number, columns), default=0)


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))
