"""The parts of a vendor's folder, in any letter case, and what can be amiss with any instrument's data."""

import re
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager

from validators.binary import Binary, open_binary
from validators.findings import BadData, Rule, Severity
from validators.formats import Depth
from validators.reading import Reading
from validators.source import BUFFER_BYTES
from validators.text import decode

MAX_TEXT_BYTES = 4 << 20
_CONVINCING_LINE_ENDS = 8

MISSING_PART = Rule(
    "instrument.missing-part",
    Severity.ERROR,
    "{value} is missing; it holds {holds}.",
    "Upload the whole folder as the instrument wrote it, or a zip of it. Its parts may arrive in any order.",
)
NO_SPECTRA = Rule(
    "instrument.no-spectra",
    Severity.WARNING,
    "The run holds no mass spectra.",
    "Check that this is the acquisition that you meant, and not a failed or LC-only one.",
)
UNFINISHED = Rule(
    "instrument.unfinished",
    Severity.WARNING,
    "The instrument did not mark this acquisition as finished.",
    "If it was copied while the run was going on, copy it again. If the run was aborted, it ends early.",
)
COUNTS_DIFFER = Rule(
    "instrument.counts-differ",
    Severity.WARNING,
    "The instrument's records disagree: {value}.",
    "Check that it opens to its end in the vendor's software, and that its parts are from one run.",
)
UNKNOWN_LAYOUT = Rule(
    "instrument.unknown-layout",
    Severity.INFO,
    "IonDock does not know the layout of {value}, so it cannot tell whether all scans are there.",
    "Check that it opens in the vendor's software. An mzML conversion beside it would be checked in full.",
)


class Folder:
    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self._spelled = {part.lower(): part for part in reading.source.parts}

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._spelled

    def matching(self, pattern: str) -> Iterator[re.Match[str]]:
        return filter(None, (re.fullmatch(pattern, name, re.I) for name in sorted(self._spelled)))

    def require(self, needed: Mapping[str, str]) -> bool:
        """Takes what each part holds by its name. Notes every one that is missing, for one report."""
        missing = [name for name in needed if name not in self]
        for name in missing:
            self.reading.findings.add(MISSING_PART, {"part": name}, value=name, holds=needed[name])
        return not missing

    def part(self, name: str) -> str:
        return self._spelled[name.lower()]

    def open(self, name: str) -> AbstractContextManager[Binary]:
        return open_binary(self.reading, self.part(name))

    def text(self, name: str) -> str:
        """Of a part that only gives facts: nothing, if it is absent or unreadable."""
        if name not in self:
            return ""
        try:
            with self.open(name) as file:
                return decode(file.peek(0, MAX_TEXT_BYTES))
        except BadData:
            return ""


def require_binary(file: Binary) -> None:
    """Refuses a part that is text, or in which every LF has become CR LF. It may read the whole part."""
    if re.fullmatch(rb"[\s -~]{32,}", file.peek(0, 256)):
        raise file.damaged("it holds text, such as an error page, in place of its data", 0)
    line_ends = 0
    for start in range(0, file.size, BUFFER_BYTES):
        block = file.peek(start, BUFFER_BYTES + 1)
        if block.count(b"\n", 1) > block.count(b"\r\n"):
            return
        line_ends += block.count(b"\r\n")
    if line_ends >= _CONVINCING_LINE_ENDS:
        raise file.damaged("it was transferred as text, which added bytes. Over FTP, use binary mode")


def note_unknown_layout(reading: Reading, of: str) -> None:
    reading.depth = Depth.SIGNATURE
    reading.findings.add(UNKNOWN_LAYOUT, value=of)
