"""Byte offsets and checksums of XML. The parser knows neither, so they are taken on the way to it."""

import hashlib
import io
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, pairwise
from typing import BinaryIO

from validators.findings import Findings, Rule, Severity
from validators.spectra.arrays import max_base64_bytes
from validators.spectra.model import Wanted, whole
from validators.spectrum_index import UNKNOWN
from validators.xml import CHUNK_BYTES, Element, read_xml

OFFSET = "iondock-offset"
_READ_BYTES = 1 << 18
_MAX_HELD_BYTES = 1 << 22
_MARK = f' {OFFSET}="%d"'.encode()
_REINDEX = (
    "The spectra are readable, but programs that jump to them by the index will fail. "
    "Converting the file again, with msconvert for instance, writes a new one."
)

WRONG_OFFSET = Rule(
    "spectra.index-offset",
    Severity.WARNING,
    "The index puts “{value}” at byte {declared:,}, but it is at byte {found:,}.",
    _REINDEX,
)
NOT_IN_FILE = Rule(
    "spectra.index-surplus",
    Severity.WARNING,
    "The index lists “{value}”, which is not in the file.",
    f"Check that no spectra were lost. {_REINDEX}",
)
NOT_IN_INDEX = Rule("spectra.index-gap", Severity.WARNING, "The index leaves out “{value}”.", _REINDEX)
WRONG_CHECKSUM = Rule(
    "spectra.file-checksum",
    Severity.WARNING,
    "The SHA-1 checksum inside the file, “{value}”, is not that of its content.",
    "Editing the file or changing its line ends causes this, as do some exporters. "
    "If neither happened, copy the original again.",
)

# Takes an element's offset and its bytes up to the next marked one; gives what the parser should get instead.
Rewriter = Callable[[int, bytes], bytes]


class MarkedXml:
    """XML in which the elements with the given names carry their offsets, for `offset_of`.

    Elements with a namespace prefix and files in UTF-16 go unmarked, and are read all the same.
    """

    def __init__(self, stream: BinaryIO, *names: str, checksum_in: str = "") -> None:
        self._stream = stream
        self._opening = re.compile(rf"<(?:{'|'.join(names)})\s".encode())
        self._checksum_tag = f"<{checksum_in}>".encode() if checksum_in else b""
        self._sha1 = hashlib.sha1(usedforsecurity=False)
        self._unhashed = [b"", b""]
        self.start = self._read()

    def chunks(self, rewrite: Rewriter = lambda offset, segment: segment) -> Iterator[bytes]:
        held, offset = b"", 0
        for more in chain([self.start], iter(self._read, b"")):
            data = held + more
            cuts = [0, *(match.start() for match in self._opening.finditer(data, 1))]
            if len(data) - cuts[-1] > _MAX_HELD_BYTES or not self._opening.match(data, cuts[-1]):
                # Too long to hand over whole, or of no interest. Only a tag that is cut in two must wait.
                last_tag = data.rfind(b"<", max(cuts[-1] + 1, len(data) - 64))
                cuts.append(last_tag if last_tag > 0 else len(data))
            yield b"".join(
                self._mark(offset + start, data[start:end], rewrite) for start, end in pairwise(cuts)
            )
            held, offset = data[cuts[-1] :], offset + cuts[-1]
        yield self._mark(offset, held, rewrite)

    def check_checksum(self, stated: str, findings: Findings) -> None:
        """For when all is read. The checksum covers the file to the end of its own opening tag."""
        before, tag, _ = b"".join(self._unhashed).rpartition(self._checksum_tag)
        self._sha1.update(before + tag)
        if tag and stated.strip().lower() != self._sha1.hexdigest():
            findings.add(WRONG_CHECKSUM, value=stated.strip())

    def _read(self) -> bytes:
        data = self._stream.read(_READ_BYTES)
        if data and self._checksum_tag:
            self._sha1.update(self._unhashed.pop(0))
            self._unhashed.append(data)
        return data

    def _mark(self, offset: int, segment: bytes, rewrite: Rewriter) -> bytes:
        start = self._opening.match(segment)
        if start is None:
            return segment
        segment, name_end = rewrite(offset, segment), start.end() - 1
        return segment[:name_end] + _MARK % offset + segment[name_end:]


class IndexCheck:
    """Compares the index at the end of a file with where things really are."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._offsets: dict[str, int] = {}
        self._repeated: set[str] = set()

    def note(self, name: str, offset: int) -> None:
        if self._offsets.setdefault(name, offset) != offset:
            self._repeated.add(name)

    def compare(self, name: str, declared: str | None) -> None:
        found = self._offsets.pop(name, None)
        if name in self._repeated:
            return
        if found is None:
            self._findings.add(NOT_IN_FILE, value=name)
        elif found not in (whole(declared), UNKNOWN):
            self._findings.add(
                WRONG_OFFSET, {"byte": found}, value=name, declared=whole(declared), found=found
            )

    def report_unlisted(self) -> None:
        for name in self._offsets:
            self._findings.add(NOT_IN_INDEX, value=name)


def offset_of(element: Element) -> int:
    """Also takes the mark off."""
    return whole(element.attrib.pop(OFFSET, ""))


def elements_from(
    stream: BinaryIO, wanted: Wanted, names: tuple[str, ...]
) -> tuple[Iterator[tuple[str, Element]], int]:
    """The header's elements and those from one spectrum on, and how many spectra still come before it."""
    header_bytes, offset, position = int(wanted.index.rows["offset"][0]), wanted.offset, wanted.position
    chunks: Iterator[bytes] = iter(partial(stream.read, CHUNK_BYTES), b"")
    if UNKNOWN not in (header_bytes, offset):
        header = stream.read(header_bytes)
        _skip(stream, offset - header_bytes)
        chunks, position = chain([header], chunks), 0
    return read_xml(chunks, names, max_text_bytes=max_base64_bytes()), position


def _skip(stream: BinaryIO, count: int) -> None:
    if stream.seekable():
        stream.seek(count, io.SEEK_CUR)
        return
    while count and (skipped := len(stream.read(min(count, _READ_BYTES)))):
        count -= skipped
