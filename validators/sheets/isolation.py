"""Reads a sheet in a process of its own: a small workbook can unpack to gigabytes, or abort its reader."""

import contextlib
import json
import logging
import resource
import subprocess
import sys
import threading
from pathlib import Path

from validators.findings import Finding, Rule, Severity
from validators.limits import GB, MB, limits
from validators.processes import child_environment, command_for
from validators.sheets.importing import Sheet, read_sheet
from validators.sheets.sidecar import Tab

logger = logging.getLogger(__name__)

# Someone is waiting for a page, so these are tighter than an inspection's.
MAX_SECONDS = 90
MAX_MEMORY_BYTES = 2 * GB
_turns = threading.Semaphore(2)

NOT_READ = Rule(
    "sheet.not-read",
    Severity.ERROR,
    "IonDock could not read {value} within {seconds} seconds and {megabytes:,} MB of memory.",
    "Copy the filled cells into a new workbook, or save them as CSV, and import that.",
)


def read_sheet_isolated(path: Path, *, name: str) -> Sheet:
    memory = min(MAX_MEMORY_BYTES, limits().max_inspection_memory_bytes)
    command = command_for(__name__, path.absolute(), memory)
    try:
        with _turns:
            answer = subprocess.run(
                command,
                input=json.dumps(name).encode(),
                capture_output=True,
                env=child_environment(),
                timeout=MAX_SECONDS,
                check=True,
            ).stdout
    except (subprocess.CalledProcessError, subprocess.TimeoutExpired) as failure:
        logger.error("The sheet %r could not be read. %s\n%s", name, failure, (failure.stderr or b"")[-4000:])
        finding = NOT_READ.finding(value=name, seconds=MAX_SECONDS, megabytes=memory // MB)
        return Sheet(name, "", [], [finding])
    sheet_format, tabs, findings = json.loads(answer)
    return Sheet(name, sheet_format, [*map(Tab.from_json, tabs)], [*map(Finding.from_json, findings)])


def _answer(path: Path, name: str, memory: int) -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_CPU, (MAX_SECONDS, MAX_SECONDS))  # holds even if the parent dies
    with contextlib.suppress(ValueError):  # the system's own cap is lower already, or it takes none (macOS)
        resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))
    sheet = read_sheet(path, name=name)
    tabs, findings = [tab.to_json() for tab in sheet.tabs], [one.to_json() for one in sheet.findings]
    print(json.dumps([sheet.format, tabs, findings]))


if __name__ == "__main__":
    _answer(Path(sys.argv[1]), json.load(sys.stdin), int(sys.argv[2]))
