"""What every entry point does before it touches Django."""

import os
from argparse import ArgumentParser
from pathlib import Path

from portal.data_folder import DataFolder


def add_data_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--data", type=Path, metavar="DIR", help="the data folder (default: $IONDOCK_DATA_DIR, or ./data)"
    )


def configure(data: Path | None = None) -> DataFolder:
    """Point this process and its children at our settings and a data folder that is ready for use."""
    if data is not None:
        os.environ["IONDOCK_DATA_DIR"] = str(data)
    folder = DataFolder.from_environment()
    folder.prepare()
    os.environ["IONDOCK_DATA_DIR"] = str(folder.root)
    os.environ["DJANGO_SETTINGS_MODULE"] = "portal.settings"
    return folder
