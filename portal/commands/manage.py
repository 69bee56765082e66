"""`iondock manage`: what `manage.py` is to a checkout."""

from argparse import REMAINDER, ArgumentParser, Namespace

from django.core.management import execute_from_command_line

from portal.bootstrap import add_data_argument, configure


def add_arguments(parser: ArgumentParser) -> None:
    add_data_argument(parser)
    parser.add_argument("words", nargs=REMAINDER, metavar="COMMAND", help="such as: check --deploy")


def run(args: Namespace) -> int:
    configure(args.data)
    execute_from_command_line(["iondock manage", *args.words])
    return 0
