"""`iondock audit`: re-hash what is stored. Exits with 1 if anything is missing or has changed."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from portal.bootstrap import add_data_argument, start_django
from portal.errors import OperatorError
from validators.limits import MB


def add_arguments(parser: ArgumentParser) -> None:
    add_data_argument(parser)
    parser.add_argument("--rate", type=float, default=0, metavar="MB", help="read at most this much a second")
    parser.add_argument(
        "--mend",
        type=Path,
        nargs="*",
        metavar="FILE",
        help="store these good copies, if any, and repair the archive's trees",
    )


def run(args: Namespace) -> int:
    folder, mending = start_django(args.data, create=False), args.mend is not None
    if mending:
        folder.require_owner()
    from submissions.services import audit, quotas  # models cannot be imported sooner

    for source in args.mend or []:
        if not source.is_file():
            raise OperatorError(f"{source} is not a file.")
        known = audit.mend_from(source=source)
        print(f"{source}: {'stored' if known else 'left alone, as no stored file has this checksum'}.")
    done = audit.audit_everything(bytes_per_second=int(max(0, args.rate) * MB), mend_trees=mending)
    for tree in done.mended_trees:
        print(f"repaired: {tree}")
    for problem in done.problems:
        print(problem)
    outcome = f"Missing or changed: {len(done.problems):,}." if done.problems else "All are intact."
    print(f"Stored files read: {done.blobs_read:,} ({quotas.readable_size(done.bytes_read)}). {outcome}")
    return 1 if done.problems else 0
