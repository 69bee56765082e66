"""The same bytes under two names."""

from collections.abc import Iterable

from validators.checked import CheckedFile
from validators.findings import Findings, Rule, Severity

SAME_BYTES = Rule(
    "link.same-bytes",
    Severity.WARNING,
    "{value} has exactly the same content as {first}.",
    "If they should differ, one was copied over the other: upload the right file. Otherwise remove one.",
)


def check_duplicates(files: Iterable[CheckedFile], findings: Findings) -> None:
    first_paths: dict[str, str] = {}
    for file in files:
        first = first_paths.setdefault(file.sha256, file.path)
        if first != file.path and file.size:
            findings.add(SAME_BYTES, {"file": file.path}, value=file.path, first=first)
