"""Proteome Discoverer's `.msf` and `.pdResult`: SQLite databases, whose tables change with its version."""

import sqlite3
from contextlib import closing, suppress

from validators.findings import BadData, Rule, Severity
from validators.reading import Reading
from validators.results.facts import note_software

# The tables that each fact counts, in versions 1 and from 2 on.
COUNTED = {
    "psms": ("Peptides", "TargetPsms"),
    "proteins": ("Proteins", "TargetProteins"),
}

BROKEN = Rule(
    "msf.broken",
    Severity.ERROR,
    "The database inside the file is damaged or cut off: {value}",
    "Close Proteome Discoverer, so that it finishes writing, and copy the file again.",
)
NO_RESULTS = Rule(
    "msf.no-results",
    Severity.WARNING,
    "The database is sound, but has none of the tables in which Proteome Discoverer lists peptides.",
    "Check that the search finished, and that this is the file you meant.",
)


def read(reading: Reading) -> None:
    address = f"{reading.seekable().resolve().as_uri()}?immutable=1"
    try:
        with closing(sqlite3.connect(address, uri=True)) as database:
            database.text_factory = lambda data: data.decode(errors="replace")
            database.execute("PRAGMA trusted_schema = OFF")
            database.execute("PRAGMA ignore_check_constraints = ON")
            _check_pages(reading, database)
            _note_facts(reading, database)
    except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
        raise BadData(BROKEN.finding(value=error)) from error


def _check_pages(reading: Reading, database: sqlite3.Connection) -> None:
    (page_bytes,) = database.execute("PRAGMA page_size").fetchone()
    if reading.seekable().stat().st_size % page_bytes:  # SQLite would fill the page with zeros
        raise BadData(BROKEN.finding(value="its last page is incomplete"))
    (verdict,) = database.execute("PRAGMA quick_check(1)").fetchone()
    if verdict != "ok":
        raise BadData(BROKEN.finding(value=verdict))


def _note_facts(reading: Reading, database: sqlite3.Connection) -> None:
    tables = {name for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")}
    for fact, names in COUNTED.items():
        for table in tables.intersection(names):
            (reading.facts[fact],) = database.execute(f"SELECT count(*) FROM {table}").fetchone()
    if "psms" not in reading.facts:
        reading.findings.add(NO_RESULTS)
    version = ""
    if "SchemaInfo" in tables:
        with suppress(sqlite3.OperationalError):  # not every version has this column
            (version,) = database.execute("SELECT max(SoftwareVersion) || '' FROM SchemaInfo").fetchone()
    note_software(reading, "Proteome Discoverer", version)
