"""The start of a file, and the tests on it that formats are recognised by."""

import codecs
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from validators.source import Source

HEAD_BYTES = 256 * 1024
_XML_ROOT = re.compile(
    r"\s*(?:(?:<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^\[>]|\[.*?\])*+>)\s*)*+<([\w.:-]+)", re.S
)


@dataclass(frozen=True)
class Head:
    """The first bytes, unpacked if gzipped. `source` serves formats that are told by their insides."""

    data: bytes
    source: Source

    @cached_property
    def text(self) -> str:
        """Good enough to recognise by; readers decode properly."""
        wide = self.data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return self.data.decode("utf-16" if wide else "utf-8-sig", errors="replace")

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
