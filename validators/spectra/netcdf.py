"""Classic netCDF: https://docs.unidata.ucar.edu/netcdf-c/current/file_format_specifications.html

Our own reader, because importing scipy's takes longer than checking a whole run, and it cannot name a cut.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from validators.binary import Binary
from validators.findings import BadData
from validators.limits import limits
from validators.spectra.arrays import ARRAY_TOO_LARGE

_DIMENSIONS, _VARIABLES, _ATTRIBUTES = 10, 11, 12
_TYPES = dict(enumerate(map(np.dtype, ("i1", "S1", ">i2", ">i4", ">f4", ">f8")), start=1))
_STILL_STREAMING = 2**32 - 1
_MAX_HEADER_BYTES = 1 << 20

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Attributes:
    values: dict[str, np.ndarray]

    def text(self, name: str) -> str:
        stored = self.values.get(name)
        return as_text(stored) if stored is not None and stored.dtype.kind == "S" else ""

    def number(self, name: str) -> float:
        """0 where it is not given."""
        stored = self.values.get(name)
        return float(stored[0]) if stored is not None and len(stored) and stored.dtype.kind != "S" else 0


@dataclass(slots=True)
class Variable:
    """A list of rows. Those of the variables that grow with the file are interleaved as records."""

    attributes: Attributes
    dtype: np.dtype
    shape: tuple[int, ...]
    begin: int
    stride: int = 0

    @property
    def rows(self) -> int:
        return self.shape[0] if self.shape else 1

    @property
    def row_bytes(self) -> int:
        return math.prod(self.shape[1:]) * self.dtype.itemsize


class NetCdf:
    def __init__(self, file: Binary) -> None:
        """Raises `BadData` if the file is shorter than its header says."""
        self.file = file
        header = _Header(file)
        records = header.whole()
        lengths = [length for _, length in header.named(_DIMENSIONS, header.whole)]
        self.attributes = header.attributes()
        self.variables = dict(header.named(_VARIABLES, lambda: header.variable(lengths)))
        self._lay_out(records)
        for name, variable in self.variables.items():
            if variable.rows:
                file.require(variable.begin + _span(variable, variable.rows), f"its {name}")

    def read(self, variable: Variable, start: int, stop: int) -> np.ndarray:
        """The rows' values, one after the other."""
        rows = min(stop, variable.rows) - start
        if rows <= 0:
            return np.empty(0, variable.dtype)
        if _span(variable, rows) > limits().max_array_bytes:
            raise BadData(ARRAY_TOO_LARGE.finding(limit=limits().max_array_bytes))
        data = self.file.read(variable.begin + start * variable.stride, _span(variable, rows), "its data")
        width = variable.dtype.itemsize
        shape, strides = (rows, variable.row_bytes // width), (variable.stride, width)
        return np.ndarray(shape, variable.dtype, data, strides=strides).ravel()

    def _lay_out(self, records: int) -> None:
        growing = [variable for variable in self.variables.values() if variable.shape[:1] == (0,)]
        for variable in self.variables.values():
            variable.stride = variable.row_bytes
        sizes = [variable.row_bytes for variable in growing]
        record_bytes = sizes[0] if len(sizes) == 1 else sum(map(_padded, sizes))
        if records == _STILL_STREAMING and record_bytes:
            records = max(math.ceil((self.file.size - growing[0].begin) / record_bytes), 0)
        for variable in growing:
            variable.shape, variable.stride = (records, *variable.shape[1:]), record_bytes


class _Header:
    def __init__(self, file: Binary) -> None:
        self._file = file
        self._position = 0
        self._address_bytes = 8 if self._take(4).endswith(b"\x02") else 4

    def whole(self) -> int:
        return int.from_bytes(self._take(4))

    def named(self, tag: int, read_item: Callable[[], T]) -> list[tuple[str, T]]:
        found, count = self.whole(), self.whole()
        if found != tag and (found or count):
            raise self._damaged()
        return [(self._take(self.whole()).decode("latin-1"), read_item()) for _ in range(count)]

    def attributes(self) -> Attributes:
        return Attributes(dict(self.named(_ATTRIBUTES, self._values)))

    def variable(self, lengths: list[int]) -> Variable:
        dimensions = [self.whole() for _ in range(self.whole())]
        if len(dimensions) > 32 or any(dimension >= len(lengths) for dimension in dimensions):
            raise self._damaged()
        attributes, dtype = self.attributes(), self._dtype()
        self.whole()  # its size, which overflows in large files
        shape = tuple(lengths[dimension] for dimension in dimensions)
        return Variable(attributes, dtype, shape, int.from_bytes(self._take(self._address_bytes)))

    def _values(self) -> np.ndarray:
        dtype = self._dtype()
        return np.frombuffer(self._take(self.whole() * dtype.itemsize), dtype)

    def _dtype(self) -> np.dtype:
        if (code := self.whole()) not in _TYPES:
            raise self._damaged()
        return _TYPES[code]

    def _take(self, length: int) -> bytes:
        if self._position + length > _MAX_HEADER_BYTES:
            raise self._damaged()
        data = self._file.read(self._position, length, "its header")
        self._position += _padded(length)
        return data

    def _damaged(self) -> BadData:
        return self._file.damaged("its netCDF header cannot be read", self._position)


def as_text(characters: np.ndarray) -> str:
    return characters.tobytes().partition(b"\0")[0].decode("latin-1")


def _span(variable: Variable, rows: int) -> int:
    return (rows - 1) * variable.stride + variable.row_bytes


def _padded(length: int) -> int:
    return length + -length % 4
