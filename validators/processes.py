"""How one of our modules is started as a process of its own."""

import os
import sys
from pathlib import Path

from validators.limits import Limits, limits

# Thread pools and arenas reserve memory by the core, which on a big machine would use up the cap at once.
_FRUGAL = {
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "RAYON_NUM_THREADS": "1",
    "ARROW_IO_THREADS": "1",
    "ARROW_DEFAULT_MEMORY_POOL": "system",
    "MALLOC_ARENA_MAX": "2",
}
# Readers handle strangers' bytes, so they are not handed the portal's secrets.
_INHERITED = ("PATH", "HOME", "TMPDIR", "LANG", "LC_", "PYTHON", "LD_LIBRARY_PATH", "DYLD_", "COVERAGE_")
_PACKAGE_PARENT = str(Path(__file__).absolute().parents[1])


def command_for(module: str, *arguments: object) -> list[str]:
    """`-P` keeps the current folder off the import path: it may hold a stranger's `json.py`."""
    return [sys.executable, "-P", "-m", module, *map(str, arguments)]


def child_environment() -> dict[str, str]:
    inherited = {name: os.environ[name] for name in os.environ if name.startswith(_INHERITED)}
    caps = {f"IONDOCK_{name.upper()}": str(getattr(limits(), name)) for name in Limits.__dataclass_fields__}
    given = inherited.get("PYTHONPATH", "").split(os.pathsep)
    # A checkout that is not installed is found only by its path. Relative entries mean the current folder.
    own = [] if _PACKAGE_PARENT.endswith(("site-packages", "dist-packages")) else [_PACKAGE_PARENT]
    import_path = os.pathsep.join([*filter(os.path.isabs, given), *own])
    return {**inherited, **_FRUGAL, **caps, "PYTHONPATH": import_path}
