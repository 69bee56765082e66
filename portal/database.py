"""Bringing the database up to date."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.management import call_command
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

from portal.data_folder import DataFolder
from portal.errors import OperatorError
from portal.pairing import pair, require_pairing

MIGRATION_LOCK = 0x10D0C  # any number; PostgreSQL's advisory locks have no names


def migrate(folder: DataFolder) -> None:
    """Safe when several processes start together: one migrates and the others wait."""
    with _turn_to_migrate(folder):
        require_pairing(folder)
        if pending_migrations():
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
        if not folder.pairing.exists():
            pair(folder)


def connect() -> None:
    try:
        connection.ensure_connection()
    except OperationalError as error:
        raise OperatorError(f"The database cannot be reached: {' '.join(str(error).split())}") from error


def pending_migrations() -> bool:
    """Refuses a database that a later release has changed."""
    executor = MigrationExecutor(connection)
    loader = executor.loader
    known = set(loader.disk_migrations).union(*(found.replaces for found in loader.disk_migrations.values()))
    if unknown := sorted(
        name for app, name in set(loader.applied_migrations) - known if app == "submissions"
    ):
        raise OperatorError(
            f"The database was written by a later release of IonDock (migration {unknown[-1]}). "
            "Install that release, or restore a backup made before the upgrade."
        )
    return bool(executor.migration_plan(loader.graph.leaf_nodes()))


@contextmanager
def _turn_to_migrate(folder: DataFolder) -> Iterator[None]:
    if connection.vendor == "sqlite":
        with folder.lock(
            "migrate", patience=3600, refusal="Another process is still migrating the database."
        ):
            yield
        return
    connect()
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
        yield
    finally:
        connection.close()  # and with it the lock
