"""`iondock restore`: fill a new portal, embedded or not, from a backup of either kind."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

import django

from portal.backups.layout import find_snapshot
from portal.bootstrap import add_data_argument, configure
from portal.database import connect
from portal.errors import OperatorError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "backup", type=Path, metavar="FOLDER", help="a backup folder, or one of its snapshots"
    )
    add_data_argument(parser)


def run(args: Namespace) -> int:
    snapshot = find_snapshot(args.backup.resolve())
    folder = configure(args.data)
    folder.require_owner()
    django.setup()  # without migrating: the backup may be of an earlier release
    connect()
    from portal.backups.restoring import restore_backup  # models cannot be imported sooner

    try:
        with folder.lock(
            "serve", patience=2, refusal=f"A portal is running on {folder.root}. Stop it first."
        ):
            restored = restore_backup(folder, snapshot)
    except OSError as error:
        raise OperatorError(f"The restore did not finish, and can be run again: {error}") from error
    print(f"Restored the database and {restored.files:,} stored files from {snapshot}")
    for name in restored.damaged:
        print(f"Not restored, because it is missing or changed in the backup: {name}", file=sys.stderr)
    return 1 if restored.damaged else 0
