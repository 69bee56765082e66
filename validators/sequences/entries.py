"""The entries of FASTA and PEFF, read a block at a time: a loop over lines would take twice as long."""

import re
import string
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from validators.findings import BadData, Findings, Rule, Severity
from validators.text import Block, Text

MAX_PREAMBLE_LINES = 10_000
SAMPLE_RESIDUES = 10_000

_BETWEEN_ENTRIES = b"\0"  # `Text` leaves none in the data
_HEADER = re.compile(rb"\n>(.*)")
_INDENTED_HEADER = re.compile(rb"(?<=\n)[ \t]+(?=>)")
_COMMENT = re.compile(rb"(?<=\n)[;#].*")
_NOT_RESIDUES = b"\n\t *-."  # white space, stop codons and gaps
_EXPECTED = string.ascii_letters.encode() + _NOT_RESIDUES
_NEVER_IN_A_SEQUENCE = re.compile(rb"[^ -~]")

CUT_OFF = Rule(
    "fasta.cut-off",
    Severity.ERROR,
    "The file is cut off: its last entry, “{value}”, ends before its sequence does.",
    "The download or a copy was interrupted. Fetch the database again.",
)
JOINED = Rule(
    "fasta.header-in-sequence",
    Severity.ERROR,
    "Line {line:,} has a “>” in the middle of a sequence.",
    "Two files were probably joined without a line end between them. Start each header on a new line.",
)
NOT_TEXT = Rule(
    "fasta.not-a-sequence",
    Severity.ERROR,
    "Line {line:,} should hold a sequence, but holds damaged or foreign characters: {value}",
    "Copy the original again. If it was edited in a word processor, retype the line as plain text.",
)
ODD_CHARACTER = Rule(
    "fasta.odd-character",
    Severity.WARNING,
    "The sequence on line {line:,} holds “{value}”, which stands for no residue.",
    "Search engines skip or refuse such characters. Keep to one-letter codes.",
)


class Entries(NamedTuple):
    headers: list[str]  # without the `>`
    lengths: list[int]  # of each sequence


class EntryReader:
    """`preamble` holds the lines above the first entry, once there is one."""

    def __init__(self, text: Text, findings: Findings) -> None:
        self._text = text
        self._findings = findings
        self.preamble: list[str] = []
        self.sample = b""  # the first residues

    def __iter__(self) -> Iterator[Entries]:
        # The last entry of a block is held back, because the next block may go on with its sequence.
        headers: list[str] = []
        lengths: list[int] = []
        for block in self._text.blocks():
            found, residues = self._split(block, started=bool(headers))
            carried, *rest = _lengths(residues)
            self.sample = self.sample or residues[:SAMPLE_RESIDUES].replace(_BETWEEN_ENTRIES, b"")
            if headers:
                lengths[-1] += carried
            headers += map(bytes.decode, found)
            lengths += rest
            yield Entries(headers[:-1], lengths[:-1])
            del headers[:-1], lengths[:-1]
        if lengths == [0]:
            raise BadData(CUT_OFF.finding({"line": self._text.line_count}, value=headers[0]))
        yield Entries(headers, lengths)

    def _split(self, block: Block, *, started: bool) -> tuple[list[bytes], bytes]:
        """As `_separate`. Few blocks need the slower look for comments and faults."""
        data = b"\n" + block.data
        headers, residues = _separate(data)
        if started and _only_letters(residues):
            return headers, residues
        data = _INDENTED_HEADER.sub(b"", data)
        if not started:
            above = _HEADER.split(data, maxsplit=1)[0]
            self.preamble += above.decode().split("\n")[1 : MAX_PREAMBLE_LINES - len(self.preamble)]
            data = b"\n" * above.count(b"\n") + data[len(above) :]
        data = _COMMENT.sub(b"", data)
        headers, residues = _separate(data)
        if not _only_letters(residues):
            self._report_strays(data[1:], block.line)
        return headers, residues

    def _report_strays(self, data: bytes, first_line: int) -> None:
        for number, line in enumerate(data.split(b"\n"), first_line):
            if line.startswith(b">") or not (strays := line.translate(None, _EXPECTED)):
                continue
            if _NEVER_IN_A_SEQUENCE.search(strays):
                self._findings.add(NOT_TEXT, {"line": number}, value=line[:80], line=number)
            elif b">" in strays:
                self._findings.add(JOINED, {"line": number}, value=line[-80:], line=number)
            else:
                self._findings.add(ODD_CHARACTER, {"line": number}, value=strays[:20], line=number)


def _separate(data: bytes) -> tuple[list[bytes], bytes]:
    """The headers, and all residues in one string: those above the first header, then each entry's."""
    parts = _HEADER.split(data)
    residues = _BETWEEN_ENTRIES.join(parts[::2]).replace(b"\n", b"")  # four times as fast as `translate`
    return parts[1::2], residues if _only_letters(residues) else residues.translate(None, _NOT_RESIDUES)


def _only_letters(residues: bytes) -> bool:
    return not residues or residues.replace(_BETWEEN_ENTRIES, b"A").isalpha()


def _lengths(residues: bytes) -> list[int]:
    ends = np.flatnonzero(np.frombuffer(residues, np.uint8) == ord(_BETWEEN_ENTRIES))
    return (np.diff(ends, prepend=-1, append=len(residues)) - 1).tolist()
