"""Times whole commands, their child processes included, and sets them beside a peer from the same run."""

import contextlib
import os
import subprocess
import sys
import threading
import time
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

SAMPLE_SECONDS = 0.1
MB = 10**6

Command = Sequence[str | os.PathLike[str]]


@dataclass(frozen=True, slots=True)
class Measurement:
    cpu_seconds: float
    wall_seconds: float
    # The highest sum, over processes alive together, of each one's peak. Off Linux, the largest one's peak.
    peak_bytes: int


def iondock(*arguments: str | os.PathLike[str]) -> Command:
    return [Path(sys.executable).with_name("iondock"), *arguments]


def python(code: str, *arguments: str | os.PathLike[str]) -> Command:
    return [sys.executable, "-c", code, *arguments]


def measure(command: Command, *, repeats: int = 1, statuses: Collection[int] = (0,)) -> Measurement:
    """The run with the least CPU time. Any exit status outside `statuses` is raised."""
    return min((_once(command, statuses) for _ in range(repeats)), key=lambda run: run.cpu_seconds)


def ratio_table(measurements: Mapping[str, Measurement], *, peer: str) -> str:
    """Markdown. A ratio above 1 is faster than the peer."""
    base = measurements[peer]
    rows = [
        f"| {name} | {run.cpu_seconds:.2f} | {run.wall_seconds:.2f} | {run.peak_bytes / MB:.0f} "
        f"| {base.cpu_seconds / run.cpu_seconds:.2f} | {base.wall_seconds / run.wall_seconds:.2f} |"
        for name, run in measurements.items()
    ]
    header = f"| | CPU s | Wall s | Peak MB | Speed against {peer}, CPU | and wall |"
    return "\n".join([header, "|---|" + "---:|" * 5, *rows])


def _once(command: Command, statuses: Collection[int]) -> Measurement:
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    finished, samples = threading.Event(), [0]

    def sample() -> None:
        while not finished.wait(SAMPLE_SECONDS):
            samples.append(sum(_peaks(process.pid)))

    threading.Thread(target=sample, daemon=True).start()
    _, status, usage = os.wait4(process.pid, 0)
    wall_seconds = time.perf_counter() - started
    finished.set()
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in statuses:
        raise subprocess.CalledProcessError(process.returncode, command)
    largest = usage.ru_maxrss * (1024 if sys.platform == "linux" else 1)
    return Measurement(usage.ru_utime + usage.ru_stime, wall_seconds, max(samples) or largest)


def _peaks(root: int) -> Iterator[int]:
    parents, peaks = {}, {}
    for status in Path("/proc").glob("[0-9]*/status"):
        with contextlib.suppress(OSError, IndexError):  # it has just ended
            text, pid = status.read_text(), int(status.parent.name)
            parents[pid] = int(text.partition("PPid:")[2].split()[0])
            peaks[pid] = int(text.partition("VmHWM:")[2].split()[0]) * 1024
    family = [root]
    for pid in family:
        family += [child for child, parent in parents.items() if parent == pid]
        yield peaks.get(pid, 0)
