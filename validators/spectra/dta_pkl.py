"""SEQUEST DTA and Micromass PKL: a precursor's line and then its peaks, with blank lines between spectra.

DTA gives the singly protonated mass and the charge; PKL gives m/z, intensity and charge.
DTA files that were joined into a `_dta.txt` each stand under a title line.
"""

import math
import re
from collections.abc import Iterator

from validators.findings import BadData, has_errors
from validators.reading import Reading
from validators.spectra.model import Spectrum, Wanted, as_charge, number, whole
from validators.spectra.peak_text import CUT_OFF, Entry, PeakText, fetch_text, read_text

PROTON = 1.007276467
_THREE_THEN_TWO = re.compile(rb"(?:[ \t]*+\S++){3}[ \t]*+\n(?:[ \t]*+\S++){2}[ \t]*+\n")
_THREE_COLUMNS = re.compile(rb"^(?=[ \t]*+\S++[ \t]++\S++[ \t]++\S)", re.M)


def read(reading: Reading) -> None:
    read_text(reading, _spectra, marks_its_end=False)
    if not reading.facts["peaks"] and not has_errors(reading.findings):
        raise BadData(CUT_OFF.finding({"line": 1}, line=1, reason="no peaks follow the precursor"))


def fetch(wanted: Wanted) -> Spectrum:
    return fetch_text(wanted, _spectra)


def _spectra(text: PeakText, entries: Iterator[Entry]) -> Iterator[Spectrum]:
    spectrum, count, after_blank, marked = None, 0, True, False
    for line, numbers, other in entries:
        if other and not other.startswith((b"#", b"=")):
            text.refuse(line, other, "numbers")
        # Where only precursors have a third column, that marks them, and blank lines may be left out.
        marked = marked or (after_blank and bool(_THREE_THEN_TWO.match(numbers)))
        for lines in filter(None, _THREE_COLUMNS.split(numbers) if marked else [numbers]):
            first, _, rest = lines.partition(b"\n")
            if spectrum is None or after_blank or (marked and len(first.split()) > 2):
                if spectrum:
                    yield spectrum
                spectrum, count = _start(text, line, first, count), count + 1
                line, lines, after_blank = line + 1, rest, False
            if lines:
                text.add_peaks(spectrum, line, lines)
                line += lines.count(b"\n")
        after_blank = not numbers
    if spectrum:
        yield spectrum


def _start(text: PeakText, line: int, precursor: bytes, position: int) -> Spectrum:
    values, _, remarks = precursor.partition(b"scan=")
    scan = whole(remarks.partition(b" ")[0])
    spectrum = Spectrum(f"index={position}", offset=line, scan=scan, level=2)
    mass, *others = map(number, values.split() or [b""])
    if len(others) not in (1, 2) or math.isnan(mass + sum(others)) or others[-1] != as_charge(others[-1]):
        text.refuse(line, precursor, "a precursor's mass and charge")
        return spectrum
    spectrum.charge = as_charge(others[-1])
    is_dta = len(others) == 1
    spectrum.precursor_mz = (mass - PROTON) / max(spectrum.charge, 1) + PROTON if is_dta else mass
    return spectrum
