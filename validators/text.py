"""The one place where bytes become text: any common encoding and line end in, UTF-8 and `\\n` out."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, BinaryIO

from validators.findings import BadData, Finding, Findings, Rule, Severity
from validators.limits import limits
from validators.source import BUFFER_BYTES, Source

UTF_8 = "UTF-8"
WESTERN = "Windows-1252"
CHINESE = "GB18030"

LINE_TOO_LONG = Rule(
    "limit.line-length",
    Severity.ERROR,
    "Line {line:,} is longer than {limit:,} bytes, the limit for a line of text.",
    "The file has probably lost its line ends, or is not text. Export it again.",
)
NUL_FILLED = Rule(
    "text.nul-filled",
    Severity.ERROR,
    "The text gives way to zero bytes at line {line:,}.",
    "An interrupted copy or a failing disk leaves these in place of the data. Copy the original again.",
)
BINARY_STRETCH = Rule(
    "text.binary-stretch",
    Severity.ERROR,
    "The text gives way to binary data at line {line:,}.",
    "A failing disk or a broken copy has overwritten part of the file. Copy the original again.",
)
STRAY_NUL = Rule(
    "text.stray-nul",
    Severity.WARNING,
    "Line {line:,} holds a zero byte, which was passed over.",
    "Check that the line is whole.",
)
BROKEN_ENCODING = Rule(
    "text.broken-encoding",
    Severity.ERROR,
    "The file is {encoding} text, but line {line:,} is cut or damaged in the middle of a character.",
    "Copy the original again, or save it as UTF-8.",
)
GUESSED_ENCODING = Rule(
    "text.guessed-encoding",
    Severity.INFO,
    "The file is not UTF-8 and does not name its encoding, so it was read as {encoding}.",
    "If accents or symbols look wrong, save it as UTF-8.",
)
FOREIGN_ENCODING = Rule(
    "text.foreign-encoding",
    Severity.WARNING,
    "Line {line:,} reads “{value}”, so the file is probably in an encoding that IonDock does not know, "
    "such as a Cyrillic or Japanese one.",
    "Numbers and Latin letters were read correctly. For the rest, save the file as UTF-8.",
)

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32LE",
    codecs.BOM_UTF32_BE: "UTF-32BE",
    codecs.BOM_UTF16_LE: "UTF-16LE",
    codecs.BOM_UTF16_BE: "UTF-16BE",
}
_SNIFFED_BYTES = 4096
_HOLE = bytes(8)  # fewer zero bytes than this are a writer's slip, not lost data
# Control characters as dense as in random bytes (but for the one that joins NCBI's titles), or erased flash.
_BINARY = re.compile(rb"(?:[\x02-\x08\x0e-\x19][^\x02-\x08\x0e-\x19]{0,40}+){8}|\xff{16}")
_DOS_END_OF_FILE = b"\x1a"
_WESTERN_OF_ESCAPE = {
    0xDC00 + byte: bytes([byte]).decode(WESTERN, errors="replace") for byte in range(0x80, 0x100)
}
_NON_ASCII = re.compile(r"[^\x00-\x7f]")
# Western words have accents here and there. Another script, misread, has runs of them, or Shift JIS's pairs.
_GARBLED = re.compile(r"[\udc80-\udcff]{5,40}|(?:[\udc81-\udc9f][@-~\udc80-\udcff]){3,20}")
_LONE_IN_A_WORD = re.compile(r"(?<=[A-Za-z])[\u4e00-\u9fff](?=[A-Za-z])")


@dataclass(frozen=True, slots=True)
class Block:
    """Whole lines as valid UTF-8. Every one ends in `\\n`, even a last line that did not in the file."""

    data: bytes
    line: int  # the number of its first line, from 1
    offset: int  # where its first line starts in the stream; `Text.blocks` can resume there

    def lines(self) -> list[str]:
        return self.data.decode().split("\n")[:-1]


class Text:
    """Reads a binary stream once. `ended` and `line_count` are final when the last block is handed out."""

    def __init__(self, stream: BinaryIO, findings: Findings | None = None) -> None:
        self._stream = stream
        self._findings = Findings() if findings is None else findings
        self._first = stream.read(_SNIFFED_BYTES)
        self.encoding = _wide_encoding(self._first) or UTF_8
        self.ended = True  # whether the last line had a line end
        self.line_count = 0

    def lines(self) -> Iterator[str]:
        """Without their line ends."""
        for block in self.blocks():
            yield from block.lines()

    def blocks(self, start: int = 0, size: int = BUFFER_BYTES) -> Iterator[Block]:
        """About `size` bytes each. With a `start`, which is a block's offset, lines count from there."""
        for raw in self._raw_blocks(start, size):
            data = self._without_nuls(_plain_line_ends(self._utf8(raw)))
            if not data.endswith(b"\n"):
                data = self._end_last_line(data)
            if data:
                block = Block(data, self.line_count + 1, start)
                self.line_count += data.count(b"\n")
                yield block
            start += len(raw)

    def _raw_blocks(self, start: int, size: int) -> Iterator[bytes]:
        line_feed, carriage_return = "\n".encode(self.encoding), "\r".encode(self.encoding)
        width, limit = len(line_feed), limits().max_line_bytes
        if start:
            self._stream.seek(start)
        rest, first = b"", b"" if start else self._first
        # Asking for as much again as is pending keeps a very long line from taking quadratic time.
        while more := first or self._stream.read(min(max(size, len(rest)), limit)):
            raw, first = rest + more, b""
            if len(raw) > limit and not (
                line_feed in raw[: limit + 1] or carriage_return in raw[: limit + 1]
            ):
                self._without_nuls(raw)
                raise BadData(self._at_line(LINE_TOO_LONG, b"", limit=limit))
            # A carriage return at the very end may be the first half of a line end.
            cut = _after_last(raw, line_feed, len(raw)) or _after_last(raw, carriage_return, len(raw) - width)
            rest = raw[cut:]
            if cut:
                yield raw[:cut]
        if rest:
            yield rest

    def _utf8(self, raw: bytes) -> bytes:
        if self.encoding in _MARKS.values():
            try:
                return raw.decode(self.encoding).replace("\ufeff", "").encode()
            except UnicodeDecodeError as error:
                before = _plain_line_ends(raw[: error.start].decode(self.encoding).encode())
                raise BadData(self._at_line(BROKEN_ENCODING, before, encoding=self.encoding)) from error
        if raw.isascii():
            return raw
        raw = raw.replace(codecs.BOM_UTF8, b"")  # files joined end to end have marks in the middle
        guess = _narrow_encoding(raw) if self.encoding == UTF_8 else self.encoding
        if guess == UTF_8:
            return raw
        if binary := _BINARY.search(raw):
            raise BadData(self._at_line(BINARY_STRETCH, _plain_line_ends(raw[: binary.start()])))
        if self.encoding == UTF_8:
            self.encoding = guess
            self._findings.extend([self._about_guess(raw)])
        return _decode(raw, self.encoding).encode()

    def _about_guess(self, raw: bytes) -> Finding:
        escaped = _plain_line_ends(raw).decode(errors="surrogateescape")
        if self.encoding == WESTERN and (garbled := _GARBLED.search(escaped)):
            before = escaped[: garbled.start()].encode(errors="surrogateescape")
            return self._at_line(FOREIGN_ENCODING, before, value=garbled[0].translate(_WESTERN_OF_ESCAPE))
        return GUESSED_ENCODING.finding(encoding=self.encoding)

    def _without_nuls(self, data: bytes) -> bytes:
        if b"\0" not in data:
            return data
        if _HOLE in data:
            raise BadData(self._at_line(NUL_FILLED, data[: data.index(_HOLE)]))
        line = self.line_count + 1 + data.count(b"\n", 0, data.index(b"\0"))
        self._findings.add(STRAY_NUL, {"line": line}, line=line, times=data.count(b"\0"))
        return data.replace(b"\0", b"")

    def _end_last_line(self, data: bytes) -> bytes:
        data = data.removesuffix(_DOS_END_OF_FILE)
        if not data or data.endswith(b"\n"):
            return data
        self.ended = False
        return data + b"\n"

    def _at_line(self, rule: Rule, before: bytes, **details: Any) -> Finding:
        """A finding on the line that follows what has been handed out and the text `before` the fault."""
        line = self.line_count + 1 + before.count(b"\n")
        return rule.finding({"line": line}, line=line, **details)


