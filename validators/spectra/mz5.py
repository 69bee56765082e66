"""mz5 (Wilhelm et al. 2012, doi:10.1074/mcp.O111.011379): mzML's content as HDF5 tables.

All terms are rows of one table, in the order of their owners, which hold ranges of it.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import h5py
import numpy as np

from validators.findings import BadData
from validators.reading import Reading
from validators.spectra.hdf5 import DAMAGED, Container, open_hdf5
from validators.spectra.hdf5_heaps import check_heaps
from validators.spectra.model import NO_VALUES, Spectrum, Wanted, base_name
from validators.spectra.survey import Survey, surveying
from validators.spectra.terms import Description, Term, software_name, state_instrument
from validators.spectra.unpacking import unpacked

_TEXT = h5py.string_dtype()
_RANGES = [(name, "<u4") for name in ("cvstart", "cvend", "refstart", "refend")]
_OWNER = [("id", _TEXT), ("params", _RANGES)]
_SPECTRUM_ARRAYS = ("SpectrumMZ", "SpectrumIntensity")
_CHROMATOGRAM_ARRAYS = ("ChomatogramTime", "ChromatogramIntensity")  # the format's own spelling

Ranges = tuple[int, int, int, int]


def read(reading: Reading) -> None:
    path = reading.seekable()
    with open_hdf5(path) as container:
        check_heaps(path)
        if container.can_be_unpacked(reading):
            container.check_storage()
            with surveying(reading) as survey:
                terms = _Terms(container)
                _read_header(container, terms, survey)
                _read_spectra(container, terms, survey)
                _read_chromatograms(container, terms, survey)
            container.check_unread()


def fetch(wanted: Wanted) -> Spectrum:
    start, stop = wanted.offset, wanted.offset + wanted.peaks
    with unpacked(wanted.source) as path, open_hdf5(path) as container:
        mzs, intensities = _slices(container, _SPECTRUM_ARRAYS, start, stop)
        return Spectrum("", mzs.cumsum() if _stores_steps(container) else mzs, intensities)


class _Terms:
    def __init__(self, container: Container) -> None:
        self._params = container["CVParam"]
        self._params.require([("value", "S128"), ("cvRefID", "<u4"), ("uRefID", "<u4")])
        vocabulary = container["CVReference"].rows([("name", _TEXT), ("prefix", _TEXT), ("accession", "<u4")])
        self._vocabulary = [
            Term(f"{_text(prefix)}:{key:07}", _text(name)) for name, prefix, key in vocabulary
        ]
        self._groups = [self.between(*params[:2]) for _, params in _rows(container, "ParamGroups", _OWNER)]
        self._references = [group for (group,) in _rows(container, "RefParam", [("refID", "<u4")])]

    def __len__(self) -> int:
        return len(self._params)

    def of(self, ranges: Ranges) -> list[Term]:
        start, stop, first_group, last_group = ranges
        try:
            shared = [
                term for group in self._references[first_group:last_group] for term in self._groups[group]
            ]
        except IndexError as error:
            raise BadData(DAMAGED.finding(value="a group of terms is missing")) from error
        return self.between(start, stop) + shared

    def between(self, start: int, stop: int) -> list[Term]:
        rows = self._params.read(start, max(start, stop))[["value", "cvRefID", "uRefID"]].tolist()
        try:
            return [
                self._vocabulary[key]._replace(value=_text(value), unit=self._vocabulary[unit].accession)
                for value, key, unit in rows
            ]
        except IndexError as error:
            raise BadData(DAMAGED.finding(value="a term is not in the file's vocabulary")) from error


def _read_header(container: Container, terms: _Terms, survey: Survey) -> None:
    for _, params in _rows(container, "InstrumentConfiguration", _OWNER):
        state_instrument(survey, terms.of(params), ())
    for (started,) in _rows(container, "Run", [("startTimeStamp", _TEXT)]):
        survey.state(acquired_at=_text(started))
    survey.state(
        source_files=(
            base_name(_text(name)) for (name,) in _rows(container, "SourceFiles", [("name", _TEXT)])
        ),
        software=(
            software_name(terms.of(params), _text(name), _text(version))
            for name, params, version in _rows(container, "Software", [*_OWNER, ("version", _TEXT)])
        ),
    )


def _read_spectra(container: Container, terms: _Terms, survey: Survey) -> None:
    owners = _rows(container, "SpectrumMetaData", _OWNER)
    stores_steps = _stores_steps(container)
    # The terms of a spectrum's scans and precursors follow its own, up to the next spectrum's.
    starts = np.unique([*(params[0] for _, params in owners), len(terms)])
    places = _places(container, "SpectrumIndex", _SPECTRUM_ARRAYS, len(owners))
    for (name, (first, last, *groups)), (start, stop) in zip(owners, places, strict=True):
        if first < last <= len(terms):
            last = int(starts[np.searchsorted(starts, first, side="right")])
        mzs, intensities = _slices(container, _SPECTRUM_ARRAYS, start, stop)
        description = Description(terms.of((first, last, *groups)))
        spectrum = description.spectrum(_text(name), mzs, intensities, start, {}, survey.findings)
        if stores_steps:
            spectrum.mzs = mzs.cumsum()
        survey.check_for_hole(spectrum)
        survey.add(spectrum)


def _read_chromatograms(container: Container, terms: _Terms, survey: Survey) -> None:
    fields = [*_OWNER, ("precursor", [("isolationWindow", _RANGES)]), ("productIsolationWindow", _RANGES)]
    owners = _rows(container, "ChromatogramList", fields)
    axes = _rows(container, "ChromatogramListBinaryData", [("xParams", _RANGES)])
    places = _places(container, "ChromatogramIndex", _CHROMATOGRAM_ARRAYS, len(owners))
    for position, ((name, params, (precursor,), product), place) in enumerate(
        zip(owners, places, strict=True)
    ):
        axis = terms.of(axes[position][0]) if position < len(axes) else []
        description = Description(terms.of(params) + terms.of(precursor) + axis, terms.of(product))
        arrays = _slices(container, _CHROMATOGRAM_ARRAYS, *place)
        survey.add_chromatogram(description.chromatogram(_text(name), *arrays, {}))


def _places(
    container: Container, index: str, arrays: tuple[str, str], count: int
) -> Iterator[tuple[int, int]]:
    """Where each record's points start and stop. The index holds the stops."""
    stops = container.numbers(index).read(0, count + 1).astype(np.int64) if index in container else NO_VALUES
    sizes = {len(container[name]) if name in container else 0 for name in arrays}
    # The index has 32 bits, and wraps round in runs with more points than that.
    edges = [0, *(np.diff(stops, prepend=0) % 2**32).cumsum().tolist()]
    if len(stops) != count or sizes != {edges[-1]}:
        raise BadData(DAMAGED.finding(value=f"“{index}” does not agree with the points that are stored"))
    return pairwise(edges)


def _slices(
    container: Container, arrays: tuple[str, str], start: int, stop: int
) -> tuple[np.ndarray, np.ndarray]:
    if start == stop:
        return NO_VALUES, NO_VALUES
    return container.numbers(arrays[0]).read(start, stop), container.numbers(arrays[1]).read(start, stop)


def _stores_steps(container: Container) -> bool:
    return any(flag for (flag,) in container["FileInformation"].rows([("deltaMZ", "<u2")]))


def _rows(container: Container, name: str, fields: list[Any]) -> list[Any]:
    """A table with no rows is left out of the file."""
    return container[name].rows(fields) if name in container else []


def _text(stored: bytes) -> str:
    return stored.partition(b"\0")[0].decode(errors="replace")
