"""What PSI-MS terms say about a spectrum, a chromatogram or an instrument, in mzML and its relatives."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from validators.findings import Findings
from validators.spectra.model import (
    Chromatogram,
    Spectrum,
    Traits,
    as_charge,
    as_level,
    number,
    scan_in,
    whole,
)
from validators.spectra.survey import BAD_VALUE, Survey
from validators.vocabularies import find_term

# A term's value may stand in for a text that differs from spectrum to spectrum: see `mzml_shapes`.
Values = Mapping[str, str]

MZ_ARRAY = "MS:1000514"
INTENSITY_ARRAY = "MS:1000515"
TIME_ARRAY = "MS:1000595"
WAVELENGTH_ARRAY = "MS:1000617"
ISOLATION_TARGET = "MS:1000827"
MS_LEVEL = "MS:1000511"
MODEL_NAME = "instrument model"
_OLD_MZ = "MS:1000040"
_SCAN_TIME = "MS:1000016"
_MS1_SPECTRUM = "MS:1000579"
_TIC_CHROMATOGRAM = "MS:1000235"
_UNRELEASED_SOFTWARE = "MS:1000799"
_PIXEL = ("IMS:1000050", "IMS:1000051")
_SRM = {"MS:1000583", "MS:1001473"}
_OPTICAL = {"MS:1000620", "MS:1000804", "MS:1000805", "MS:1000806", WAVELENGTH_ARRAY}
_POLARITIES = {"MS:1000130": "positive", "MS:1000129": "negative"}
_PEAK_MODES = {"MS:1000127": "centroid", "MS:1000128": "profile"}
_DISSOCIATIONS = {
    "MS:1000133": "CID",
    "MS:1000433": "CID",
    "MS:1002472": "CID",
    "MS:1002679": "CID",
    "MS:1000422": "HCD",
    "MS:1002481": "HCD",
    "MS:1002678": "HCD",
    "MS:1000598": "ETD",
    "MS:1002631": "EThcD",
    "MS:1003182": "ETciD",
    "MS:1000250": "ECD",
    "MS:1003294": "EAD",
    "MS:1003247": "NETD",
    "MS:1000262": "IRMPD",
    "MS:1003246": "UVPD",
    "MS:1000599": "PQD",
    "MS:1000135": "PSD",
    "MS:1002000": "LIFT",
    "MS:1001880": "in-source CID",
}
_SECONDS_IN = {
    **dict.fromkeys(("UO:0000031", "MS:1000038", "minute"), 60.0),
    **dict.fromkeys(("UO:0000032", "hour"), 3600.0),
    **dict.fromkeys(("UO:0000028", "millisecond"), 0.001),
}
# The numbers of a spectrum, each by the terms that may give it, best first.
_NUMBERS = {
    "MS level": (MS_LEVEL,),
    "charge": ("MS:1000041",),
    "scan time": (_SCAN_TIME,),
    "precursor m/z": ("MS:1000744", _OLD_MZ, ISOLATION_TARGET),
    "isolation target": (ISOLATION_TARGET,),
    "lower isolation offset": ("MS:1000828",),
    "upper isolation offset": ("MS:1000829",),
    "lower scan limit": ("MS:1000501",),
    "upper scan limit": ("MS:1000500",),
}


class Term(NamedTuple):
    accession: str
    name: str
    value: str = ""
    unit: str = ""  # its accession, or failing that its name

    @property
    def seconds_per_unit(self) -> float:
        return _SECONDS_IN.get(self.unit, 1.0)


def by_accession(terms: Sequence[Term]) -> dict[str, Term]:
    """Of repeats, the first stands."""
    return {term.accession: term for term in reversed(terms)}


class Description:
    """The terms of a spectrum or chromatogram, looked through once for all that share them."""

    def __init__(self, terms: Sequence[Term], product: Sequence[Term] = ()) -> None:
        found = self._found = by_accession(terms)
        self._product = by_accession(product).get(ISOLATION_TARGET)
        self._texts = [
            next((found[key].value for key in keys if key in found), "nan") for keys in _NUMBERS.values()
        ]
        if self._texts[0] == "nan" and _MS1_SPECTRUM in found:
            self._texts[0] = "1"
        self._time_scale = found[_SCAN_TIME].seconds_per_unit if _SCAN_TIME in found else 1.0
        self._pixel = [found[key].value for key in _PIXEL if key in found]
        self.optical = not _OPTICAL.isdisjoint(found) and MZ_ARRAY not in found
        self._traits = Traits(
            next(iter(_meanings(found, _POLARITIES)), ""),
            next(iter(_meanings(found, _PEAK_MODES)), ""),
            _meanings(found, _DISSOCIATIONS),
            not _SRM.isdisjoint(found),
        )

    def spectrum(
        self,
        spectrum_id: str,
        mzs: np.ndarray,
        intensities: np.ndarray,
        offset: int,
        values: Values,
        findings: Findings,
    ) -> Spectrum:
        texts = list(map(values.get, self._texts, self._texts))
        try:
            numbers = list(map(float, texts))
        except ValueError:
            numbers = _salvage(texts, spectrum_id, findings)
        level, charge, time, precursor, target, below, above, low, high = numbers
        spectrum = Spectrum(
            spectrum_id, mzs, intensities, offset, scan_in(spectrum_id), as_level(level), as_charge(charge),
            time * self._time_scale, precursor, target, below + above, low, high, self._traits,
            optical=self.optical,
        )  # fmt: skip
        if len(self._pixel) == 2:
            x, y = (whole(values.get(text, text)) for text in self._pixel)
            spectrum.pixel = (x, y) if min(x, y) >= 0 else None
        return spectrum

    def chromatogram(
        self, trace_id: str, times: np.ndarray, intensities: np.ndarray, values: Values
    ) -> Chromatogram:
        precursor, product = (
            number(values.get(term.value, term.value)) if term else math.nan
            for term in (self._found.get(ISOLATION_TARGET), self._product)
        )
        scale = self._found[TIME_ARRAY].seconds_per_unit if TIME_ARRAY in self._found else 1.0
        traits = self._traits._replace(srm=self._traits.srm or (precursor > 0 and product > 0))
        is_total = _TIC_CHROMATOGRAM in self._found
        return Chromatogram(trace_id, times * scale, intensities, is_total, precursor, product, traits)


def state_instrument(survey: Survey, terms: Sequence[Term], source_terms: Sequence[Term]) -> None:
    """A model's own term is best, then a model given as free text, then the term for a maker's family."""
    models = list(filter(None, (find_term("instrument", term.accession) for term in terms)))
    for name in (
        *(model.id for model in models if not model.label.endswith((MODEL_NAME, "series"))),
        *(term.value for term in terms if term.name.endswith(MODEL_NAME)),
        *(model.id for model in models),
    ):
        state_instrument_named(survey, name)
    sources = (term.name for term in source_terms if not term.value and "inlet" not in term.name)
    survey.state(source=next((name for name in sources if name != "ionization type"), ""))


def state_instrument_named(survey: Survey, name: str, vendor: str = "") -> None:
    if name.strip() and (model := find_term("instrument", name.strip())):
        survey.state(instrument=model.label, instrument_accession=model.id, vendor=model.vendor)
    else:
        survey.state(instrument=name)
    survey.state(vendor=vendor)


def software_name(terms: Sequence[Term], software_id: str, version: str) -> str:
    names = (term.value if term.accession == _UNRELEASED_SOFTWARE else term.name for term in terms)
    return f"{next(filter(None, names), software_id)} {'' if version == 'unknown' else version}"


def _meanings(accessions: Iterable[str], meanings: Mapping[str, str]) -> tuple[str, ...]:
    return tuple(meanings[accession] for accession in accessions if accession in meanings)


def _salvage(texts: Sequence[str], spectrum_id: str, findings: Findings) -> list[float]:
    numbers = list(map(number, texts))
    for name, text, value in zip(_NUMBERS, texts, numbers, strict=True):
        if math.isnan(value) and text.strip() not in ("", "nan"):
            findings.add(BAD_VALUE, {"spectrum": spectrum_id}, value=text, name=name)
    return numbers
