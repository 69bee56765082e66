"""mzData 1.05, the PSI's forerunner of mzML. Writers agree on its terms' numbers, but not on their names."""

import math
from itertools import islice

import numpy as np

from validators.findings import Findings
from validators.reading import Reading
from validators.spectra.arrays import BadArray, Decoder, Encoding, float_type, from_base64, max_base64_bytes
from validators.spectra.model import (
    Spectrum,
    Traits,
    Wanted,
    as_charge,
    as_level,
    base_name,
    dissociation_in,
    number,
    peak_mode_in,
    polarity_in,
    whole,
)
from validators.spectra.survey import Survey, check_length, surveying
from validators.spectra.terms import state_instrument_named
from validators.spectra.xml_offsets import MarkedXml, elements_from, offset_of
from validators.spectrum_index import UNKNOWN
from validators.xml import Element, child, child_text, descendants, read_xml

_IONISATION = "1000008"
_PEAK_PROCESSING = "1000035"
_POLARITY = "1000037"
_MINUTES = "1000038"
_SECONDS = "1000039"
_MZ = "1000040"
_CHARGE = "1000041"
_ACTIVATION = "1000044"


def read(reading: Reading) -> None:
    with reading.source.open() as stream, surveying(reading) as survey:
        spectra, declared = _Spectra(reading.source.size, reading.findings), UNKNOWN
        for name, element in read_xml(
            MarkedXml(stream, "spectrum").chunks(),
            ("description", "spectrum"),
            opening=("spectrumList",),
            max_text_bytes=max_base64_bytes(),
        ):
            if name == "spectrum":
                survey.add(spectra.decode(element))
            elif name == "description":
                _read_description(element, survey, spectra)
            else:
                declared = whole(element.get("count"))
        survey.check_count("spectra", declared, survey.spectra)


def fetch(wanted: Wanted) -> Spectrum:
    with wanted.source.open() as stream:
        elements, before = elements_from(stream, wanted, ("spectrum",))
        _, element = next(islice(elements, before, None))
        return _Spectra(wanted.source.size, Findings()).decode(element)


def _read_description(description: Element, survey: Survey, spectra: "_Spectra") -> None:
    terms = _terms(description)
    spectra.peak_mode = spectra.peak_mode or peak_mode_in(terms.get(_PEAK_PROCESSING, ""))
    for name in descendants(description, "instrumentName"):
        state_instrument_named(survey, name.text or "")
    survey.state(
        source=terms.get(_IONISATION, ""),
        source_files=(base_name(name.text or "") for name in descendants(description, "nameOfFile")),
        software=(
            f"{child_text(software, 'name')} {child_text(software, 'version')}"
            for software in descendants(description, "software")
        ),
    )


class _Spectra:
    def __init__(self, file_bytes: int, findings: Findings) -> None:
        self.peak_mode = ""  # of spectra that do not state their own
        self._decoder = Decoder(file_bytes)
        self._findings = findings

    def decode(self, element: Element) -> Spectrum:
        terms = _terms(element)
        seconds = number(terms.get(_SECONDS))
        spectrum = Spectrum(
            f"spectrum={element.get('id', '')}",
            offset=offset_of(element),
            scan=whole(element.get("id")),
            level=as_level(number(_attribute(element, "spectrumInstrument", "msLevel"))),
            charge=as_charge(number(terms.get(_CHARGE))),
            seconds=number(terms.get(_MINUTES)) * 60 if math.isnan(seconds) else seconds,
            precursor_mz=number(terms.get(_MZ)),
            window_low=number(_attribute(element, "spectrumInstrument", "mzRangeStart")),
            window_high=number(_attribute(element, "spectrumInstrument", "mzRangeStop")),
            traits=Traits(
                polarity_in(terms.get(_POLARITY, "")),
                peak_mode_in(_attribute(element, "acqSpecification", "spectrumType")) or self.peak_mode,
                dissociation_in(terms.get(_ACTIVATION, "")),
            ),
        )
        name = "m/z array"
        try:
            mzs = self._array(child(element, "mzArrayBinary"), spectrum.id)
            name = "intensity array"
            intensities = self._array(child(element, "intenArrayBinary"), spectrum.id)
            name = "supplementary array"
            for supplement in descendants(element, "supDataArrayBinary"):
                self._array(supplement, spectrum.id, extra=True)
            spectrum.mzs, spectrum.intensities = mzs, intensities
        except BadArray as bad:
            bad.report(self._findings, spectrum.id, name)
        return spectrum

    def _array(self, holder: Element | None, spectrum_id: str, *, extra: bool = False) -> np.ndarray:
        data = None if holder is None else child(holder, "data")
        if data is None:
            raise BadArray("it is missing")
        dtype = float_type(data.get("precision", ""), ">" if data.get("endian") == "big" else "<")
        values = self._decoder.decode(from_base64(data.text or ""), Encoding(dtype), UNKNOWN)
        check_length(self._findings, spectrum_id, whole(data.get("length")), len(values), extra=extra)
        return values


def _terms(element: Element) -> dict[str, str]:
    """Values by the number in the term's accession. Of repeats, the first stands."""
    terms = reversed(list(descendants(element, "cvParam")))
    return {term.get("accession", "").rpartition(":")[2]: term.get("value", "") for term in terms}


def _attribute(element: Element, name: str, attribute: str) -> str:
    return next((inner.get(attribute, "") for inner in descendants(element, name)), "")
