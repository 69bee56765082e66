"""All that differs between the databases: PostgreSQL asks its full-text index, and SQLite reads the words."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import reduce
from operator import and_, or_

from django.db import connection, transaction
from django.db.models import BooleanField, Count, Q, QuerySet
from django.db.models.expressions import RawSQL

from submissions.models import CatalogueEntry
from submissions.search.query import Phrase, Query
from submissions.search.words import Word

# The expression of the index `catalogue_words`. It takes our words as they are, past PostgreSQL's parser.
VECTOR = "array_to_tsvector(string_to_array(btrim(words), ' '))"
# The planner does not see what it costs to work out a vector, and would do so for each row.
INDEX_ONLY = "SET LOCAL enable_seqscan = off; SET LOCAL enable_indexscan = off; SET LOCAL jit = off"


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
        clauses = (reduce(or_, (having("words", phrase) for phrase in clause)) for clause in query.clauses)
        yield entries.filter(*clauses)


def having(column: str, phrase: Phrase) -> Q:
    needles = (f" {word.text}" if word.is_prefix else f" {word.text} " for word in phrase)
    return reduce(and_, (Q((f"{column}__contains", needle)) for needle in needles))


def tally(entries: QuerySet[CatalogueEntry], columns: Sequence[str]) -> list[tuple]:
    """Rows of the columns' values and a count, in one pass. None stands for any value."""
    rows = entries.order_by().values_list(*columns)
    if connection.vendor != "postgresql" or rows.query.is_empty():
        return list(rows.annotate(Count("pk")))
    select, parameters = rows.query.sql_with_params()
    names = ", ".join(map(connection.ops.quote_name, columns))
    with connection.cursor() as cursor:
        cursor.execute(
            f"SELECT {names}, COUNT(*) FROM ({select}) AS found GROUP BY GROUPING SETS ({names})", parameters
        )
        return cursor.fetchall()


def _tsquery(query: Query) -> str:
    def lexeme(word: Word) -> str:
        return f"'{word.text}':*" if word.is_prefix else f"'{word.text}'"

    clauses = (" | ".join(" & ".join(map(lexeme, phrase)) for phrase in clause) for clause in query.clauses)
    return " & ".join(f"({clause})" for clause in clauses)
