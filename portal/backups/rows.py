"""The database as lines of JSON: for each table a heading, then a list of values a row.

Unlike `dumpdata`, this keeps microseconds, writes in batches, and reads a dump of an earlier release.
"""

import gzip
import json
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby, islice
from pathlib import Path
from typing import Any

from django.apps import apps
from django.core.management.color import no_style
from django.db import DataError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.state import StateApps
from django.db.models import Field, Model

from portal.errors import OperatorError

BATCH_ROWS = 200
# Whoever can read a session's key is signed in with it.
LEFT_OUT = frozenset({"sessions.Session"})


@contextmanager
def frozen_view() -> Iterator[None]:
    """Every query within sees one moment, and no writer waits. `atomic` would take SQLite's write lock."""
    begin = "BEGIN" if connection.vendor == "sqlite" else "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"
    with connection.cursor() as cursor:
        cursor.execute(begin)
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def last_migrations() -> list[tuple[str, str]]:
    return MigrationExecutor(connection).loader.graph.leaf_nodes()


def dump(path: Path) -> None:
    with gzip.open(path, "wt", encoding="ascii", compresslevel=3) as lines:
        for model in apps.get_models(include_auto_created=True):
            if model._meta.proxy or model._meta.label in LEFT_OUT:
                continue
            names = [field.attname for field in model._meta.concrete_fields if not field.generated]
            print(json.dumps({"model": model._meta.label, "fields": names}), file=lines)
            for row in model._base_manager.order_by().values_list(*names).iterator(BATCH_ROWS):
                print(json.dumps(row, default=str), file=lines)


def is_in_use() -> bool:
    tables = set(connection.introspection.table_names())
    people_and_projects = (apps.get_model("submissions", name) for name in ("User", "Project"))
    return any(
        model._meta.db_table in tables and model._base_manager.exists() for model in people_and_projects
    )


def prepare_tables(migrations: list[tuple[str, str]]) -> StateApps:
    """Give the database the shape that it had at the backup, and return the models of that time."""
    executor = MigrationExecutor(connection)
    if unknown := [name for app, name in migrations if (app, name) not in executor.loader.graph]:
        raise OperatorError(
            f"The backup is of a later release (migration {unknown[0]}). Install that release."
        )
    plan = executor.migration_plan(migrations)
    if any(backwards for _, backwards in plan):
        raise OperatorError("The backup is of an earlier release, so it needs a database with no tables yet.")
    executor.migrate(migrations, plan)
    return executor.loader.project_state(migrations).apps


@transaction.atomic
def load(path: Path, models: StateApps) -> None:
    """All or nothing. Foreign keys are checked at the end, so the tables' order does not matter."""
    every_model = models.get_models(include_auto_created=True)
    for model in every_model:
        _execute(f"DELETE FROM {_quoted(model._meta.db_table)}")  # what migrating has put there
    with gzip.open(path, "rt", encoding="ascii") as lines:
        for is_heading, entries in groupby(map(json.loads, lines), key=lambda entry: isinstance(entry, dict)):
            if is_heading:
                *_empty_tables, heading = entries
                continue
            model = models.get_model(heading["model"])
            fields = {field.attname: field for field in model._meta.concrete_fields}
            while batch := list(islice(entries, BATCH_ROWS)):
                _insert(model, [fields[name] for name in heading["fields"]], batch)
    for statement in connection.ops.sequence_reset_sql(no_style(), every_model):
        _execute(statement)


def _insert(model: type[Model], fields: list[Field], rows: list[list[Any]]) -> None:
    """`bulk_create` would put the present time in every `auto_now` field."""
    columns = ", ".join(_quoted(field.column) for field in fields)
    slots = ", ".join([f"({', '.join(['%s'] * len(fields))})"] * len(rows))
    values = [
        field.get_db_prep_save(field.to_python(value), connection)
        for row in rows
        for field, value in zip(fields, row, strict=True)
    ]
    try:
        _execute(f"INSERT INTO {_quoted(model._meta.db_table)} ({columns}) VALUES {slots}", values)
    except (DataError, ValueError) as error:
        raise OperatorError(f"This database refuses a value of {model._meta.label}: {error}") from error


def _quoted(name: str) -> str:
    return connection.ops.quote_name(name)


def _execute(statement: str, values: list[Any] | None = None) -> None:
    with connection.cursor() as cursor:
        cursor.execute(statement, values)
