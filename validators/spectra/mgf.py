"""Mascot generic format: https://www.matrixscience.com/help/data_file_help.html"""

import math
import re
from collections.abc import Iterator

from validators.findings import BadData, Rule, Severity
from validators.reading import Reading
from validators.signatures import Head
from validators.source import Source
from validators.spectra.model import (
    SCIEX_TITLE_START,
    Spectrum,
    Traits,
    Wanted,
    as_level,
    number,
    polarity_in,
)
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
    spectrum.id = _given(parameters, b"TITLE").decode() or spectrum.id
    spectrum.scan = _scan(_given(parameters, b"SCANS"), spectrum.id)
    stated_level = _given(parameters, b"MSLEVEL") or _given(parameters, b"MS_LEVEL")
    level = as_level(number(stated_level.upper().removeprefix(b"MS")))
    spectrum.level = level if level > 0 else 2
    pepmass = _given(parameters, b"PEPMASS").split()  # m/z, and perhaps intensity and charge
    spectrum.precursor_mz = _precursor_mz(spectrum, pepmass, parameters, text)
    spectrum.seconds = _seconds(parameters, text)
    spectrum.charge, sign = _charge_and_sign(pepmass, parameters, text)
    spectrum.traits = Traits(polarity_in((_given(parameters, b"IONMODE") or sign).decode()))
    return spectrum


def _precursor_mz(spectrum: Spectrum, pepmass: list[bytes], parameters: Parameters, text: PeakText) -> float:
    if pepmass and pepmass[0].upper() not in _NO_VALUE:
        mz = number(pepmass[0])
        if math.isnan(mz):
            value, line = parameters[b"PEPMASS"]
            text.refuse(line, b"PEPMASS=" + value, "the precursor's m/z")
        return mz
    if (mz := number(_given(parameters, b"PRECURSOR_MZ"))) > 0:  # as matchms names it
        return mz
    if spectrum.level > 1:
        text.findings.add(NO_PRECURSOR, {"line": spectrum.offset}, line=spectrum.offset)
    return math.nan


def _seconds(parameters: Parameters, text: PeakText) -> float:
    stated = _given(parameters, b"RTINSECONDS")
    if not stated:
        return number(_given(parameters, b"RTINMINUTES")) * 60
    seconds = number(_FIRST_OF_RANGE.split(stated)[0])
    if math.isnan(seconds):
        _report_value(parameters, b"RTINSECONDS", text)
    return seconds


def _charge_and_sign(pepmass: list[bytes], parameters: Parameters, text: PeakText) -> tuple[int, bytes]:
    """A choice of charges, as in “2+ and 3+”, is no charge, but still shows the polarity."""
    stated = _given(parameters, b"CHARGE")
    if match := _CHARGE.fullmatch(pepmass[2] if len(pepmass) > 2 else stated):
        sign_before, digits, sign_after, alternatives = match.groups()
        sign = sign_before or sign_after
        return 0 if alternatives else int(sign + digits), sign
    if stated:
        _report_value(parameters, b"CHARGE", text)
    return 0, b""


def _given(parameters: Parameters, name: bytes) -> bytes:
    return parameters[name][0] if name in parameters else b""


def _report_value(parameters: Parameters, name: bytes, text: PeakText) -> None:
    value, line = parameters[name]
    text.findings.add(BAD_VALUE, {"line": line}, value=value, name=name)


def _scan(scans: bytes, title: str) -> int:
    if first := _SCAN.match(scans):
        return int(first[0])
    in_title = None if title.startswith(SCIEX_TITLE_START) else _SCAN_IN_TITLE.search(title)
    return int(in_title[1] or in_title[2]) if in_title else UNKNOWN
