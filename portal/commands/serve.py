"""`iondock serve`: the web server, the workers and the scheduler, under one supervisor."""

import os
import socket
from argparse import ArgumentParser, Namespace
from contextlib import AbstractContextManager, nullcontext

from portal.bootstrap import add_data_argument, configure, start_django
from portal.data_folder import DataFolder
from portal.errors import OperatorError
from portal.serving import web

PARTS = ("web", "worker", "scheduler")


def add_arguments(parser: ArgumentParser) -> None:
    add_data_argument(parser)
    parser.add_argument(
        "--port", type=int, default=8000, metavar="N", help="default: 8000; 0 takes a free one"
    )
    parser.add_argument(
        "--host", default="127.0.0.1", help="the address to listen on (default: this machine only)"
    )
    parser.add_argument("--only", choices=PARTS, help="run one part; needs DATABASE_URL and REDIS_URL")


def run(args: Namespace) -> int:
    if args.only and not (os.environ.get("DATABASE_URL") and os.environ.get("REDIS_URL")):
        raise OperatorError("Parts that run apart need PostgreSQL and Redis: set DATABASE_URL and REDIS_URL.")
    parts = [args.only] if args.only else PARTS
    folder = configure(args.data)
    folder.require_owner()
    with nullcontext() if args.only else _sole_use(folder):
        listener = _listen(folder, args.host, args.port) if "web" in parts else None
        start_django(folder.root)
        from portal.serving.roles import supervise  # models cannot be imported sooner

        supervise(parts, listener)
    return 0


def _sole_use(folder: DataFolder) -> AbstractContextManager[None]:
    # The patience is for the children of a supervisor that was killed a moment ago.
    refusal = (
        f"A portal is already running on {folder.root}. Stop it first, or choose another folder with --data."
    )
    return folder.lock("serve", patience=2, refusal=refusal)


def _listen(folder: DataFolder, host: str, port: int) -> socket.socket:
    listener = web.listen(host, port)
    folder.address.write_text(web.address_of(listener))
    if not web.is_loopback(listener) and not os.environ.get("IONDOCK_SITE_URL"):
        # On trial in a network, the names by which colleagues will call are unknown.
        os.environ.setdefault("IONDOCK_ALLOWED_HOSTS", "*")
    return listener
