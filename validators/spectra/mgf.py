"""Mascot generic format: https://www.matrixscience.com/help/data_file_help.html"""

import math
import re
from collections.abc import Iterator

from validators.findings import BadData, Rule, Severity
from validators.reading import Reading
from validators.signatures import Head
from validators.source import Source
from validators.spectra.model import Spectrum, Traits, Wanted, as_level, number, polarity_in
from validators.spectra.peak_text import CUT_OFF, Entry, Parser, PeakText, fetch_text, read_text
from validators.spectra.recognition import is_fingerprint
from validators.spectra.survey import BAD_VALUE
from validators.spectrum_index import UNKNOWN

_BEGIN, _END = b"BEGIN IONS", b"END IONS"
_COMMENT = (b"#", b";", b"!", b"/")
_CHARGE = re.compile(rb"([+-]?)(\d{1,3})(?:\.0*)?([+-]?)(\s*(?:,|and)[\s\d,and+-]*)?")
# What AlphaTims, R and Python write where no precursor was found.
_NO_VALUE = (b"NAN", b"-NAN", b"NA", b"N/A", b"NONE", b"NULL")
_BARE_MASS = re.compile(rb"^([ \t]*\S+)[ \t]*$", re.M)
_PEAK_COUNT = re.compile(rb"num ?peaks: *\d+", re.I)  # MS-DIAL keeps this line of the MSP format
_FIRST_OF_RANGE = re.compile(rb"(?<=\d)[-,]")
_SCAN = re.compile(rb"\d{1,18}\b")
_SCIEX_TITLE = "Locus:"  # its dotted numbers look like `run.scan.scan.charge`, but hold no scan
_SCAN_IN_TITLE = re.compile(
    r"\bscans?\s*[=:]\s*\"?(\d{1,18})\b|\.(\d{1,18})\.\d+\.\d*(?:\.dta)?(?:\s|$)", re.I
)

UNPAIRED = Rule(
    "mgf.unpaired",
    Severity.ERROR,
    "Line {line:,} reads {value}, but the {missing} before it is missing.",
    "Part of the file was lost, or a file that was cut off was joined to another. Export it again.",
)
NO_PRECURSOR = Rule(
    "mgf.no-precursor",
    Severity.WARNING,
    "The spectrum at line {line:,} gives no precursor (PEPMASS).",
    "Search engines need the precursor's m/z. For electron ionisation spectra, nothing is wrong.",
)
STRAY_LINE = Rule(
    "mgf.stray-line",
    Severity.WARNING,
    "Line {line:,} belongs to no spectrum, and was passed over: “{value}”.",
    "Check that no spectrum was damaged here. Comments start with #.",
)

# By name in capitals: the value and its line.
Parameters = dict[bytes, tuple[bytes, int]]


def read(reading: Reading) -> None:
    parse = _parser_for(reading.source)
    read_text(reading, parse, marks_its_end=parse is _spectra)


def fetch(wanted: Wanted) -> Spectrum:
    return fetch_text(wanted, _parser_for(wanted.source))


def _parser_for(source: Source) -> Parser:
    return _fingerprint if is_fingerprint(Head.of(source).text) else _spectra


def _fingerprint(text: PeakText, entries: Iterator[Entry]) -> Iterator[Spectrum]:
    """Masses that are given without intensities all get the same."""
    spectrum = Spectrum("index=0", offset=1, level=1)
    for line, numbers, other in entries:
        if numbers:
            text.add_peaks(spectrum, line, _BARE_MASS.sub(rb"\1 1", numbers))
        elif other and len(spectrum.mzs) and not other.startswith(_COMMENT):
            text.refuse(line, other, "a mass")
    yield spectrum


