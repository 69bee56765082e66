"""ANDI-MS (ASTM E2077), the netCDF export of GC-MS systems: all scans' points in two long variables."""

import re
import sys

import numpy as np

from validators.binary import Binary, open_binary
from validators.findings import Rule, Severity
from validators.formats import Depth, Kind
from validators.reading import Reading
from validators.spectra.model import Spectrum, Traits, Wanted, base_name, peak_mode_in, polarity_in
from validators.spectra.netcdf import NetCdf, Variable, as_text
from validators.spectra.survey import ZERO_FILLED, Survey, check_length, surveying
from validators.spectra.terms import state_instrument_named
from validators.spectra.unpacking import unpacked

_POINTS = ("mass_values", "intensity_values")
_NOT_RECORDED = (-9999, -1)
_NEVER_WRITTEN = 9.9e36  # netCDF fills floats with 9.97e36
_TIME_STAMP = re.compile(r"(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(?:([+-]\d\d)(\d\d))?")

NO_MASS_SPECTRA = Rule(
    "andi.no-mass-spectra",
    Severity.WARNING,
    "This netCDF file holds no mass spectra, so it is kept as an attachment.",
    "It may be the trace of another detector. For the spectra, export as “ANDI-MS” or “AIA MS”.",
)


def read(reading: Reading) -> None:
    with open_binary(reading) as file:
        cdf = NetCdf(file)
        is_ms = cdf.attributes.text("ms_template_revision") or {"scan_index", *_POINTS} & cdf.variables.keys()
        if cdf.variables and not is_ms:
            reading.kind, reading.depth = Kind.OTHER, Depth.STRUCTURE
            reading.findings.add(NO_MASS_SPECTRA)
            return
        with surveying(reading) as survey:
            _read_header(cdf, survey)
            _read_scans(cdf, survey)


def fetch(wanted: Wanted) -> Spectrum:
    with unpacked(wanted.source) as path, path.open("rb") as file:
        cdf = NetCdf(Binary(file.fileno(), ""))
        mzs, intensities = (
            _numbers(cdf, name, wanted.offset, wanted.offset + wanted.peaks) for name in _POINTS
        )
        return Spectrum("", mzs, intensities)


def _read_header(cdf: NetCdf, survey: Survey) -> None:
    def stored(name: str) -> str:
        return as_text(cdf.read(cdf.variables[name], 0, 1)) if name in cdf.variables else ""

    state_instrument_named(survey, stored("instrument_model"), stored("instrument_mfr"))
    survey.state(
        source=cdf.attributes.text("test_ionization_mode"),
        source_files=[base_name(cdf.attributes.text("source_file_reference"))],
    )
    if stamp := _TIME_STAMP.match(cdf.attributes.text("experiment_date_time_stamp")):
        zone = f"{stamp[7]}:{stamp[8]}" if stamp[7] else ""
        survey.state(acquired_at=stamp.expand(r"\1-\2-\3T\4:\5:\6") + zone)


def _read_scans(cdf: NetCdf, survey: Survey) -> None:
    edges = _edges(cdf)
    names = ("point_count", "scan_acquisition_time", "total_intensity", "mass_range_min", "mass_range_max")
    columns = [_per_scan(cdf, name, len(edges) - 1).tolist() for name in names]
    # Zeros at the file's end may fall on these rather than on the points.
    ends_in_zeros = any(column[-1:] == [0] and np.nanmax(column) > 0 for column in columns[1:3])
    traits = Traits(
        polarity_in(cdf.attributes.text("test_ionization_polarity")),
        peak_mode_in(cdf.attributes.text("experiment_type")),
    )
    for number, (count, seconds, total, low, high) in enumerate(zip(*columns, strict=True), start=1):
        start, stop = edges[number - 1], edges[number]
        mzs, intensities = (_numbers(cdf, name, start, stop) for name in _POINTS)
        spectrum = Spectrum(
            f"scan={number}", mzs, intensities, start, number, 1, seconds=seconds, traits=traits
        )
        if 0 < low < high:
            spectrum.window_low, spectrum.window_high = low, high
        if count >= 0:
            check_length(survey.findings, spectrum.id, int(count), stop - start)
        lost = (ends_in_zeros and stop == edges[-1]) if np.count_nonzero(intensities) else total > 0
        if stop > start and (lost or count == 0):
            survey.findings.add(ZERO_FILLED, {"spectrum": spectrum.id}, value=spectrum.id)
        else:
            survey.check_for_hole(spectrum)
        survey.add(spectrum)


def _edges(cdf: NetCdf) -> list[int]:
    """Where each scan's points start, and where the last one's stop."""
    starts = _numbers(cdf, "scan_index")
    masses, intensities = (_variable(cdf, name).rows for name in _POINTS)
    if masses != intensities:
        raise cdf.file.damaged("its masses and intensities do not pair up")
    edges = np.append(starts, masses)
    counts = _per_scan(cdf, "point_count", len(starts))
    if len(starts) and counts[-1] > 0:  # room for more points may have been set aside
        edges[-1] = min(masses, starts[-1] + counts[-1])
    # Some writers, such as the QSTAR's, give an empty scan no start. It lies where the next one does.
    for empty in np.flatnonzero((starts < 0) & ~(counts > 0))[::-1]:
        edges[empty] = edges[empty + 1]
    if not (np.diff(edges, prepend=0) >= 0).all():
        raise cdf.file.damaged("its scans are out of order, or start beyond its last point")
    return edges.astype(np.int64).tolist()


def _per_scan(cdf: NetCdf, name: str, scans: int) -> np.ndarray:
    if name not in cdf.variables or cdf.variables[name].shape != (scans,):
        return np.full(scans, np.nan)
    values = _numbers(cdf, name)
    return np.where(np.isin(values, _NOT_RECORDED), np.nan, values)


def _variable(cdf: NetCdf, name: str) -> Variable:
    variable = cdf.variables.get(name)
    if variable is None or len(variable.shape) != 1 or variable.dtype.kind == "S":
        raise cdf.file.damaged(f"it has no list of numbers called {name}")
    return variable


def _numbers(cdf: NetCdf, name: str, start: int = 0, stop: int = sys.maxsize) -> np.ndarray:
    variable = _variable(cdf, name)
    values = cdf.read(variable, start, stop).astype(np.float64)
    values *= variable.attributes.number("scale_factor") or 1
    values += variable.attributes.number("add_offset")
    values[np.abs(values) > _NEVER_WRITTEN] = np.nan
    return values
