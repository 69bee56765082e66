"""All that differs between the databases: PostgreSQL asks its full-text index, and SQLite reads the words."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import reduce
from operator import and_, or_
from typing import Any

from django.db import connection, transaction
from django.db.models import Aggregate, BooleanField, Q, QuerySet
from django.db.models.expressions import RawSQL

from submissions.models import CatalogueEntry
from submissions.search.query import Phrase, Query
from submissions.search.words import Word

# The expression of the index `catalogue_words`. It takes our words as they are, past PostgreSQL's parser.
VECTOR = "array_to_tsvector(string_to_array(btrim(words), ' '))"
# The planner does not see what it costs to work out a vector, and would do so for each row.
INDEX_ONLY = "SET LOCAL enable_seqscan = off; SET LOCAL enable_indexscan = off; SET LOCAL jit = off"
TOASTED_LENGTH = 2048


@contextmanager
def matching(query: Query) -> Iterator[QuerySet[CatalogueEntry]]:
    """The entries that meet the query, to be read within the block."""
    entries = CatalogueEntry.objects.all()
    if not query.clauses:
        yield entries
    elif not all(query.clauses):
        yield entries.none()
    elif connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(INDEX_ONLY)
            yield entries.filter(RawSQL(f"{VECTOR} @@ %s::tsquery", [_tsquery(query)], BooleanField()))
    else:
        yield entries.filter(*(reduce(or_, map(_having, clause)) for clause in query.clauses))


class Joined(Aggregate):
    """A column's texts, one after another."""

    function = "GROUP_CONCAT"
    template = "%(function)s(%(expressions)s, '')"

    def as_postgresql(self, compiler: Any, connection: Any, **context: Any) -> Any:
        return self.as_sql(compiler, connection, function="STRING_AGG", **context)


def stored_words(words: str) -> str:
    """PostgreSQL moves a text of this length out of its row, and short rows are twice as quick to count."""
    return words.ljust(TOASTED_LENGTH) if connection.vendor == "postgresql" else words


def _having(phrase: Phrase) -> Q:
    needles = (f" {word.text}" if word.is_prefix else f" {word.text} " for word in phrase)
    return reduce(and_, (Q(words__contains=needle) for needle in needles))


def _tsquery(query: Query) -> str:
    def lexeme(word: Word) -> str:
        return f"'{word.text}':*" if word.is_prefix else f"'{word.text}'"

    clauses = (" | ".join(" & ".join(map(lexeme, phrase)) for phrase in clause) for clause in query.clauses)
    return " & ".join(f"({clause})" for clause in clauses)
