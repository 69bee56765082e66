"""Inspection in a child process with caps on time and memory, because readers of native code do abort."""

import json
import resource
import subprocess
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from validators.inspection import Inspection, inspect
from validators.limits import limits
from validators.source import Source


class InspectionFailed(Exception):
    """The fault is ours, and says nothing about the data. The message is fit for users."""


def inspect_isolated(
    *,
    extension: str,
    parts: Mapping[str, Path],
    sidecars: Path,
    on_progress: Callable[[float], None] = lambda fraction: None,
) -> Inspection:
    """Calls `on_progress` at least once a second; an exception from it ends the child and is raised."""
    with TemporaryDirectory(prefix="iondock-") as scratch:
        order = {
            "extension": extension,
            "parts": {name: str(path) for name, path in parts.items()},
            "sidecars": str(sidecars),
            "scratch": scratch,
        }
        on_progress(0)
        done = subprocess.run(
            [sys.executable, "-m", __name__],
            input=json.dumps(order),
            text=True,
            stdout=subprocess.PIPE,
            timeout=limits().max_inspection_seconds,
        )
    if done.returncode:
        raise InspectionFailed("The reader stopped unexpectedly.")
    return Inspection.from_json(json.loads(done.stdout))


def _child() -> None:
    resource.setrlimit(resource.RLIMIT_DATA, (limits().max_inspection_memory_bytes,) * 2)
    order = json.load(sys.stdin)
    source = Source(order["extension"], {name: Path(path) for name, path in order["parts"].items()})
    inspection = inspect(source, sidecars=Path(order["sidecars"]), scratch=Path(order["scratch"]))
    json.dump(inspection.to_json(), sys.stdout)


if __name__ == "__main__":
    _child()
