"""Python runs this as it starts. It stops a portal's processes at a `Gate`, with no change to their code."""

import os
import sys
import time
from pathlib import Path

GATES = Path(__file__).with_name("gates")
# For each of Python's audit events, which of its arguments names the file.
WATCHED = {"open": 0, "os.link": 1}


def pass_gate(event, arguments):
    path = arguments[WATCHED[event]] if event in WATCHED else None
    if not isinstance(path, str | Path):
        return
    gate = GATES / f"{event}-{Path(path).name}"
    if not os.access(gate / "shut", os.F_OK):
        return
    (gate / f"{os.getpid()}.pid").touch()
    while (gate / "shut").exists():
        time.sleep(0.05)


sys.addaudithook(pass_gate)
