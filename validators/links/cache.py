"""Outcomes are kept by the hashes of the files that they come from, so judging again opens no sidecar."""

import hashlib
from collections.abc import Callable
from typing import Any, Protocol

from validators.inspection import VALIDATOR_VERSION


class LinkCache(Protocol):
    """Keeps plain JSON under keys of at most 64 characters. A dict will do."""

    def get(self, key: str, /) -> Any: ...

    def __setitem__(self, key: str, value: Any, /) -> None: ...


def cached(cache: LinkCache, depends_on: tuple[object, ...], compute: Callable[[], Any]) -> Any:
    """An outcome may hold no path, since the same bytes can come under other names."""
    key = digest((VALIDATOR_VERSION, *depends_on))
    outcome = cache.get(key)
    if outcome is None:
        outcome = cache[key] = compute()
    return outcome


def digest(plain: object) -> str:
    return hashlib.sha256(ascii(plain).encode()).hexdigest()
