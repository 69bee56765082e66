"""The web server: gunicorn with threads, which lets a request stream for as long as it needs."""

import errno
import ipaddress
import logging
import os
import socket
from collections.abc import Callable
from typing import Any

from django.conf import settings
from gunicorn.app.base import BaseApplication
from gunicorn.config import Config
from gunicorn.glogging import Logger

from portal.errors import OperatorError
from portal.serving.supervisor import GRACE_SECONDS


def listen(host: str, port: int) -> socket.socket:
    """The supervisor holds the socket, so that callers wait, and are not refused, while gunicorn restarts."""
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    # Frees the thread of a download whose client has vanished.
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    try:
        listener.bind((host, port))
        listener.listen(socket.SOMAXCONN)
    except (OSError, OverflowError) as error:
        listener.close()
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise OperatorError(
                f"Port {port} is taken by another program. Choose another with --port (or `make run PORT=…`)."
            ) from None
        raise OperatorError(f"Cannot listen on {host}, port {port}: {error}") from None
    return listener


def is_loopback(listener: socket.socket) -> bool:
    return ipaddress.ip_address(listener.getsockname()[0]).is_loopback


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    if ipaddress.ip_address(host).is_unspecified:
        host = "localhost"
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


class SharedLogger(Logger):
    """Sends gunicorn's messages through our handler, which formats them and hides secrets."""

    def setup(self, cfg: Config) -> None:
        self.error_log.setLevel(logging.WARNING)
        self.error_log.propagate = True


class WebServer(BaseApplication):
    def __init__(self, application: Callable[..., Any], listener: socket.socket) -> None:
        self._application, self._listener = application, listener
        super().__init__()

    def load_config(self) -> None:
        options = {
            "bind": f"fd://{os.dup(self._listener.fileno())}",  # gunicorn closes what it is given
            "worker_class": "gthread",
            "workers": settings.WEB_PROCESSES,
            "threads": settings.WEB_THREADS,
            # With threads this limits a frozen process, not a request.
            "timeout": 120,
            "graceful_timeout": GRACE_SECONDS - 1,
            # Longer than a proxy keeps its idle connections, so that it never reuses a closed one.
            "keepalive": 75,
            # tus sends a file's path in a header, in base64.
            "limit_request_field_size": 32_768,
            "limit_request_line": 8190,
            # Whether a request came by TLS is for Django's settings to say.
            "secure_scheme_headers": {},
            "control_socket_disable": True,
            "logger_class": SharedLogger,
            "proc_name": "iondock",
        }
        for name, value in options.items():
            self.cfg.set(name, value)

    def load(self) -> Callable[..., Any]:
        return self._application
