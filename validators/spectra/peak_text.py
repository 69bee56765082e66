"""What the text formats share: lines of peaks, and finding a spectrum again by its line number."""

import re
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from validators.findings import Findings, Location, Rule, Severity
from validators.reading import Reading
from validators.spectra.model import Spectrum, Wanted
from validators.spectra.survey import Survey, surveying
from validators.text import Block, Text, open_text

BLOCKS_SIDECAR = "text-blocks.npy"  # each block's first line and its offset
_BLOCK_BYTES = 1 << 18
_ENTRY = re.compile(rb"((?:[ \t]*+[0-9.][^\n]*+\n)++)|([^\n]*+)\n")
_DECIMAL_COMMA = re.compile(rb"\d,\d")

BAD_LINE = Rule(
    "peaks.bad-line",
    Severity.ERROR,
    "Line {line:,} should hold {expected}, but reads “{value}”.",
    "The file is damaged, cut off or was edited. Export it again.",
)
DECIMAL_COMMA = Rule(
    "peaks.decimal-comma",
    Severity.ERROR,
    "Line {line:,} has commas in its numbers: “{value}”.",
    "Search engines need decimal points, and spaces or tabs between numbers. "
    "Export the file again with English regional settings.",
)
MAY_BE_CUT = Rule(
    "peaks.may-be-cut",
    Severity.WARNING,
    "The file may be cut off: {reason}.",
    "This format does not mark its end. Compare the file's size with the original's.",
)
CUT_OFF = Rule(
    "peaks.cut-off",
    Severity.ERROR,
    "The file is cut off at line {line:,}: {reason}.",
    "The export or a copy was interrupted. Compare its size with the original's, or export it again.",
)

# A line number; a run of lines that start with a number, or nothing; else one other line, stripped.
Entry = tuple[int, bytes, bytes]


class PeakText:
    """A text as entries, and the means to report on them."""

    def __init__(self, blocks: Iterable[Block], findings: Findings, first_line: int = 1) -> None:
        self.findings = findings
        self.header: dict[str, list[str]] = {}  # facts, by name
        self._blocks = blocks
        self._first_line = first_line

    def entries(self) -> Iterator[Entry]:
        line = self._first_line
        for block in self._blocks:
            for numbers, other in _ENTRY.findall(block.data):
                yield line, numbers, other.strip()
                line += numbers.count(b"\n") or 1

    def add_peaks(self, spectrum: Spectrum, line: int, lines: bytes) -> None:
        """Columns after the second, such as charges or ion names, are passed over."""
        try:
            mzs, intensities = _columns(lines)
        except ValueError:
            mzs, intensities = self._uneven_columns(line, lines)
        if len(spectrum.mzs):
            mzs = np.concatenate([spectrum.mzs, mzs])
            intensities = np.concatenate([spectrum.intensities, intensities])
        spectrum.mzs, spectrum.intensities = mzs, intensities

    def refuse(self, line: int, text: bytes, expected: str) -> None:
        rule = DECIMAL_COMMA if _DECIMAL_COMMA.search(text) else BAD_LINE
        self.findings.add(rule, {"line": line}, value=text.strip(), line=line, expected=expected)

    def _uneven_columns(self, first_line: int, lines: bytes) -> tuple[np.ndarray, np.ndarray]:
        peaks = []
        for line, text in enumerate(lines.splitlines(), first_line):
            try:
                mz, intensity = map(float, text.split()[:2])
                peaks.append((mz, intensity))
            except ValueError:
                self.refuse(line, text, "an m/z and an intensity")
        mzs, intensities = np.array(peaks).reshape(-1, 2).T
        return mzs, intensities


# Gives the spectra among the entries, each with its first line as its `offset`.
Parser = Callable[[PeakText, Iterator[Entry]], Iterator[Spectrum]]


def read_text(reading: Reading, parse: Parser, *, marks_its_end: bool) -> None:
    places: list[tuple[int, int]] = []
    tail = b""

    def blocks(text: Text) -> Iterator[Block]:
        nonlocal tail
        for block in text.blocks(size=_BLOCK_BYTES):
            places.append((block.line, block.offset))
            tail = (tail + block.data[-1024:])[-1024:]
            yield block

    with (
        open_text(reading.source, reading.findings) as text,
        surveying(reading, ids_are_unique=False) as survey,
    ):
        peak_text = PeakText(blocks(text), reading.findings)
        spectrum = None
        for spectrum in parse(peak_text, peak_text.entries()):
            survey.add(spectrum, {"line": spectrum.offset, "spectrum": spectrum.id})
        survey.state(**peak_text.header)
        if spectrum and not marks_its_end:
            _check_ending(survey, text, tail, spectrum)
    if len(places) > 2:  # the first is only what was sniffed, so a spectrum in the second is soon reached
        np.save(reading.sidecars / BLOCKS_SIDECAR, np.array(places))


def fetch_text(wanted: Wanted, parse: Parser) -> Spectrum:
    source = wanted.source
    line, offset = 1, 0
    if not source.is_gzipped() and (path := wanted.sidecars.get(BLOCKS_SIDECAR)):
        places = np.load(path)
        line, offset = places[np.searchsorted(places[:, 0], wanted.offset, side="right") - 1].tolist()
    with open_text(source) as text:
        peak_text = PeakText(text.blocks(offset, _BLOCK_BYTES), Findings(), line)
        return next(parse(peak_text, _from_line(peak_text.entries(), wanted.offset)))


def _from_line(entries: Iterator[Entry], wanted: int) -> Iterator[Entry]:
    for line, numbers, other in entries:
        if line >= wanted:
            yield line, numbers, other
        elif line + numbers.count(b"\n") > wanted:
            yield wanted, numbers.split(b"\n", wanted - line)[-1], b""


def _columns(lines: bytes) -> tuple[np.ndarray, np.ndarray]:
    """Raises `ValueError` unless all lines have the same number of columns, and at least two."""
    words = lines.replace(b"\n", b" \0 ").split()
    width, count = words.index(b"\0") + 1, lines.count(b"\n")
    if width < 3 or len(words) != width * count or words[width - 1 :: width].count(b"\0") != count:
        raise ValueError("uneven columns")
    return (
        np.fromiter(map(float, words[::width]), float, count),
        np.fromiter(map(float, words[1::width]), float, count),
    )


def _check_ending(survey: Survey, text: Text, tail: bytes, last: Spectrum) -> None:
    at: Location = {"line": text.line_count}
    if not text.ended and _last_number_is_short(tail):
        reason = "it stops in the middle of a number"
        survey.findings.add(CUT_OFF, at, line=text.line_count, reason=reason)
    elif not len(last.mzs):
        survey.findings.add(MAY_BE_CUT, at, reason="its last spectrum has no peaks")
    elif not text.ended:
        survey.findings.add(MAY_BE_CUT, at, reason="its last line has no line end")


def _last_number_is_short(tail: bytes) -> bool:
    """Where every peak before it has the same number of decimals, so must the last."""
    rows = [row.split() for row in tail.splitlines()[1:]]
    decimals = [len(row[1].partition(b".")[2]) for row in rows if len(row) == 2 and b"." in row[0]]
    *before, last = decimals or [0]
    return len(before) >= 10 and len(set(before)) == 1 and last < before[0]
