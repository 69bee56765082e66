"""Inspection in a child process with caps on time and memory, because readers of native code do abort.

Starting Python and its readers costs far more than a small file does, so a child that did well is kept for
the next file. One that failed in any way is never used again.
"""

import atexit
import contextlib
import errno
import json
import logging
import os
import select
import signal
import subprocess
import time
from collections import deque
from collections.abc import Callable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import Any

from validators.inspection import Inspection
from validators.limits import MB, limits
from validators.processes import child_environment, command_for

logger = logging.getLogger(__name__)

CHILD_MODULE = "validators.isolated_child"
TICK_SECONDS = 0.5
LOG_TAIL_BYTES = 8_000
# What Rust, C++ and OpenBLAS say before they abort for want of memory.
_OUT_OF_MEMORY = (
    "memory allocation",
    "bad_alloc",
    "memoryerror",
    "cannot allocate memory",
    "failed to map segment",
)


class InspectionFailed(Exception):
    """The fault is ours, and says nothing about the data. The message is fit for users."""


class ReaderKilled(InspectionFailed):
    """From outside, as when the whole machine runs short of memory: another try may well succeed."""


def inspect_isolated(
    *,
    extension: str,
    parts: Mapping[str, Path],
    sidecars: Path,
    on_progress: Callable[[float], None] = lambda fraction: None,
    scratch_in: Path | None = None,
) -> Inspection:
    """Calls `on_progress` at least once a second; an exception from it ends the child and is raised.

    Archives are unpacked under `scratch_in`, or else in the system's temporary folder.
    """
    order = _order(extension, parts, sidecars, hashing=False)
    return Inspection.from_json(_carry_out(order, on_progress, scratch_in)["inspection"])


def inspect_and_hash(
    *,
    extension: str,
    parts: Mapping[str, Path],
    sidecars: Path,
    on_progress: Callable[[float], None],
    plotted: bool = True,
) -> tuple[Inspection, str]:
    """As `inspect_isolated`, for a file whose SHA-256 is not known yet: the same pass gives both."""
    answer = _carry_out(_order(extension, parts, sidecars, hashing=True, plotted=plotted), on_progress, None)
    return Inspection.from_json(answer["inspection"]), answer["sha256"]


def _order(
    extension: str, parts: Mapping[str, Path], sidecars: Path, *, hashing: bool, plotted: bool = True
) -> dict[str, Any]:
    return {
        "extension": extension,
        "parts": {name: str(path.absolute()) for name, path in parts.items()},
        "sidecars": str(sidecars.absolute()),
        "hashing": hashing,
        "plotted": plotted,
    }


def _carry_out(
    order: dict[str, Any], on_progress: Callable[[float], None], scratch_in: Path | None
) -> dict[str, Any]:
    on_progress(0)
    with TemporaryDirectory(prefix="iondock-", dir=scratch_in) as scratch:
        child = _ready_child()
        try:
            answer = child.ask({**order, "scratch": str(Path(scratch).absolute())}, on_progress)
        except BaseException:
            child.stop()
            raise
    if answer["worn"]:
        child.stop()
    else:
        _idle.append(child)
    return answer


class _Child:
    """Made with `subprocess`, since `multiprocessing` refuses to work inside Celery's daemonic workers."""

    def __init__(self) -> None:
        self.environment = child_environment()
        self._log = TemporaryFile("a+b", buffering=0)  # noqa: SIM115 (closed with the pipes)
        (orders, self._orders), (self._answers, answers), (lifeline, self._lifeline) = (
            os.pipe() for _ in range(3)
        )
        its_ends = (orders, answers, lifeline)
        try:
            self._process = subprocess.Popen(
                command_for(CHILD_MODULE, *its_ends),
                stdin=subprocess.DEVNULL,
                stdout=self._log,
                stderr=self._log,
                env=self.environment,
                pass_fds=its_ends,
                start_new_session=True,
            )
        except OSError as error:
            self.let_go()
            raise InspectionFailed(f"The reader could not be started: {error.strerror}.") from error
        finally:
            for descriptor in its_ends:
                os.close(descriptor)
        self._received = b""

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def ask(self, order: dict[str, Any], on_progress: Callable[[float], None]) -> dict[str, Any]:
        self._log.truncate(0)
        with contextlib.suppress(BrokenPipeError), os.fdopen(self._orders, "w", closefd=False) as orders:
            print(json.dumps(order), file=orders)
        deadline = time.monotonic() + limits().max_inspection_seconds
        fraction = 0.0
        while time.monotonic() < deadline:
            for message in self._listen(order):
                if "inspection" in message:
                    return message
                if "errno" in message:
                    raise self._failure(order, _reason_for(message["errno"]))
                fraction = max(fraction, message["fraction"])
            on_progress(fraction)
        limit = limits().max_inspection_seconds
        raise self._failure(order, f"Reading took longer than the limit of {limit:,} seconds for one file.")

    def stop(self) -> None:
        if self._process.returncode is None:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        self.let_go()

    def let_go(self) -> None:
        self._log.close()
        for descriptor in (self._orders, self._answers, self._lifeline):
            os.close(descriptor)

    def _listen(self, order: dict[str, Any]) -> list[dict[str, Any]]:
        watch = select.poll()
        watch.register(self._answers, select.POLLIN)
        if not watch.poll(TICK_SECONDS * 1000):
            return []
        data = os.read(self._answers, 1 << 20)
        if not data:
            raise self._death(order)
        *lines, self._received = (self._received + data).split(b"\n")
        return [json.loads(line) for line in lines]

    def _death(self, order: dict[str, Any]) -> InspectionFailed:
        status = self._process.wait()
        if any(sign in self._log_tail().lower() for sign in _OUT_OF_MEMORY):
            return self._failure(order, _reason_for(errno.ENOMEM))
        how = signal.strsignal(-status) if status < 0 else f"exit status {status}"
        failure = self._failure(order, f"The reader stopped unexpectedly ({how}).")
        return ReaderKilled(*failure.args) if -status in {signal.SIGKILL, signal.SIGTERM} else failure

    def _failure(self, order: dict[str, Any], reason: str) -> InspectionFailed:
        first_part = next(iter(order["parts"].values()), "")
        logger.error("Inspection of %r failed. %s\n%s", first_part, reason, self._log_tail())
        return InspectionFailed(reason)

    def _log_tail(self) -> str:
        start = max(os.fstat(self._log.fileno()).st_size - LOG_TAIL_BYTES, 0)
        return os.pread(self._log.fileno(), LOG_TAIL_BYTES, start).decode(errors="replace")


def _reason_for(error_number: int | None) -> str:
    if error_number == errno.ENOMEM:
        limit = limits().max_inspection_memory_bytes // MB
        return f"Reading needed more memory than the limit of {limit:,} MB for one file."
    if error_number:
        return f"The system refused the reader: {os.strerror(error_number)}."
    return "The reader met something that it does not handle."


_idle: deque[_Child] = deque()


def _ready_child() -> _Child:
    with contextlib.suppress(IndexError):
        while child := _idle.pop():
            if child.is_alive and child.environment == child_environment():
                return child
            child.stop()
    return _Child()


@atexit.register
def stop_idle_children() -> None:
    while _idle:
        _idle.pop().stop()


def _forget_idle_children() -> None:
    """They answer to the process that started them, not to its forks."""
    while _idle:
        _idle.pop().let_go()


os.register_at_fork(after_in_child=_forget_idle_children)
