"""The entries of FASTA and PEFF, read a block at a time: a loop over lines would take twice as long."""

import re
import string
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from validators.findings import BadData, Findings, Location, Rule, Severity
from validators.text import Block, Text

MAX_PREAMBLE_LINES = 10_000
SAMPLE_RESIDUES = 10_000
TAIL_BYTES = 1_000
BLOCK_BYTES = 1 << 18  # stays in the processor's cache through all the passes

_HEADER = re.compile(rb"\n>(.*)")
_INDENTED_HEADER = re.compile(rb"\n[ \t]+>")
_COMMENT = re.compile(rb"\n[;#].*")
_NOT_RESIDUES = b"\n\t *-."  # white space, stop codons and gaps
_EXPECTED = string.ascii_letters.encode() + _NOT_RESIDUES
_NEVER_IN_A_SEQUENCE = re.compile(rb"[^ -~]")
# A sentence or a web page's tag. Residues that are set in groups never mix the cases so.
_MESSAGE = re.compile(rb"[ \t]*(?:[A-Z][a-z]+:?(?: [a-z]+){2}|</?[a-z]+[ >])")

CUT_OFF = Rule(
    "fasta.cut-off",
    Severity.ERROR,
    "The file is cut off: its last entry, “{value}”, ends before its sequence does.",
    "The download or a copy was interrupted. Fetch the database again.",
)
ENDS_IN_A_MESSAGE = Rule(
    "fasta.ends-in-a-message",
    Severity.ERROR,
    "The file ends in “{value}”, which is not a sequence.",
    "A server that breaks off a download leaves such a message in place of the rest. Fetch it again.",
)
UNENDED = Rule(
    "fasta.unended",
    Severity.WARNING,
    "The last sequence, of “{value}”, has no line end, so the file may have been cut off.",
    "Check that this entry is whole and is really the last.",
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
        tail = b""
        for block in self._text.blocks(size=BLOCK_BYTES):
            found, (carried, *rest) = self._split(block, started=bool(headers))
            if headers:
                lengths[-1] += carried
            headers += found
            lengths += rest
            tail = (tail + block.data[-TAIL_BYTES:])[-TAIL_BYTES:]
            yield Entries(headers[:-1], lengths[:-1])
            del headers[:-1], lengths[:-1]
        if headers:
            self._check_ending(headers[0], lengths[0], tail.rstrip().rpartition(b"\n")[2])
        yield Entries(headers, lengths)

    def _check_ending(self, header: str, length: int, last_line: bytes) -> None:
        at: Location = {"line": self._text.line_count}
        if not length:
            raise BadData(CUT_OFF.finding(at, value=header))
        if _MESSAGE.match(last_line):
            raise BadData(ENDS_IN_A_MESSAGE.finding(at, value=last_line))
        if not (self._text.ended or last_line.endswith(b"*")):
            self._findings.add(UNENDED, at, value=header.partition(" ")[0])

    def _split(self, block: Block, *, started: bool) -> Entries:
        """The first length is that of what stands above the first header."""
        data = b"\n" + block.data
        if self.sample and (entries := _plain_entries(data)):
            return entries
        data = _INDENTED_HEADER.sub(b"\n>", data)
        if not started:
            above = _HEADER.split(data, maxsplit=1)[0]
            self.preamble += above.decode().split("\n")[1 : MAX_PREAMBLE_LINES - len(self.preamble)]
            data = b"\n" * above.count(b"\n") + data[len(above) :]
        data = _COMMENT.sub(b"\n", data)
        parts = _HEADER.split(data)
        sequences = [part.translate(None, _NOT_RESIDUES) for part in parts[::2]]
        residues = b"".join(sequences)
        if _count_letters(residues) < len(residues):
            self._report_strays(data[1:], block.line)
        self.sample = self.sample or residues[:SAMPLE_RESIDUES]
        return Entries([header.decode() for header in parts[1::2]], list(map(len, sequences)))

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


def _plain_entries(data: bytes) -> Entries | None:
    """As `_split`, from the places of the line ends; nothing unless the sequences hold only letters."""
    codes = np.frombuffer(data, np.uint8)
    ends = np.flatnonzero(codes == ord("\n"))
    lines = np.flatnonzero(codes[ends[:-1] + 1] == ord(">"))
    starts, stops = ends[lines], ends[lines + 1]
    headers = b"".join(
        [data[start:stop] for start, stop in zip(starts.tolist(), stops.tolist(), strict=True)]
    )
    spans = np.append(starts, ends[-1]) - np.append(0, stops)
    lengths = spans - (np.diff(lines, prepend=-1, append=len(ends) - 1) - 1)  # without the line ends
    if _count_letters(data) - _count_letters(headers) < lengths.sum():
        return None
    return Entries(headers.decode().split("\n>")[1:], lengths.tolist())


def _count_letters(data: bytes) -> int:
    """Several times as fast as `bytes.isalpha`."""
    places = np.frombuffer(data, np.uint8) | 0x20  # in lower case
    places -= ord("a")
    return int(np.count_nonzero(places < len(string.ascii_lowercase)))
