"""Checks between files."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

from validators.checked import CheckedFile
from validators.findings import Findings
from validators.report import Link


class LinkCache(Protocol):
    """Keeps plain JSON under keys of at most 64 characters. A dict will do."""

    def get(self, key: str, /) -> Any: ...

    def __setitem__(self, key: str, value: Any, /) -> None: ...


def check_links(
    files: Sequence[CheckedFile],
    findings: Findings,
    *,
    pairings: Mapping[str, Mapping[str, str]],
    cache: LinkCache,
) -> list[Link]:
    """`pairings` holds each result's `FileRecord.pairings` by its path."""
    return []
