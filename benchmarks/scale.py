"""A project of thousands of files: `python -m benchmarks.scale [--files N]`.

Times each page and API list of a project, as a draft and once public, and compares its queries with those for
a project a twentieth the size. Requests go through Django's whole stack, in this process. It honours
DATABASE_URL.
"""

import os
import sys
from argparse import ArgumentParser
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from portal.bootstrap import start_django
from tests.support.portal import Portal


def main() -> int:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=5000)
    count = parser.parse_args().files
    with TemporaryDirectory() as folder, Portal(Path(folder), start=False) as portal:
        os.environ.update(portal.env, IONDOCK_ALLOWED_HOSTS="testserver")
        start_django()
        return int(not import_module("benchmarks.scale_timing").targets_are_met(count))


if __name__ == "__main__":
    sys.exit(main())
