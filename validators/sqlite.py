"""The one way in which an SQLite database from outside is opened: read-only, and only if it is whole."""

import math
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from validators.binary import Binary
from validators.signatures import SQLITE_MAGIC


@contextmanager
def open_database(file: Binary, path: Path) -> Iterator[sqlite3.Connection]:
    """`file` is the same file as `path`, and words any damage, also that which a later query meets."""
    _require_every_page(file)
    try:
        with closing(sqlite3.connect(f"{path.absolute().as_uri()}?immutable=1", uri=True)) as database:
            database.text_factory = lambda text: text.decode(errors="replace")
            database.execute("PRAGMA trusted_schema = OFF")
            database.execute("PRAGMA ignore_check_constraints = ON")
            (verdict,) = database.execute("PRAGMA quick_check(1)").fetchone()
            if verdict != "ok":
                raise file.damaged(f"SQLite finds a fault ({verdict})")
            yield database
    except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
        raise file.damaged(f"SQLite cannot read it ({error})") from error


def with_log_applied(path: Path, log: Path, scratch: Path) -> Path:
    """A copy of a database that was not closed, with the changes that waited in its write-ahead log."""
    copy = Path(mkdtemp(dir=scratch)) / "database"
    shutil.copyfile(path, copy)
    shutil.copyfile(log, f"{copy}-wal")
    # Opening the copy reports any damage.
    with suppress(sqlite3.DatabaseError, UnicodeDecodeError), closing(sqlite3.connect(copy)) as database:
        database.execute("PRAGMA trusted_schema = OFF")
        database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    return copy


def has_table(database: sqlite3.Connection, table: str) -> bool:
    """A view does not count, since reading one could run for ever."""
    listed = "SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = ? COLLATE NOCASE"
    return database.execute(listed, [table]).fetchone() is not None


def rows_of(database: sqlite3.Connection, table: str, *columns: str) -> Iterator[tuple[Any, ...]]:
    """None from a table that is absent. An absent column is NULL."""
    if has_table(database, table):
        present = {column[1].lower() for column in database.execute(f"PRAGMA table_info({table})")}
        chosen = ", ".join(column if column.lower() in present else "NULL" for column in columns)
        yield from database.execute(f"SELECT {chosen} FROM {table}")


def _require_every_page(file: Binary) -> None:
    """SQLite would fill up a last page that is cut with zeros."""
    magic, page_bytes, changes, pages, counted_at = file.unpack(">16sH6x2I60xI", 0, "its header")
    if magic != SQLITE_MAGIC or not page_bytes:
        raise file.damaged("it is not an SQLite database", 0)
    page_bytes = 1 << 16 if page_bytes == 1 else page_bytes
    if changes != counted_at:  # the count of pages is out of date
        pages = math.ceil(file.size / page_bytes)
    file.require(pages * page_bytes, "its last page")
