"""The `iondock` command. Only the chosen subcommand is imported, so `validate` never loads Django."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

from portal.errors import OperatorError

# Each is a module of portal.commands with `add_arguments(parser)` and `run(args) -> int`.
COMMANDS = {
    "serve": "Run the portal",
    "user": "Add users, and let them back in",
    "validate": "Check files offline, as the portal would",
    "submit": "Check a folder, upload it to a portal, and wait for the verdict",
    "vocabulary": "Load an ontology, or NCBI's taxonomy, for species, tissues, cell types or diseases",
    "demo": "Load generated example projects",
    "backup": "Copy the database and the files to a folder, while the portal runs",
    "restore": "Fill a new portal from a backup",
    "audit": "Re-hash what is stored",
    "manage": "Run one of Django's management commands",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(prog="iondock", description="A portal for mass-spectrometry data.")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        if words[:1] == [name]:
            command = import_module(f"portal.commands.{name}")
            command.add_arguments(subparser)
            subparser.set_defaults(run=command.run)
    args = parser.parse_args(words)
    try:
        return args.run(args)
    except OperatorError as error:
        print(f"iondock: {error}", file=sys.stderr)
        return 1
