"""Keeps child processes running, and leaves none behind.

Children are forked once the code is loaded, so they start at once and share its memory.
"""

import logging
import multiprocessing
import os
import signal
import subprocess
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from multiprocessing.process import BaseProcess

from setproctitle import setproctitle

logger = logging.getLogger(__name__)

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
POLL_SECONDS = 0.1
# Whatever is cut off after this is safe: uploads resume, and jobs are done again.
GRACE_SECONDS = 5
# A child that fails as it starts is not restarted faster than this.
MIN_SECONDS_BETWEEN_STARTS = 2


class Supervisor:
    def __init__(self, roles: Mapping[str, Callable[[], None]]) -> None:
        self._roles = roles
        self._children: dict[str, BaseProcess] = {}
        self._next_start = dict.fromkeys(roles, 0.0)
        self._stop_requests = 0
        # Only this process keeps the writing end, so the pipe closes when it ends, even by kill -9.
        self._lifeline, self._lifeline_holder = os.pipe()

    def run(self, on_started: Callable[[], None]) -> None:
        """Returns once a signal has asked for a stop and every child has gone."""
        for number in STOP_SIGNALS:
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # respect nohup
                signal.signal(number, self._request_stop)
        try:
            self._start_missing()
            on_started()
            while not self._stop_requests:
                self._bury_dead()
                self._start_missing()
                time.sleep(POLL_SECONDS)
        finally:
            self._stop_all()

    def _request_stop(self, *_: object) -> None:
        self._stop_requests += 1

    def _start_missing(self) -> None:
        for role in self._roles:
            if role not in self._children and time.monotonic() >= self._next_start[role]:
                self._next_start[role] = time.monotonic() + MIN_SECONDS_BETWEEN_STARTS
                child = multiprocessing.get_context("fork").Process(
                    target=self._become, args=[role], name=role
                )
                child.start()
                self._children[role] = child

    def _become(self, role: str) -> None:
        """Runs in the child, which leads a process group: it and its descendants can be ended as one."""
        os.setpgid(0, 0)
        for number in STOP_SIGNALS:
            signal.signal(number, signal.SIG_DFL)
        os.close(self._lifeline_holder)
        # A process and not a thread, so that it acts even if the child hangs or is killed with us.
        self._guard = subprocess.Popen(["/bin/sh", "-c", "read _; kill -9 0"], stdin=self._lifeline)
        setproctitle(f"iondock: {role}")
        self._roles[role]()

    def _bury_dead(self) -> None:
        for role, child in list(self._children.items()):
            if not child.is_alive():
                logger.error(
                    "The %s process ended with status %s and is started again.", role, child.exitcode
                )
                _kill_group(self._children.pop(role))

    def _stop_all(self) -> None:
        """A second Ctrl-C skips the wait."""
        children = self._children.values()
        for child in children:
            child.terminate()
        deadline = time.monotonic() + GRACE_SECONDS
        while time.monotonic() < deadline and self._stop_requests < 2 and any(c.is_alive() for c in children):
            time.sleep(POLL_SECONDS)
        for child in children:
            _kill_group(child)


def _kill_group(leader: BaseProcess) -> None:
    leader.kill()
    if leader.pid is not None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(leader.pid, signal.SIGKILL)
    leader.join()
