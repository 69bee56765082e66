"""A made-up GC-MS run, written as ANDI-MS."""

import struct
from collections.abc import Mapping, Sequence
from itertools import accumulate
from pathlib import Path

import numpy as np

from validators.synthetic.spectra import Scan

MASSES = np.arange(60.0, 361.0)
# The tags and type codes of netCDF's classic format.
_DIMENSIONS, _VARIABLES, _ATTRIBUTES, _CHARACTER = 10, 11, 12, 2
_TYPES = {">i4": 4, ">f4": 5, ">f8": 6}


def gc_run(
    peaks: Sequence[tuple[float, float]], *, minutes: tuple[float, float] = (5, 25), seed: int = 1
) -> list[Scan]:
    """Unit-mass scans in which each of `peaks`, a time in minutes and its strongest ion, elutes."""
    rng = np.random.default_rng(seed)
    times = np.linspace(*minutes, 300)
    signal = rng.uniform(20, 120, (len(times), len(MASSES)))
    for time, ion in peaks:
        fragments = rng.random(len(MASSES)) ** 30 / 2 + (round(ion) == MASSES)
        signal += np.outer(np.exp(-0.5 * ((times - time) / 0.08) ** 2), fragments) * rng.lognormal(11, 0.7)
    return [
        Scan(number, 1, round(time * 60, 3), MASSES, row.round().astype(np.float32))
        for number, (time, row) in enumerate(zip(times, signal, strict=True), start=1)
    ]


def write_andi(path: Path, scans: Sequence[Scan]) -> Path:
    counts = [len(scan.mzs) for scan in scans]
    attributes = {
        "ms_template_revision": "1.0.1",
        "experiment_type": "Centroided Mass Spectrum",
        "test_ionization_mode": "Electron Impact",
        "test_ionization_polarity": "Positive Polarity",
    }
    by_scan = {
        "scan_index": np.cumsum([0, *counts[:-1]]).astype(">i4"),
        "point_count": np.array(counts, ">i4"),
        "scan_acquisition_time": np.array([scan.seconds for scan in scans], ">f8"),
        "total_intensity": np.array([scan.intensities.sum() for scan in scans], ">f8"),
    }
    by_point = {
        "mass_values": np.concatenate([scan.mzs for scan in scans]).astype(">f4"),
        "intensity_values": np.concatenate([scan.intensities for scan in scans]).astype(">f4"),
    }
    path.write_bytes(_netcdf(attributes, {"scan_number": by_scan, "point_number": by_point}))
    return path


def _netcdf(attributes: Mapping[str, str], by_dimension: Mapping[str, Mapping[str, np.ndarray]]) -> bytes:
    lengths = {name: len(next(iter(group.values()))) for name, group in by_dimension.items()}
    variables = [(n, *named) for n, group in enumerate(by_dimension.values()) for named in group.items()]
    dimensions = [_text(name) + _numbers(length) for name, length in lengths.items()]
    texts = [_text(name) + _numbers(_CHARACTER) + _text(text) for name, text in attributes.items()]

    def header(data_start: int) -> bytes:
        starts = accumulate((values.nbytes for *_, values in variables), initial=data_start)
        entries = [
            _text(name) + _numbers(1, dimension, 0, 0, _TYPES[values.dtype.str], values.nbytes, start)
            for (dimension, name, values), start in zip(variables, starts, strict=False)
        ]
        lists = _list(_DIMENSIONS, dimensions) + _list(_ATTRIBUTES, texts) + _list(_VARIABLES, entries)
        return b"CDF\x01" + _numbers(0) + lists

    return header(len(header(0))) + b"".join(values.tobytes() for *_, values in variables)


def _list(tag: int, entries: Sequence[bytes]) -> bytes:
    return _numbers(tag, len(entries)) + b"".join(entries)


def _text(text: str) -> bytes:
    return _numbers(len(text)) + text.encode("ascii") + bytes(-len(text) % 4)


def _numbers(*numbers: int) -> bytes:
    return struct.pack(f">{len(numbers)}i", *numbers)
