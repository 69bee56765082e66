"""Random access to a binary file in which every address comes from the file itself, and may lie."""

import os
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from validators.findings import BadData, Location, Rule, Severity
from validators.reading import Reading

CUT_OFF = Rule(
    "file.cut-off",
    Severity.ERROR,
    "{subject} is cut off: it has {size:,} bytes, but {value} should reach byte {end:,}.",
    "A copy or download was interrupted. Compare the size with the original's, and copy it again.",
)
DAMAGED = Rule(
    "file.damaged",
    Severity.ERROR,
    "{subject} is damaged: {value}.",
    "Copy the original again. If that does not help, check that it opens in the program that made it.",
)


class Binary:
    """Reading past the end is the finding that the file is cut off. `what` names the thing looked for."""

    def __init__(self, descriptor: int, part: str) -> None:
        self._descriptor = descriptor
        self.part = part
        self.size = os.fstat(descriptor).st_size

    def require(self, end: int, what: str) -> None:
        if end > self.size:
            at = self.location(self.size)
            raise BadData(CUT_OFF.finding(at, value=what, subject=self._subject, size=self.size, end=end))

    def read(self, start: int, length: int, what: str) -> bytes:
        self.require(start + length, what)
        return os.pread(self._descriptor, length, start)

    def peek(self, start: int, length: int) -> bytes:
        """As much of it as there is."""
        return (
            os.pread(self._descriptor, min(length, self.size - start), start)
            if 0 <= start < self.size
            else b""
        )

    def tail(self, length: int) -> bytes:
        return self.peek(max(self.size - length, 0), length)

    def unpack(self, layout: str, start: int, what: str) -> tuple[Any, ...]:
        return struct.unpack(layout, self.read(start, struct.calcsize(layout), what))

    def damaged(self, how: str, byte: int | None = None) -> BadData:
        return BadData(DAMAGED.finding(self.location(byte), value=how, subject=self._subject))

    def location(self, byte: int | None = None) -> Location:
        at: Location = {"part": self.part} if self.part else {}
        return at if byte is None else {**at, "byte": byte}

    @property
    def _subject(self) -> str:
        return f"The {self.part} file" if self.part.startswith(".") else self.part or "The file"


@contextmanager
def open_binary(reading: Reading, part: str = "") -> Iterator[Binary]:
    with reading.seekable(part).open("rb", buffering=0) as file:
        yield Binary(file.fileno(), part)


def is_zeros(data: bytes) -> bool:
    return not data.strip(b"\0")
