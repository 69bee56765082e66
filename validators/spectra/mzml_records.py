"""Decodes the spectra and chromatograms of mzML and its relatives, wherever their arrays are kept."""

from typing import Protocol

import numpy as np

from validators.findings import Findings, Rule, Severity
from validators.spectra.arrays import BadArray, Decoder, Encoding, from_base64
from validators.spectra.model import NO_VALUES, Chromatogram, Spectrum, whole
from validators.spectra.mzml_layout import ArrayLayout, Layout
from validators.spectra.survey import check_length
from validators.spectra.terms import Values

MISSING_ARRAY = Rule(
    "mzml.missing-array",
    Severity.ERROR,
    "“{value}” has points, but no array that is marked as its {missing}.",
    "Programs cannot tell what its numbers mean. Convert the file again, with msconvert for instance.",
)
UNKNOWN_COMPRESSION = Rule(
    "mzml.unknown-compression",
    Severity.WARNING,
    "Some arrays use “{value}”, which IonDock cannot decode, so their numbers are unchecked.",
    "Few programs read it. Converting with zlib compression makes the data usable by all.",
)


class ArrayStore(Protocol):
    def load(self, array: ArrayLayout, encoding: Encoding, values: Values, declared: int) -> np.ndarray:
        """Raises `BadArray`."""


class InlineArrays:
    def __init__(self, file_bytes: int) -> None:
        self.decoder = Decoder(file_bytes)

    def load(self, array: ArrayLayout, encoding: Encoding, values: Values, declared: int) -> np.ndarray:
        return self.decoder.decode(from_base64(values.get(array.base64, array.base64)), encoding, declared)


class Records:
    """A record with a fault is reported and comes without its points."""

    def __init__(self, store: ArrayStore, findings: Findings) -> None:
        self.skipped_arrays = False
        self._store = store
        self._findings = findings

    def spectrum(self, layout: Layout, values: Values, offset: int) -> Spectrum:
        spectrum_id = values.get(layout.id, layout.id)
        mzs, intensities = self._arrays(spectrum_id, layout, values, "m/z values")
        spectrum = layout.description.spectrum(spectrum_id, mzs, intensities, offset, values, self._findings)
        if layout.native_id:
            spectrum.scan = whole(values.get(layout.native_id, layout.native_id))
        return spectrum

    def chromatogram(self, layout: Layout, values: Values) -> Chromatogram:
        trace_id = values.get(layout.id, layout.id)
        return layout.description.chromatogram(
            trace_id, *self._arrays(trace_id, layout, values, "times"), values
        )

    def _arrays(
        self, record_id: str, layout: Layout, values: Values, axis_name: str
    ) -> tuple[np.ndarray, np.ndarray]:
        axis = intensities = NO_VALUES
        for array in layout.arrays:
            if array is not layout.axis and array is not layout.intensities:
                self._load(record_id, array, values, extra=True)
            elif (numbers := self._load(record_id, array, values)) is None:
                return NO_VALUES, NO_VALUES
            elif array is layout.axis:
                axis = numbers
            else:
                intensities = numbers
        if layout.axis and layout.intensities:
            return axis, intensities
        if len(axis) or len(intensities) or whole(values.get(layout.length, layout.length)) > 0:
            missing = "intensities" if layout.axis else axis_name
            self._findings.add(MISSING_ARRAY, {"spectrum": record_id}, value=record_id, missing=missing)
        return NO_VALUES, NO_VALUES

    def _load(
        self, record_id: str, array: ArrayLayout, values: Values, *, extra: bool = False
    ) -> np.ndarray | None:
        if array.unknown_compression:
            self._findings.add(UNKNOWN_COMPRESSION, {"spectrum": record_id}, value=array.unknown_compression)
            self.skipped_arrays = True
            return None
        declared = whole(values.get(array.length, array.length))
        try:
            if array.encoding:
                numbers = self._store.load(array, array.encoding, values, declared)
            elif declared:
                raise BadArray("it does not say whether its numbers have 32 or 64 bits")
            else:
                numbers = NO_VALUES
        except BadArray as bad:
            bad.report(self._findings, record_id, array.name)
            return None
        if len(numbers) != declared:
            check_length(self._findings, record_id, declared, len(numbers), extra=extra)
        return numbers