@contextmanager
def open_text(source: Source, findings: Findings | None = None, part: str = "") -> Iterator[Text]:
    with source.open(part) as stream:
        yield Text(stream, findings)


def decode(data: bytes) -> str:
    """A small text that is in memory already. Raises `BadData` as `Text` does."""
    return "".join(block.data.decode() for block in Text(io.BytesIO(data)).blocks())


def decode_head(data: bytes) -> str:
    """The start of any file, for recognising it. It may be binary or end in mid-character: never raises."""
    encoding = _wide_encoding(data) or _narrow_encoding(data[: data.rfind(b"\n") + 1] or data)
    text = _decode(data, encoding).lstrip("\ufeff")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _wide_encoding(start: bytes) -> str:
    """UTF-16 or UTF-32 by its mark; unmarked UTF-16 by the zero in every other byte of Latin text."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    start = start[:_SNIFFED_BYTES].rstrip(b"\0")
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) * 8 > len(start) and min(even, odd) * 8 < max(even, odd):
        return "UTF-16LE" if odd > even else "UTF-16BE"
    return ""


def _narrow_encoding(raw: bytes) -> str:
    for encoding in (UTF_8, CHINESE):
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding == UTF_8 or _reads_as_chinese(text):
            return encoding
    return WESTERN


def _reads_as_chinese(text: str) -> bool:
    """Western text often decodes as GB18030 too, but into rare characters, or lone ones inside words."""
    characters = _NON_ASCII.findall(text)
    # Rows A1 to D7 of GB 2312 hold its punctuation and its 3,755 commonest characters.
    common = sum(b"\xa1" <= char.encode("gb2312", errors="ignore") < b"\xd8" for char in characters)
    return 2 * (common - len(_LONE_IN_A_WORD.findall(text))) > len(characters)


def _decode(raw: bytes, encoding: str) -> str:
    if encoding == WESTERN:
        # Files pasted together from several sources mix the two, so what is valid UTF-8 is kept.
        return raw.decode(errors="surrogateescape").translate(_WESTERN_OF_ESCAPE)
    return raw.decode(encoding, errors="replace")


def _plain_line_ends(data: bytes) -> bytes:
    if b"\r" not in data:
        return data
    if data.count(b"\r") == data.count(b"\r\n"):
        return data.replace(b"\r", b"")  # several times faster than replacing the pairs
    # A line end that was converted for Windows twice is still one.
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _after_last(raw: bytes, character: bytes, end: int) -> int:
    """The position after the last `character` before `end` that is not halves of two others; else 0."""
    width = len(character)
    while (found := raw.rfind(character, 0, end)) > 0 and found % width:
        end = found + width - 1
    return found + width if found >= 0 else 0
