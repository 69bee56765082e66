"""Which processes make up each part of a portal. Import this once Django is set up."""

import gc
import logging
import socket
from collections.abc import Callable, Collection
from functools import partial
from io import StringIO

from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler
from django.core.management import call_command
from django.db import connections

from portal.serving import workers
from portal.serving.supervisor import Supervisor
from portal.serving.web import WebServer
from submissions.models.jobs import Lane
from submissions.services.accounts import first_sign_in_link

logger = logging.getLogger(__name__)
# At Python's 700, a quarter of the time of judging a large project goes on searching its records for garbage.
OBJECTS_BETWEEN_COLLECTIONS = 50_000


def supervise(parts: Collection[str], listener: socket.socket | None) -> None:
    call_command("check", stdout=StringIO())
    if not settings.REDIS_URL:
        workers.reset_embedded_broker()
    roles: dict[str, Callable[[], None]] = {}
    if listener is not None:
        application = WSGIHandler()
        roles["web"] = lambda: WebServer(application, listener).run()
    if "worker" in parts:
        roles["worker"] = partial(workers.run_worker, Lane.CHECKS)
        roles["bulk"] = partial(workers.run_worker, Lane.BULK)
    if "scheduler" in parts:
        roles["chores"] = partial(workers.run_worker, Lane.CHORES)
        roles["scheduler"] = workers.run_beat
    announce = _announcement(parts)
    connections.close_all()  # none may cross a fork
    calm_collector()
    Supervisor(roles).run(on_started=announce)


def calm_collector() -> None:
    """Call once the code is loaded."""
    gc.freeze()  # or each child's collector would copy the memory that they share
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)


def _announcement(parts: Collection[str]) -> Callable[[], None]:
    link = first_sign_in_link()
    if len(parts) == 1:
        # What a container prints is a log, and the link is a secret.
        advice = " To make the first account: iondock user add EMAIL --admin" if link else ""
        return partial(logger.info, "The %s part is running.%s", *parts, advice)
    lines = [
        "",
        f"{settings.SITE_NAME} is running at {settings.SITE_URL}/",
        f"Its data is in {settings.DATA_DIR}",
    ]
    if link:
        lines += ["", "Open this link to make the administrator's account. It works once:", f"  {link}"]
    return partial(print, *lines, "", "Press Ctrl-C to stop.", sep="\n", flush=True)
