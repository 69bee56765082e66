"""What the markup of one mzML spectrum or chromatogram says: its terms, and how its arrays are stored."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from validators.findings import Findings, Rule, Severity
from validators.spectra import arrays
from validators.spectra.arrays import ZLIB, ZSTD, Encoding, Unpacker
from validators.spectra.terms import (
    INTENSITY_ARRAY,
    MODEL_NAME,
    MS_LEVEL,
    MZ_ARRAY,
    TIME_ARRAY,
    WAVELENGTH_ARRAY,
    Description,
    Term,
    Values,
    by_accession,
)
from validators.xml import Element, child_text, descendants, local_name

_TEXT = "MS:1001479"
_DTYPES = {
    "MS:1000520": "<f2",
    "MS:1000521": "<f4",
    "MS:1000523": "<f8",
    "MS:1000519": "<i4",
    "MS:1000522": "<i8",
    "IMS:1100000": "i1",
    "IMS:1100001": "<i2",
    "IMS:1000141": "<i4",
    "IMS:1000142": "<i8",
    _TEXT: "u1",
}
_COMPRESSIONS: dict[str, tuple[str, Unpacker | None]] = {
    "MS:1000576": ("", None),
    "MS:1000574": (ZLIB, None),
    "MS:1002312": ("", arrays.numpress_linear),
    "MS:1002313": ("", arrays.numpress_pic),
    "MS:1002314": ("", arrays.numpress_slof),
    "MS:1002746": (ZLIB, arrays.numpress_linear),
    "MS:1002747": (ZLIB, arrays.numpress_pic),
    "MS:1002748": (ZLIB, arrays.numpress_slof),
    "MS:1003088": (ZLIB, None),
    "MS:1003089": (ZLIB, arrays.undo_delta),
    "MS:1003090": (ZLIB, arrays.undo_linear),
    "MS:1003780": (ZSTD, None),
    "MS:1003781": (ZSTD, arrays.unshuffle),
    "MS:1003782": (ZSTD, arrays.look_up),
    "MS:1003783": (ZSTD, arrays.numpress_linear),
    "MS:1003784": (ZSTD, arrays.numpress_pic),
    "MS:1003785": (ZSTD, arrays.numpress_slof),
}
NUMPRESS = (arrays.numpress_linear, arrays.numpress_pic, arrays.numpress_slof)
_NAMES = {
    MZ_ARRAY: "m/z array",
    INTENSITY_ARRAY: "intensity array",
    TIME_ARRAY: "time array",
    WAVELENGTH_ARRAY: "wavelength array",
}
_EXTERNAL_LENGTHS = ("IMS:1000103", "MS:1002843")

UNDEFINED_GROUP = Rule(
    "mzml.undefined-group",
    Severity.WARNING,
    "The parameter group “{value}” is used but not defined.",
    "What it said about the spectra is lost. Convert the file again.",
)


class ParamGroups:
    """The lists of terms that a file defines once and then refers to."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._groups: dict[str, list[Term]] = {}

    def define(self, group_list: Element) -> None:
        for group in descendants(group_list, "referenceableParamGroup"):
            self._groups[group.get("id", "")] = self.terms(group)

    def terms(self, element: Element, without: Sequence[str] = ()) -> list[Term]:
        """All terms in and below the element, in order, passing over the elements named in `without`."""
        return list(self._walk(element, without))

    def _walk(self, element: Element, without: Sequence[str]) -> Iterator[Term]:
        for inner in element.iterchildren("*"):
            name, get = local_name(inner), inner.get
            if name in ("cvParam", "softwareParam"):
                unit = get("unitAccession") or get("unitName", "")
                yield Term(get("accession", ""), get("name", ""), get("value", ""), unit)
            elif name == "userParam" and get("name") == MODEL_NAME:
                yield Term("", MODEL_NAME, get("value", ""))
            elif name == "referenceableParamGroupRef":
                if get("ref") not in self._groups:
                    self._findings.add(UNDEFINED_GROUP, value=get("ref", ""))
                yield from self._groups.get(get("ref", ""), ())
            elif name not in without:
                yield from self._walk(inner, without)


@dataclass(frozen=True, slots=True)
class ArrayLayout:
    name: str
    terms: dict[str, Term]
    encoding: Encoding | None  # none if the type of its numbers is not stated
    unknown_compression: str
    length: str
    encoded_length: str
    base64: str

    def value(self, accession: str, values: Values) -> str:
        text = self.terms[accession].value if accession in self.terms else ""
        return values.get(text, text)


class Layout:
    def __init__(self, element: Element, groups: ParamGroups) -> None:
        self.id = element.get("id", "")
        self.native_id = element.get("nativeID", "")  # mzML 1.0 keeps the scan number here
        self.length = element.get("defaultArrayLength", "")
        product = [term for inner in descendants(element, "product") for term in groups.terms(inner)]
        terms = groups.terms(element, without=["product"])
        if level := element.get("msLevel"):  # the drafts before 1.0
            terms.append(Term(MS_LEVEL, "ms level", level))
        self.description = Description(terms, product)
        self.arrays = [
            _array_layout(inner, groups.terms(inner), self.length)
            for inner in descendants(element, "binaryDataArray")
        ]
        self.axis, self.intensities = self._main_arrays(is_trace=local_name(element) == "chromatogram")

    def _main_arrays(self, *, is_trace: bool) -> tuple[ArrayLayout | None, ArrayLayout | None]:
        wanted = TIME_ARRAY if is_trace else WAVELENGTH_ARRAY if self.description.optical else MZ_ARRAY
        axis = next((array for array in self.arrays if wanted in array.terms), None)
        others = [array for array in self.arrays if array is not axis]
        signals = [array for array in others if INTENSITY_ARRAY in array.terms]
        # Other detectors record a pressure, a flow or an absorbance in place of an intensity.
        if is_trace or self.description.optical:
            signals += others
        return axis, next(iter(signals), None)


def _array_layout(element: Element, terms: Sequence[Term], default_length: str) -> ArrayLayout:
    found = by_accession(terms)
    names = [_NAMES[key] for key in found if key in _NAMES]
    names += [term.name for term in terms if term.name.endswith(" array")]
    unknown = (term.name for term in terms if term.accession not in _COMPRESSIONS)
    lengths = [found[key].value for key in _EXTERNAL_LENGTHS if key in found]
    return ArrayLayout(
        name=next(iter(names), "array"),
        terms=found,
        encoding=_encoding(found),
        unknown_compression=next(
            (name for name in unknown if name.endswith(("compression", "encoding"))), ""
        ),
        length="" if _TEXT in found else next(iter(lengths), element.get("arrayLength", default_length)),
        encoded_length=element.get("encodedLength", ""),
        base64=child_text(element, "binary"),
    )


def _encoding(found: dict[str, Term]) -> Encoding | None:
    """Numpress and zlib may come as one term or as two."""
    steps = [_COMPRESSIONS[key] for key in found if key in _COMPRESSIONS]
    compression = next((compression for compression, _ in steps if compression), "")
    unpack = next((unpack for _, unpack in steps if unpack), np.frombuffer)
    dtype = "<f8" if unpack in NUMPRESS else next((_DTYPES[key] for key in found if key in _DTYPES), "")
    return Encoding(np.dtype(dtype), compression, unpack) if dtype else None
