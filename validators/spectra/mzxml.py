"""mzXML 1 to 3.2 (Pedrioli et al. 2004, doi:10.1038/nbt1031). Scans may be nested in their parents."""

import math
import re
from itertools import islice

import numpy as np

from validators.findings import Findings
from validators.reading import Reading
from validators.spectra.arrays import (
    ZLIB,
    BadArray,
    Decoder,
    Encoding,
    float_type,
    from_base64,
    max_base64_bytes,
)
from validators.spectra.model import (
    NO_VALUES,
    Spectrum,
    Traits,
    Wanted,
    as_charge,
    as_level,
    base_name,
    dissociation_in,
    number,
    polarity_in,
    whole,
)
from validators.spectra.survey import BAD_VALUE, Survey, check_length, surveying
from validators.spectra.terms import state_instrument_named
from validators.spectra.xml_offsets import IndexCheck, MarkedXml, elements_from, offset_of
from validators.xml import Element, child, children, local_name, read_xml

_HEADER = ("parentFile", "msInstrument", "instrument", "software", "dataProcessing")
_DURATION = re.compile(r"-?P(?:0+[YMD])*T?(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.eE+-]+)S)?")
_PEAK_MODES = {"1": "centroid", "true": "centroid", "0": "profile", "false": "profile"}
_PAIRS = "m/z-int"
_EMPTY_SCAN = "AAAAAAAAAAA="  # ReAdW's pair of zeros, which is empty whatever packing is declared for it


def read(reading: Reading) -> None:
    with reading.source.open() as stream, surveying(reading) as survey:
        xml = MarkedXml(stream, "scan", checksum_in="sha1")
        scans = _Scans(reading.source.size, reading.findings)
        index = IndexCheck(reading.findings)
        stated: dict[str, str] = {}
        for name, element in read_xml(
            xml.chunks(),
            (*_HEADER, "scan", "offset", "sha1"),
            opening=("msRun", "index"),
            max_text_bytes=max_base64_bytes(),
        ):
            if name == "scan":
                for scan in _family(element):
                    spectrum = scans.decode(scan)
                    survey.add(spectrum)
                    index.note(spectrum.id, spectrum.offset)
            elif name == "offset":
                index.compare(f"scan={element.get('id', '')}", element.text)
            elif name in _HEADER:
                _read_header(name, element, survey, scans)
            else:
                stated[name] = element.get("scanCount") or element.text or ""
        survey.check_count("scans", whole(stated.get("msRun")), survey.spectra)
        if "index" in stated:
            index.report_unlisted()
        if "sha1" in stated:
            xml.check_checksum(stated["sha1"], reading.findings)


def fetch(wanted: Wanted) -> Spectrum:
    with wanted.source.open() as stream:
        elements, before = elements_from(stream, wanted, ("scan",))
        scans = (scan for _, element in elements for scan in _family(element))
        return _Scans(wanted.source.size, Findings()).decode(next(islice(scans, before, None)))


def _family(scan: Element) -> list[Element]:
    """A nested scan ends before its parent, so it waits for that, to keep the file's order."""
    parent = scan.getparent()
    return [] if parent is not None and local_name(parent) == "scan" else list(scan.iter("{*}scan"))


def _read_header(name: str, element: Element, survey: Survey, scans: "_Scans") -> None:
    def stated(inner_name: str, old_attribute: str) -> str:
        inner = child(element, inner_name)
        return element.get(old_attribute, "") if inner is None else inner.get("value", "")

    if name == "parentFile":
        survey.state(source_files=[base_name(element.get("fileName", ""))])
    elif name == "software":
        survey.state(software=[f"{element.get('name', '')} {element.get('version', '')}"])
    elif name == "dataProcessing":
        scans.peak_mode = _PEAK_MODES.get(element.get("centroided", ""), scans.peak_mode)
    else:
        state_instrument_named(survey, stated("msModel", "model"), stated("msManufacturer", "manufacturer"))
        survey.state(source=stated("msIonisation", "ionisation"))


class _Scans:
    def __init__(self, file_bytes: int, findings: Findings) -> None:
        self.peak_mode = ""  # of scans that do not state their own
        self._decoder = Decoder(file_bytes)
        self._findings = findings

    def decode(self, scan: Element) -> Spectrum:
        get = scan.get
        spectrum = Spectrum(
            f"scan={get('num', '')}",
            offset=offset_of(scan),
            scan=whole(get("num")),
            level=as_level(number(get("msLevel"))),
            window_low=number(get("startMz")),
            window_high=number(get("endMz")),
        )
        spectrum.seconds = self._seconds(get("retentionTime", "").strip(), spectrum.id)
        method = ""
        if (precursor := child(scan, "precursorMz")) is not None:
            spectrum.precursor_mz = number(precursor.text)
            spectrum.charge = as_charge(number(precursor.get("precursorCharge")))
            spectrum.isolation_width = number(precursor.get("windowWideness"))
            method = precursor.get("activationMethod", "")
        spectrum.traits = Traits(
            polarity_in(get("polarity", "")),
            _PEAK_MODES.get(get("centroided", ""), self.peak_mode),
            dissociation_in(method),
            get("scanType") in ("SRM", "MRM"),
        )
        try:
            spectrum.mzs, spectrum.intensities = self._peaks(scan, spectrum.id)
        except BadArray as bad:
            bad.report(self._findings, spectrum.id, "peak list")
        return spectrum

    def _peaks(self, scan: Element, spectrum_id: str) -> tuple[np.ndarray, np.ndarray]:
        declared = whole(scan.get("peaksCount"))
        arrays = {
            peaks.get("contentType", _PAIRS): self._array(peaks, 2 * declared)
            for peaks in children(scan, "peaks")
            if declared or (peaks.text or "").strip() != _EMPTY_SCAN
        }
        if _PAIRS in arrays:
            mzs, intensities = arrays[_PAIRS][::2], arrays[_PAIRS][1::2]
        else:
            mzs, intensities = arrays.get("m/z", NO_VALUES), arrays.get("intensity", NO_VALUES)
        if declared == 0 and len(mzs) == 1 and not mzs[0]:  # the same pair, packed or in 64 bits
            return NO_VALUES, NO_VALUES
        check_length(self._findings, spectrum_id, declared, len(mzs))
        return mzs, intensities

    def _array(self, peaks: Element, at_most: int) -> np.ndarray:
        order = "<" if peaks.get("byteOrder") == "little" else ">"
        dtype = float_type(peaks.get("precision", "32"), order)
        encoding = Encoding(dtype, ZLIB if peaks.get("compressionType") == "zlib" else "")
        return self._decoder.decode(from_base64(peaks.text or ""), encoding, at_most).astype(np.float64)

    def _seconds(self, duration: str, spectrum_id: str) -> float:
        parts = _DURATION.fullmatch(duration)
        if parts is None:
            seconds = number(duration)
        else:
            hours, minutes, rest = map(number, parts.groups("0"))
            seconds = 3600 * hours + 60 * minutes + rest
        if duration and math.isnan(seconds):
            self._findings.add(BAD_VALUE, {"spectrum": spectrum_id}, value=duration, name="retention time")
        return seconds
