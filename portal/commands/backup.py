"""`iondock backup`: add a snapshot to a backup folder."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

import django

from portal.backups.layout import SNAPSHOTS
from portal.bootstrap import add_data_argument, configure
from portal.database import connect, pending_migrations
from portal.errors import OperatorError
from portal.pairing import require_pairing


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "backup", type=Path, metavar="FOLDER", help="a new folder, or that of earlier backups"
    )
    add_data_argument(parser)


def run(args: Namespace) -> int:
    folder = configure(args.data, create=False)
    django.setup()  # without migrating: a backup changes nothing
    connect()
    require_pairing(folder)
    if pending_migrations():
        raise OperatorError("The database is of an earlier release. Make the backup with that release.")
    from portal.backups.saving import save_backup  # models cannot be imported sooner

    try:
        saved = save_backup(folder, _prepared(args.backup.resolve()))
    except OSError as error:
        raise OperatorError(f"The backup was not made: {error}") from error
    print(f"Saved the database and {saved.files:,} stored files as {saved.snapshot}")
    for name in saved.damaged:
        print(f"Left out, because it is missing or changed in the portal: {name}", file=sys.stderr)
    return 1 if saved.damaged else 0


def _prepared(backup: Path) -> Path:
    backup.mkdir(mode=0o700, parents=True, exist_ok=True)
    others = {entry.name for entry in backup.iterdir()} - {"lost+found"}
    if others and SNAPSHOTS not in others:
        raise OperatorError(f"{backup} holds other things. Name a new folder, or that of earlier backups.")
    return backup
