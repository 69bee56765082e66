"""`iondock demo`: load generated example projects. A second run adds nothing."""

import shlex
from argparse import ArgumentParser, Namespace

from portal.bootstrap import add_data_argument, start_django
from portal.errors import OperatorError
from submissions.refusals import Refusal


def add_arguments(parser: ArgumentParser) -> None:
    add_data_argument(parser)


def run(args: Namespace) -> int:
    start_django(args.data).require_owner()
    from submissions.demo import example, loading  # models cannot be imported sooner

    for one in loading.examples().values():
        try:
            project = loading.load_example(one)
        except Refusal as refusal:
            reasons = [reason["message"] for reason in refusal.reasons]
            raise OperatorError(" ".join([f"Example {one.name}:", refusal.message, *reasons])) from None
        print(f"{project}  {project.get_state_display():<9}  {one.standard:<15}  {project.title}", flush=True)
    data = f" --data {shlex.quote(str(args.data))}" if args.data else ""
    print(
        f"\nThe public ones are on the front page. If the portal is not running:\n  iondock serve{data}\n"
        f"To see the draft as its submitter does, get a link that sets that account's password:\n"
        f"  iondock user reset {example.SUBMITTER_EMAIL}{data}\n"
        f"To review the submitted one, sign in as a curator, or become one:\n"
        f"  iondock user add YOUR_EMAIL --curator{data}"
    )
    return 0
