"""Every route of the URL configuration, so that a test or benchmark cannot forget one."""

import io
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from django.urls import URLResolver, get_resolver


@dataclass(frozen=True)
class Route:
    name: str  # with its namespace; of a route without a name, its pattern
    pattern: str
    arguments: frozenset[str]
    view: Callable


def all_routes(resolver=None, prefix="", namespace="", outer=frozenset()) -> Iterator[Route]:
    for entry in (resolver or get_resolver()).url_patterns:
        pattern, arguments = prefix + str(entry.pattern), outer | entry.pattern.regex.groupindex.keys()
        if isinstance(entry, URLResolver):
            inner = f"{namespace}{entry.namespace}:" if entry.namespace else namespace
            yield from all_routes(entry, pattern, inner, arguments)
        else:
            name = namespace + entry.name if entry.name else pattern
            yield Route(name, pattern, frozenset(arguments), entry.callback)


def text_of(response) -> str:
    """All of a response's body, with a zip unpacked."""
    content = response.getvalue()
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as packed:
            content = b"".join(name.encode() + packed.read(name) for name in packed.namelist())
    return content.decode(errors="replace")
