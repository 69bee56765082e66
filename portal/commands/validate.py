"""Give the portal's verdict on local files, offline."""

import argparse
import os
import sys
import traceback

import validators
from portal.commands.terminal import progress_bar, show_report

ACCEPTED, REJECTED, WRONG_CALL, OUR_FAULT = range(4)
INTERRUPTED = 130
EXIT_STATUS = {"accepted": ACCEPTED, "rejected": REJECTED, "failed": OUR_FAULT}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exit status: 0 accepted (warnings allowed), 1 rejected, 2 wrong call, 3 our fault."
    parser.add_argument("paths", nargs="+", metavar="PATH", help="files and folders, checked together")
    parser.add_argument(
        "--standard",
        action="append",
        default=[],
        dest="standards",
        metavar="ID",
        help="add a standard's rules: basic, proteomexchange, htan, hipc, gcms or shenzhen (may be repeated)",
    )
    parser.add_argument(
        "--as-submission", action="store_true", help="also ask for what a whole submission must contain"
    )
    parser.add_argument("--json", action="store_true", help="print the report as JSON, and nothing else")


def run(args: argparse.Namespace) -> int:
    # This process does no linear algebra, and OpenBLAS spins a thread on every core when numpy loads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        report = _validate(args)
    except validators.WrongCall as refusal:
        print(f"iondock validate: {refusal}", file=sys.stderr)
        return WRONG_CALL
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception:
        traceback.print_exc()
        print(
            "iondock validate: this is a fault in IonDock, and says nothing about your data.", file=sys.stderr
        )
        return OUR_FAULT
    show_report(report.to_json(), as_json=args.json)
    return EXIT_STATUS[report.verdict]


def _validate(args: argparse.Namespace) -> "validators.Report":
    with progress_bar() as on_progress:
        return validators.validate(
            args.paths, standards=args.standards, as_submission=args.as_submission, on_progress=on_progress
        )
