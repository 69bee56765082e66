"""Whole ontologies that an operator loaded: one SQLite file each, in `IONDOCK_VOCABULARY_DIR`."""

import gzip
import os
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TextIO

from validators.tables.headers import key_of
from validators.vocabularies.obo import read_obo
from validators.vocabularies.terms import Term

FOLDER_VARIABLE = "IONDOCK_VOCABULARY_DIR"
LOADABLE = ("species", "tissue", "cell_type", "disease")
_NCBI_LABEL = "scientific name"
_NCBI_SYNONYMS = {"genbank common name", "common name", "synonym", "equivalent name", "acronym"}
_SCHEMA = """
    PRAGMA journal_mode = OFF;
    CREATE TABLE terms (number INTEGER PRIMARY KEY, digits INTEGER, label TEXT);
    CREATE TABLE names (
        name TEXT, is_synonym INTEGER, number INTEGER, PRIMARY KEY (name, is_synonym, number)
    ) WITHOUT ROWID;
"""
_BY_NAME = "SELECT number, digits, label FROM names JOIN terms USING (number) WHERE"


class CannotLoad(ValueError):
    """Its message is for the operator."""


class StoredTerms:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._prefix = path.stem.partition(".")[2]
        self.complete_for = frozenset({self._prefix.upper()})

    def with_id(self, term_id: str) -> Term | None:
        prefix, _, number = term_id.partition(":")
        if prefix.upper() not in self.complete_for:
            return None
        return next(self._select("SELECT number, digits, label FROM terms WHERE number = ?", number), None)

    def named(self, name: str) -> Term | None:
        return next(self._select(f"{_BY_NAME} name = ? ORDER BY is_synonym LIMIT 1", key_of(name)), None)

    def matching(self, query: str, limit: int) -> Iterator[Term]:
        start = key_of(query)
        return self._select(f"{_BY_NAME} name BETWEEN ? AND ? LIMIT ?", start, start + "\U0010ffff", limit)

    def _select(self, sql: str, *parameters: object) -> Iterator[Term]:
        with closing(sqlite3.connect(f"{self._path.resolve().as_uri()}?immutable=1", uri=True)) as database:
            rows = database.execute(sql, parameters).fetchall()
        return (Term(f"{self._prefix}:{number:0{digits}}", label) for number, digits, label in rows)


def stored_lists(vocabulary: str) -> list[StoredTerms]:
    folder = os.environ.get(FOLDER_VARIABLE)
    paths = sorted(Path(folder).glob(f"{vocabulary}.*.sqlite")) if folder and vocabulary in LOADABLE else []
    return [StoredTerms(path) for path in paths]


def load_obo(vocabulary: str, path: Path) -> int:
    """Adds an ontology, or replaces its earlier release. Returns the number of terms."""
    with _open(path) as lines:
        prefixes = Counter(stanza.id.partition(":")[0] for stanza in read_obo(lines))
    # An ontology also holds the terms that it borrows from others.
    own = next((prefix for prefix, _ in prefixes.most_common() if prefix.isalpha()), "")
    with _open(path) as lines:
        stanzas = (stanza for stanza in read_obo(lines) if stanza.id.startswith(f"{own}:"))
        return _store(vocabulary, own, (Term(s.id, s.name, tuple(s.synonyms)) for s in stanzas), path)


def load_ncbi_names(path: Path) -> int:
    """Takes `names.dmp` from NCBI's taxonomy dump. Returns the number of taxa."""
    with _open(path) as lines:
        return _store("species", "NCBITaxon", _taxa(lines), path)


def _taxa(lines: Iterable[str]) -> Iterator[Term]:
    rows = (row for line in lines if len(row := line.rstrip("\t|\r\n").split("\t|\t")) == 4)
    for taxon, group in groupby(rows, key=lambda row: row[0]):
        names = {(name, kind): None for _, name, _, kind in group}
        synonyms = tuple(name for name, kind in names if kind in _NCBI_SYNONYMS)
        yield from (Term(f"NCBITaxon:{taxon}", name, synonyms) for name, kind in names if kind == _NCBI_LABEL)


def _store(vocabulary: str, prefix: str, terms: Iterable[Term], origin: Path) -> int:
    if vocabulary not in LOADABLE:
        raise CannotLoad(f"Choose one of these vocabularies: {', '.join(LOADABLE)}.")
    if not (folder := os.environ.get(FOLDER_VARIABLE)):
        raise CannotLoad(f"Set {FOLDER_VARIABLE} to the folder in which vocabularies are kept.")
    Path(folder).mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=folder) as scratch:
        unfinished = Path(scratch) / "terms"
        with closing(sqlite3.connect(unfinished)) as database, database:
            count = _fill(database, terms)
        if not count:
            raise CannotLoad(f"{origin.name} holds no terms. Give an OBO file, or NCBI's names.dmp.")
        unfinished.replace(Path(folder) / f"{vocabulary}.{prefix}.sqlite")
    return count


def _fill(database: sqlite3.Connection, terms: Iterable[Term]) -> int:
    database.executescript(_SCHEMA)
    for term in terms:
        number = term.id.partition(":")[2]
        if number.isdecimal():
            database.execute("REPLACE INTO terms VALUES (?, ?, ?)", (number, len(number), term.label))
            names = [(key_of(name), name != term.label, number) for name in (term.label, *term.synonyms)]
            database.executemany("REPLACE INTO names VALUES (?, ?, ?)", names)
    return database.execute("SELECT count(*) FROM terms").fetchone()[0]


def _open(path: Path) -> TextIO:
    if path.suffix == ".gz":
        return gzip.open(path, "rt", encoding="utf-8-sig", errors="replace")
    return path.open(encoding="utf-8-sig", errors="replace")
