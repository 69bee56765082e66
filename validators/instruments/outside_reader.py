"""Optional facts from openmassspec-io, where our own readers have none.

It is native code that refuses many good files, so it runs in a process of its own, briefly, and whatever
happens to it is ignored. Its counts and MS levels are sometimes wrong, and are not taken.
"""

import json
import signal
import subprocess
import sys
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from tempfile import mkdtemp

from validators.instruments.scans import describe
from validators.processes import child_environment, command_for
from validators.reading import Reading

SECONDS = 10


def add_outside_facts(reading: Reading, names: Mapping[str, str]) -> None:
    """It goes by names, which stored files have lost: `names` gives one for each part, the main one first."""
    folder = Path(mkdtemp(dir=reading.scratch))
    for part in names.keys() & reading.source.parts.keys():
        (folder / names[part]).symlink_to(reading.seekable(part).absolute())
    answer = folder / "facts.json"
    command = command_for(__name__, folder / names[""], answer)
    try:
        subprocess.run(command, env=child_environment(), timeout=SECONDS, check=True, capture_output=True)
        facts = json.loads(answer.read_text())
    except (subprocess.SubprocessError, OSError, ValueError):
        return
    describe(reading, **facts)


def _ask(path: str, answer: str) -> None:
    signal.alarm(SECONDS + 1)  # should our parent be gone by then
    info = import_module("openmassspec_io").run_info(path)
    # Where it knows no model, it gives the maker's generic term.
    model = "" if info.instrument_name.endswith("instrument model") else info.instrument_name
    software = " ".join(filter(None, [info.acquisition_software_name, info.acquisition_software_version]))
    facts = {"instrument": model, "software": software, "started": info.start_timestamp or ""}
    Path(answer).write_text(json.dumps(facts))


if __name__ == "__main__":
    _ask(*sys.argv[1:])
