"""Proteome Discoverer's `.msf` and `.pdResult`: SQLite databases, whose tables change with its version."""

from functools import partial

from validators.binary import open_binary
from validators.findings import Rule, Severity
from validators.reading import Reading
from validators.results.facts import note_software
from validators.sqlite import has_table, open_database, rows_of

# The tables that each fact counts, in versions 1 and from 2 on.
COUNTED = {
    "psms": ("Peptides", "TargetPsms"),
    "proteins": ("Proteins", "TargetProteins"),
}

NO_RESULTS = Rule(
    "msf.no-results",
    Severity.WARNING,
    "The database is sound, but has none of the tables in which Proteome Discoverer lists peptides.",
    "Check that the search finished, and that this is the file you meant.",
)


def read(reading: Reading) -> None:
    with open_binary(reading) as file, open_database(file, reading.seekable()) as database:
        for fact, tables in COUNTED.items():
            for table in filter(partial(has_table, database), tables):
                (reading.facts[fact],) = database.execute(f"SELECT count(*) FROM {table}").fetchone()
        versions = (str(version or "") for (version,) in rows_of(database, "SchemaInfo", "SoftwareVersion"))
        note_software(reading, "Proteome Discoverer", max(versions, default=""))
    if "psms" not in reading.facts:
        reading.findings.add(NO_RESULTS)
