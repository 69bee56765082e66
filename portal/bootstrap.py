"""What every entry point does before it touches Django."""

import os
from argparse import ArgumentParser
from pathlib import Path

import django

from portal.data_folder import DataFolder
from portal.database import migrate


def add_data_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--data", type=Path, metavar="DIR", help="the data folder (default: $IONDOCK_DATA_DIR, or ./data)"
    )


def configure(data: Path | None = None, *, create: bool = True) -> DataFolder:
    """Point this process and its children at our settings and a data folder that is ready for use."""
    folder = DataFolder.at(data)
    if not create:
        folder.require()
    folder.prepare()
    os.environ["IONDOCK_DATA_DIR"] = str(folder.root)
    os.environ["DJANGO_SETTINGS_MODULE"] = "portal.settings"
    return folder


def start_django(data: Path | None = None, *, create: bool = True) -> DataFolder:
    """After this, models and services can be imported, and the database is up to date.

    Without `create`, a mistyped folder is an error and not a new, empty portal.
    """
    folder = configure(data, create=create)
    django.setup()
    migrate(folder)
    return folder
