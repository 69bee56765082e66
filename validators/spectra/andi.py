"""ANDI-MS (ASTM E2077), the netCDF export of GC-MS systems: all scans' points in two long variables."""

import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import netcdf_file

from validators.findings import BadData, Rule, Severity
from validators.formats import Depth, Kind
from validators.reading import Reading
from validators.spectra.arrays import Decoder
from validators.spectra.model import Spectrum, Traits, Wanted, base_name, number, peak_mode_in, polarity_in
from validators.spectra.survey import ZERO_FILLED, Survey, check_length, surveying
from validators.spectra.terms import state_instrument_named
from validators.spectra.unpacking import unpacked

_NOT_RECORDED = -9999
_NEVER_WRITTEN = 9.9e36  # netCDF fills floats with 9.97e36
_TIME_STAMP = re.compile(r"(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(?:([+-]\d\d)(\d\d))?")

DAMAGED = Rule(
    "andi.damaged",
    Severity.ERROR,
    "The netCDF file is cut off or damaged: {value}.",
    "Compare its size with the original's. Copy it again, or export it again.",
)
NO_MASS_SPECTRA = Rule(
    "andi.no-mass-spectra",
    Severity.WARNING,
    "This netCDF file holds no mass spectra, so it is kept as an attachment.",
    "It may be the trace of another detector. For the spectra, export as “ANDI-MS” or “AIA MS”.",
)


def read(reading: Reading) -> None:
    with _open(reading.seekable()) as file:
        if not {"scan_index", "mass_values", "intensity_values"} & file.variables.keys():
            reading.kind, reading.depth = Kind.OTHER, Depth.STRUCTURE
            reading.findings.add(NO_MASS_SPECTRA)
            return
        with surveying(reading) as survey:
            _read_header(file, survey)
            _read_scans(file, survey, Decoder(reading.source.size))


def fetch(wanted: Wanted) -> Spectrum:
    points = slice(wanted.offset, wanted.offset + int(wanted.index.rows["peaks"][wanted.position]))
    with unpacked(wanted.source) as path, _open(path) as file:
        return Spectrum("", _numbers(file, "mass_values", points), _numbers(file, "intensity_values", points))


@contextmanager
def _open(path: Path) -> Iterator[netcdf_file]:
    """Opening maps every variable, so it fails if the file is shorter than its header says."""
    with path.open("rb") as stream, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Cannot close a netcdf_file")  # a traceback may still hold it
        try:
            file = netcdf_file(stream, mmap=True)
        except (ValueError, TypeError, LookupError, AttributeError, OverflowError, MemoryError) as error:
            raise BadData(DAMAGED.finding(value="it does not hold what its header describes")) from error
        with file:
            yield file


def _read_header(file: netcdf_file, survey: Survey) -> None:
    def stored(name: str) -> str:
        return _text(file.variables[name].data[:1].tobytes()) if _shape(file, name)[1:] else ""

    state_instrument_named(survey, stored("instrument_model"), stored("instrument_mfr"))
    survey.state(
        source=_attribute(file, "test_ionization_mode"),
        source_files=[base_name(_attribute(file, "source_file_reference"))],
    )
    if stamp := _TIME_STAMP.match(_attribute(file, "experiment_date_time_stamp")):
        zone = f"{stamp[7]}:{stamp[8]}" if stamp[7] else ""
        survey.state(acquired_at=stamp.expand(r"\1-\2-\3T\4:\5:\6") + zone)


def _read_scans(file: netcdf_file, survey: Survey, decoder: Decoder) -> None:
    edges = _edges(file)
    names = ("point_count", "scan_acquisition_time", "total_intensity", "mass_range_min", "mass_range_max")
    columns = [_per_scan(file, name, len(edges) - 1) for name in names]
    # Zeros at the file's end may fall on these rather than on the points.
    ends_in_zeros = any(column[-1:] == [0] and np.nanmax(column) > 0 for column in columns[:3])
    traits = Traits(
        polarity_in(_attribute(file, "test_ionization_polarity")),
        peak_mode_in(_attribute(file, "experiment_type")),
    )
    for position, (count, seconds, total, low, high) in enumerate(zip(*columns, strict=True)):
        start, stop = edges[position : position + 2]
        decoder.check_size(8 * (stop - start))
        arrays = (_numbers(file, name, slice(start, stop)) for name in ("mass_values", "intensity_values"))
        spectrum = Spectrum(f"scan={position + 1}", next(arrays), next(arrays), start, position + 1, level=1)
        spectrum.seconds, spectrum.traits = seconds, traits
        if 0 < low < high:
            spectrum.window_low, spectrum.window_high = low, high
        if count >= 0:
            check_length(survey.findings, spectrum.id, int(count), stop - start)
        lost = (ends_in_zeros and stop == edges[-1]) if spectrum.intensities.any() else total > 0
        if lost and stop > start:
            survey.findings.add(ZERO_FILLED, {"spectrum": spectrum.id}, value=spectrum.id)
        else:
            survey.check_for_hole(spectrum)
        survey.add(spectrum)


def _edges(file: netcdf_file) -> list[int]:
    """Where each scan's points start, and where the last one's stop."""
    starts = _numbers(file, "scan_index")
    if len(_shape(file, "mass_values")) != 1 or _shape(file, "mass_values") != _shape(
        file, "intensity_values"
    ):
        raise BadData(DAMAGED.finding(value="its masses and intensities do not pair up"))
    edges = np.append(starts, _shape(file, "mass_values"))
    # Some writers give an empty scan no start. It lies where the next one does.
    for empty in np.flatnonzero((starts < 0) & (np.array(_per_scan(file, "point_count", len(starts))) == 0))[
        ::-1
    ]:
        edges[empty] = edges[empty + 1]
    if not (np.diff(edges, prepend=0) >= 0).all():
        raise BadData(DAMAGED.finding(value="its scans are out of order, or start beyond its last point"))
    return edges.astype(np.int64).tolist()


def _per_scan(file: netcdf_file, name: str, scans: int) -> list[float]:
    if _shape(file, name) != (scans,):
        return [np.nan] * scans
    values = _numbers(file, name)
    return np.where(values == _NOT_RECORDED, np.nan, values).tolist()


def _numbers(file: netcdf_file, name: str, points: slice = slice(None)) -> np.ndarray:
    if len(_shape(file, name)) != 1 or file.variables[name].data.dtype.kind not in "if":
        raise BadData(DAMAGED.finding(value=f"it has no list of numbers called {name}"))
    variable = file.variables[name]
    values = variable.data[points].astype(np.float64)
    values[np.abs(values) > _NEVER_WRITTEN] = np.nan
    return values * (_factor(variable, "scale_factor") or 1) + _factor(variable, "add_offset")


def _factor(variable: Any, name: str) -> float:
    factor = number(str(getattr(variable, name, "")))
    return 0 if math.isnan(factor) else factor


def _shape(file: netcdf_file, name: str) -> tuple[int, ...]:
    return file.variables[name].data.shape if name in file.variables else ()


def _attribute(file: netcdf_file, name: str) -> str:
    stored = getattr(file, name, b"")
    return _text(stored) if isinstance(stored, bytes) else ""


def _text(stored: bytes) -> str:
    return stored.partition(b"\0")[0].decode("latin-1")
