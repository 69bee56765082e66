"""Give the portal's verdict on local files, offline."""

import argparse
import os
import sys
import traceback
from importlib import import_module
from pathlib import Path

import validators
from portal.commands.terminal import progress_bar, show_report

ACCEPTED, REJECTED, WRONG_CALL, OUR_FAULT = range(4)
INTERRUPTED = 130
EXIT_STATUS = {"accepted": ACCEPTED, "rejected": REJECTED, "failed": OUR_FAULT}
EXIT_STATUS_HELP = "Exit status: 0 accepted (warnings allowed), 1 rejected, 2 wrong call, 3 our fault."
OUR_FAULT_NOTE = "this is a fault in IonDock, and says nothing about your data."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXIT_STATUS_HELP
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
    parser.add_argument(
        "--html",
        type=_page_path,
        metavar="FILE",
        help="also write the report with its plots, as one web page",
    )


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
        print(f"iondock validate: {OUR_FAULT_NOTE}", file=sys.stderr)
        return OUR_FAULT
    show_report(report.to_json(), as_json=args.json)
    return EXIT_STATUS[report.verdict]


def _validate(args: argparse.Namespace) -> "validators.Report":
    # Loaded only if wanted, since it would slow every start.
    page = import_module("portal.commands.html_report").HtmlReport() if args.html else None
    with progress_bar() as on_progress:
        report = validators.validate(
            args.paths,
            standards=args.standards,
            as_submission=args.as_submission,
            on_progress=on_progress,
            on_checked=page.note if page else None,
        )
    if page:
        try:
            page.write(report.to_json(), args.html)
        except OSError as error:
            raise validators.WrongCall(f"{args.html} cannot be written: {error.strerror}.") from error
    return report


def _page_path(text: str) -> Path:
    """Checked before the long read. A forgotten name must not make the page overwrite the first data file."""
    path = Path(text)
    if path.exists() and path.suffix.lower() not in (".html", ".htm"):
        raise argparse.ArgumentTypeError(f"{text} exists and is no .html file, so it is left alone")
    if not os.access(path.parent, os.W_OK):
        raise argparse.ArgumentTypeError(f"{path.parent} is not a folder that can be written to")
    return path
