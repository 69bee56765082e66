"""How an export is declared."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

from submissions.exports.material import Material
from validators.findings import Findings

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


@dataclass(frozen=True, slots=True)
class Document:
    """One file of an export. Its `blocks` may be read after the request has let go of the database."""

    path: str
    blocks: Iterable[bytes]
    size: int | None = None  # where it is known beforehand

    @classmethod
    def of(cls, path: str, content: bytes) -> Self:
        return cls(path, [content], len(content))


@dataclass(frozen=True, slots=True)
class Export:
    name: str
    title: "StrOrPromise"
    summary: "StrOrPromise"
    # An error keeps it from being written. A warning says what it had to do without.
    check: Callable[[Material, Findings], None]
    write: Callable[[Material], list[Document]]
    shows_data: bool = True  # so it waits for the files' release, and ends with a withdrawal
