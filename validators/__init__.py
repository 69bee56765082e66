"""Plain Python, no Django: bytes and metadata in, findings out.

    from validators import validate

    report = validate(["run.mzML", "search.mzid"], standards=["proteomexchange"])
    print(report.verdict, [finding.message for finding in report.findings])

The names in `__all__` are the public API. They load on first use, so that importing one reader stays cheap.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from validators.findings import Finding, Severity
    from validators.gathering import WrongCall
    from validators.offline import Progress, validate
    from validators.report import FileReport, Link, Report, Verdict

__all__ = [
    "FileReport",
    "Finding",
    "Link",
    "Progress",
    "Report",
    "Severity",
    "Verdict",
    "WrongCall",
    "validate",
]
_HOMES = ("findings", "report", "gathering", "offline")  # lightest first


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    modules = (import_module(f"{__name__}.{home}") for home in _HOMES)
    return next(getattr(module, name) for module in modules if hasattr(module, name))
