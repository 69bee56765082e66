"""The start of a file, and the tests on it that formats are recognised by."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from validators.source import Source
from validators.text import decode_head

HEAD_BYTES = 256 * 1024
TAIL_BYTES = 4 << 20
OLE2_MAGIC = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
SQLITE_MAGIC = b"SQLite format 3\0"
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_XML_ROOT = re.compile(
    r"\s*(?:(?:<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^\[>]|\[.*?\])*+>)\s*)*+<([\w.:-]+)", re.S
)


@dataclass(frozen=True)
class Head:
    """The first bytes, unpacked if gzipped. `source` serves formats that are told by their insides."""

    data: bytes
    source: Source

    @classmethod
    def of(cls, source: Source) -> Self:
        """A folder has no first bytes: it is told by the names of its parts."""
        if "" not in source.parts:
            return cls(b"", source)
        with source.open() as stream:
            return cls(stream.read(HEAD_BYTES), source)

    @cached_property
    def tail(self) -> bytes:
        """The last bytes, for formats that list their contents there. A gzipped file is read through."""
        with self.source.open() as stream:
            if stream.seekable():
                stream.seek(max(self.source.size - TAIL_BYTES, 0))
            tail = b""
            while block := stream.read(TAIL_BYTES):
                tail = tail[-TAIL_BYTES:] + block
        return tail

    @cached_property
    def text(self) -> str:
        """Good enough to recognise by; readers decode properly."""
        return decode_head(self.data)

    @cached_property
    def is_text(self) -> bool:
        return bool(self.data) and not _CONTROL.search(self.text)

    @cached_property
    def xml_root(self) -> str:
        """The root element's name without its prefix, or nothing."""
        match = _XML_ROOT.match(self.text)
        return match[1].rpartition(":")[2] if match else ""


def starts_with(*prefixes: bytes) -> Callable[[Head], bool]:
    return lambda head: head.data.startswith(prefixes)


def xml_root(*names: str) -> Callable[[Head], bool]:
    return lambda head: head.xml_root in names


def text_matches(pattern: str) -> Callable[[Head], bool]:
    return lambda head: re.search(pattern, head.text) is not None