def _spectra(text: PeakText, entries: Iterator[Entry]) -> Iterator[Spectrum]:
    defaults: Parameters = {}
    parameters = defaults
    spectrum, count, line, other = None, 0, 0, b""
    for line, numbers, other in entries:
        if numbers and spectrum:
            text.add_peaks(spectrum, line, numbers)
        elif not numbers and (not other or other.startswith(_COMMENT)):
            continue
        elif b"=" in other:
            name, _, value = other.partition(b"=")
            parameters[name.strip().upper()] = (value.strip(), line)
        elif other.upper() == _BEGIN:
            if spectrum:
                text.findings.add(UNPAIRED, {"line": line}, value=_BEGIN, missing=_END, line=line)
            spectrum = Spectrum(f"index={count}", offset=line)
            parameters = {name: defaults[name] for name in (b"CHARGE", b"IONMODE") if name in defaults}
        elif other.upper() == _END and spectrum:
            yield _described(spectrum, parameters, text)
            spectrum, parameters, count = None, defaults, count + 1
        elif other.upper() == _END:
            text.findings.add(UNPAIRED, {"line": line}, value=_END, missing=_BEGIN, line=line)
        elif spectrum:
            if not _PEAK_COUNT.fullmatch(other):
                text.refuse(line, other, "a peak or a parameter")
        else:
            text.findings.add(
                STRAY_LINE, {"line": line}, value=other or numbers.partition(b"\n")[0], line=line
            )
    if spectrum or (other and _BEGIN.startswith(other.upper())):
        start = spectrum.offset if spectrum else line
        reason = "the spectrum that starts there has no END IONS"
        raise BadData(CUT_OFF.finding({"line": start}, line=start, reason=reason))


def _described(spectrum: Spectrum, parameters: Parameters, text: PeakText) -> Spectrum:
    def given(name: bytes) -> bytes:
        return parameters[name][0] if name in parameters else b""

    def warn(name: bytes) -> None:
        text.findings.add(BAD_VALUE, {"line": parameters[name][1]}, value=given(name), name=name)

    spectrum.id = given(b"TITLE").decode() or spectrum.id
    spectrum.scan = _scan(given(b"SCANS"), spectrum.id)
    level = as_level(number((given(b"MSLEVEL") or given(b"MS_LEVEL")).upper().removeprefix(b"MS")))
    spectrum.level = level if level > 0 else 2
    precursor = given(b"PEPMASS").split()
    if precursor and precursor[0].upper() not in _NO_VALUE:
        spectrum.precursor_mz = number(precursor[0])
        if math.isnan(spectrum.precursor_mz):
            text.refuse(parameters[b"PEPMASS"][1], b"PEPMASS=" + given(b"PEPMASS"), "the precursor's m/z")
    elif (library_mz := number(given(b"PRECURSOR_MZ"))) > 0:  # as matchms names it
        spectrum.precursor_mz = library_mz
    elif spectrum.level > 1:
        text.findings.add(NO_PRECURSOR, {"line": spectrum.offset}, line=spectrum.offset)
    if seconds := given(b"RTINSECONDS"):
        spectrum.seconds = number(_FIRST_OF_RANGE.split(seconds)[0])
        if math.isnan(spectrum.seconds):
            warn(b"RTINSECONDS")
    elif minutes := given(b"RTINMINUTES"):
        spectrum.seconds = number(minutes) * 60
    sign = b""
    if charge := _CHARGE.fullmatch(b"".join(precursor[2:3]) or given(b"CHARGE")):
        sign = charge[1] or charge[3]
        spectrum.charge = 0 if charge[4] else int(sign + charge[2])  # a choice of charges is no charge
    elif given(b"CHARGE"):
        warn(b"CHARGE")
    spectrum.traits = Traits(polarity_in((given(b"IONMODE") or sign).decode()))
    return spectrum


def _scan(scans: bytes, title: str) -> int:
    if first := _SCAN.match(scans):
        return int(first[0])
    in_title = None if title.startswith(_SCIEX_TITLE) else _SCAN_IN_TITLE.search(title)
    return int(in_title[1] or in_title[2]) if in_title else UNKNOWN
