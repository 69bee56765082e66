"""The process in which readers run. It takes one order a line, and answers each in lines of JSON."""

import contextlib
import errno
import faulthandler
import fcntl
import json
import os
import resource
import select
import signal
import sys
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any, TextIO

from validators.inspection import inspect
from validators.limits import MB, limits
from validators.source import Source

PROGRESS_SECONDS = 0.2
# A process that has once grown this large is not kept waiting for the next file.
RETIREMENT_BYTES = 400 * MB


def serve(orders_fd: int, answers_fd: int, lifeline_fd: int) -> None:
    """The pipes are our own, so nothing that a library prints or reads can get between."""
    _die_with_parent(lifeline_fd)
    _cap_resources()
    faulthandler.enable()
    os.set_inheritable(answers_fd, False)
    with os.fdopen(orders_fd) as orders, os.fdopen(answers_fd, "w") as answers:
        for order in orders:
            print(_outcome(json.loads(order), answers), file=answers, flush=True)


def _outcome(order: dict[str, Any], answers: TextIO) -> str:
    try:
        parts = {name: Path(path) for name, path in order["parts"].items()}
        size = sum(path.stat().st_size for path in parts.values())
        source = Source(
            order["extension"], parts, _progress_teller(size, answers), order["hashing"], order["plotted"]
        )
        inspection = inspect(source, sidecars=Path(order["sidecars"]), scratch=Path(order["scratch"]))
        sha256 = source.sha256() if source.hashing else ""
        answer = {
            "inspection": inspection.to_json(),
            "sha256": sha256,
            "worn": _is_worn(),
        }
        # JSON has no NaN: one among the facts is a bug to hear of now, not when the database refuses it.
        return json.dumps(answer, allow_nan=False)
    except MemoryError:
        return json.dumps({"errno": errno.ENOMEM})
    except Exception as error:
        traceback.print_exc()
        return json.dumps({"errno": error.errno if isinstance(error, OSError) else None})


def _progress_teller(size: int, answers: TextIO) -> Callable[[int], None]:
    last_told = time.monotonic()

    def tell(position: int) -> None:
        nonlocal last_told
        if time.monotonic() - last_told >= PROGRESS_SECONDS:
            last_told = time.monotonic()
            print(json.dumps({"fraction": min(position / max(size, 1), 1)}), file=answers, flush=True)

    return tell


def _die_with_parent(lifeline_fd: int) -> None:
    """The parent's end of the pipe closes however it dies, and the kernel then signals our process group.

    On Linux the signal ends us by default, even in the middle of native code. Elsewhere it needs a handler.
    """
    signal.signal(signal.SIGIO, signal.SIG_DFL if sys.platform == "linux" else lambda *_: os._exit(1))
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGIO])
    fcntl.fcntl(lifeline_fd, fcntl.F_SETOWN, -os.getpgrp())
    fcntl.fcntl(lifeline_fd, fcntl.F_SETFL, os.O_ASYNC)
    watch = select.poll()
    watch.register(lifeline_fd, select.POLLIN)
    if watch.poll(0):  # it died while we were starting
        sys.exit(1)


def _cap_resources() -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with contextlib.suppress(ValueError):  # the system's own cap is lower already, or it takes none (macOS)
        resource.setrlimit(resource.RLIMIT_DATA, (limits().max_inspection_memory_bytes,) * 2)
    with contextlib.suppress(OSError):  # when Linux runs out of memory, it ends us and not the database
        Path("/proc/self/oom_score_adj").write_text("1000")


def _is_worn() -> bool:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1024 if sys.platform == "linux" else 1)
    if peak > RETIREMENT_BYTES and sys.platform == "linux":  # there it starts from the parent's
        peak = int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) * 1024
    return peak > RETIREMENT_BYTES


if __name__ == "__main__":
    serve(*map(int, sys.argv[1:]))
