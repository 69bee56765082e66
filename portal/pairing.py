"""A data folder belongs with one database and one store.

A command that is run without the portal's variables, as from cron, would otherwise back up an empty database,
find it intact, or mark every file as missing. A server would issue the archive's accessions again.
"""

import json
from dataclasses import asdict, dataclass
from typing import Self

from django.apps import apps
from django.conf import settings
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from portal.data_folder import DataFolder, read_line, write_line
from portal.errors import OperatorError
from submissions.storage import blobs

OWN_DISK = "the data folder"


@dataclass(frozen=True)
class Pairing:
    store: str
    database: str
    # Tells one database from another, and stays through a change of address, or pg_dump and pg_restore.
    first_migrated_at: str

    @classmethod
    def in_use(cls) -> Self:
        bucket = f"s3://{settings.S3_BUCKET}/{settings.S3_PREFIX.strip('/')}"
        recorder = MigrationRecorder(connection)
        first = recorder.migration_qs.order_by("pk").first() if recorder.has_table() else None
        return cls(
            store=bucket if settings.S3_BUCKET else OWN_DISK,
            database=connection.display_name,
            first_migrated_at=first.applied.isoformat() if first else "",
        )


def pair(folder: DataFolder) -> None:
    """Call once the database has its tables."""
    write_line(folder.pairing, json.dumps(asdict(Pairing.in_use())))


def require_pairing(folder: DataFolder) -> None:
    if not folder.pairing.exists():
        if _lacks_the_databases_files(folder):
            raise OperatorError(
                f"The database is that of a portal whose files are not in {folder.root}. Name that portal's "
                "data folder with --data, and see that its disk is mounted. Portals cannot share a database."
            )
    elif difference := _difference(_recorded(folder), Pairing.in_use()):
        raise OperatorError(
            f"The portal in {folder.root} {difference} For a new portal, choose another folder with "
            "--data, or DATA= after `make run`. To move this one, use `iondock backup` and `iondock restore`."
            f" If you have moved its data by other means, delete {folder.pairing}."
        )


def _recorded(folder: DataFolder) -> Pairing:
    try:
        return Pairing(**json.loads(read_line(folder.pairing)))
    except (OSError, ValueError, TypeError) as error:
        raise OperatorError(
            f"{folder.pairing} cannot be read. Delete it, and start the portal with its usual settings."
        ) from error


def _difference(recorded: Pairing, given: Pairing) -> str:
    if recorded.database != given.database:
        return (
            f"runs on {recorded.database}, but these settings choose {given.database}. "
            "Give this command the portal's DATABASE_URL, or none if it has none."
        )
    if recorded.first_migrated_at != given.first_migrated_at:
        place = connection.settings_dict["NAME"]
        return f"has another database than {place}, which is empty or another portal's."
    if recorded.store != given.store:
        return (
            f"keeps its files in {recorded.store}, but these settings choose {given.store}. "
            "Give this command the portal's IONDOCK_S3_ variables, or none if it has none."
        )
    return ""


def _lacks_the_databases_files(folder: DataFolder) -> bool:
    if settings.S3_BUCKET or (folder.root / blobs.FOLDER).exists():
        return False
    blob = apps.get_model("submissions", "Blob")
    return blob._meta.db_table in connection.introspection.table_names() and blob.objects.exists()
