"""What a folder was last sent as. It is kept with the user's own state, never in the folder."""

import hashlib
import json
import os
from dataclasses import asdict, dataclass, field
from pathlib import Path


@dataclass
class Memory:
    project: str = ""
    # The checksums of the sheets that were imported, by path, so that a rerun undoes no later edit.
    sheets: dict[str, str] = field(default_factory=dict)


def memory_file(site: str, folder: Path) -> Path:
    state = Path(os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state"))  # noqa: PTH111
    name = hashlib.sha256(os.fsencode(f"{site}\n{folder.resolve()}")).hexdigest()[:32]
    return state / "iondock" / "submitted" / f"{name}.json"


def recall(path: Path) -> Memory:
    try:
        return Memory(**json.loads(path.read_text()))
    except (OSError, ValueError, TypeError):
        return Memory()


def keep(memory: Memory, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{os.getpid()}")
    draft.write_text(json.dumps(asdict(memory)))
    draft.replace(path)
