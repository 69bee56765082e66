"""Opens HDF5 from outside: the file must be whole, within the limits, and keep all its data to itself."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from validators.findings import BadData, Rule, Severity
from validators.formats import Depth
from validators.limits import limits
from validators.reading import Reading
from validators.source import EXPANDS_TOO_FAR
from validators.spectra.arrays import ARRAY_TOO_LARGE

_CACHE_BYTES = 32 << 20  # for each dataset: several chunks, so that none is unpacked twice
_SLAB_BYTES = 4 << 20
_PLUG_INS = range(256, 32_768)  # the ids that are set aside for registered filters

CUT_OFF = Rule(
    "hdf5.cut-off",
    Severity.ERROR,
    "The file is cut off: it is shorter than its HDF5 header says.",
    "The export or a copy was interrupted. Compare its size with the original's, or export it again.",
)
DAMAGED = Rule(
    "hdf5.damaged",
    Severity.ERROR,
    "The HDF5 data is damaged: {value}.",
    "Copy the original again, or convert it again from the instrument's own file.",
)
POINTS_OUTSIDE = Rule(
    "hdf5.points-outside",
    Severity.ERROR,
    "“{value}” is a link, or is stored in another file. IonDock does not follow these.",
    "Export the data as one self-contained file.",
)
UNKNOWN_FILTER = Rule(
    "hdf5.unknown-filter",
    Severity.WARNING,
    "The data is compressed with the HDF5 plug-in “{value}”, so its spectra are unchecked.",
    "Many programs lack that plug-in too. Converting with zlib compression makes the data usable by all.",
)


@contextmanager
def _damage_reported() -> Iterator[None]:
    """h5py turns the library's complaints about a file into many kinds of exception."""
    try:
        yield
    except (OSError, KeyError, ValueError, TypeError, RuntimeError, OverflowError) as error:
        if isinstance(error, FileNotFoundError | PermissionError):
            raise
        rule = CUT_OFF if "truncated file" in str(error) else DAMAGED
        raise BadData(rule.finding(value=error)) from error


class Dataset:
    """A list of values that is read a slab at a time, since h5py is slow to hand out small slices."""

    def __init__(self, dataset: h5py.Dataset) -> None:
        self.dtype: np.dtype = dataset.dtype
        self._dataset = dataset
        self._length: int = len(dataset)
        self._slab_length = max(_SLAB_BYTES // self.dtype.itemsize, 1)
        self._start, self._slab = 0, np.empty(0, self.dtype)

    def __len__(self) -> int:
        return self._length

    def read(self, start: int, stop: int) -> np.ndarray:
        """Shorter than asked for where the dataset ends."""
        start, stop = min(start, self._length), min(stop, self._length)
        if (stop - start) * self.dtype.itemsize > limits().max_array_bytes:
            raise BadData(ARRAY_TOO_LARGE.finding(limit=limits().max_array_bytes))
        if start < self._start or stop > self._start + len(self._slab):
            with _damage_reported():
                self._start, self._slab = start, self._dataset[start : max(stop, start + self._slab_length)]
        return self._slab[start - self._start : stop - self._start]

    def read_rest(self) -> None:
        """Unpacks what lies beyond the last slab, unless it holds pointers: h5py stumbles on some."""
        if not self.dtype.hasobject:
            for start in range(self._start + len(self._slab), self._length, self._slab_length):
                self.read(start, start + self._slab_length)

    def require(self, fields: list[Any]) -> None:
        with _damage_reported():
            _check_members(np.dtype(fields), self.dtype)

    def rows(self, fields: list[Any]) -> list[Any]:
        """Only the given members of a compound type, nested as numpy spells it, as tuples."""
        self.require(fields)
        with _damage_reported():
            return self._dataset.astype(np.dtype(fields))[:].tolist()


class Container:
    def __init__(self, file: h5py.File, file_bytes: int) -> None:
        with _damage_reported():
            self._members = {name: _member(file, name) for name in file}
            self._datasets = {
                name: Dataset(member)
                for name, member in self._members.items()
                if isinstance(member, h5py.Dataset) and member.ndim == 1
            }
        limit = limits().max_unpacked_bytes(file_bytes)
        if sum(len(dataset) * dataset.dtype.itemsize for dataset in self._datasets.values()) > limit:
            raise BadData(EXPANDS_TOO_FAR.finding(limit=limit))

    def __contains__(self, name: str) -> bool:
        return name in self._datasets

    def __getitem__(self, name: str) -> Dataset:
        if name not in self._datasets:
            raise BadData(DAMAGED.finding(value=f"the dataset “{name}” is missing"))
        return self._datasets[name]

    def numbers(self, name: str) -> Dataset:
        if self[name].dtype.kind not in "iuf":
            raise BadData(DAMAGED.finding(value=f"the dataset “{name}” does not hold numbers"))
        return self[name]

    def can_be_unpacked(self, reading: Reading) -> bool:
        """If not, says so in the reading."""
        for name in self._datasets:
            with _damage_reported():
                pipeline = self._members[name].id.get_create_plist()
                filters = [pipeline.get_filter(position) for position in range(pipeline.get_nfilters())]
            for code, _, _, label in filters:
                if code in _PLUG_INS and not h5py.h5z.filter_avail(code):
                    reading.findings.add(UNKNOWN_FILTER, value=label or code)
                    reading.depth = Depth.SIGNATURE
                    return False
        return True

    def check_unread(self) -> None:
        for dataset in self._datasets.values():
            dataset.read_rest()

    def check_storage(self) -> None:
        """Refuses chunks that were never written, which the library would hand out as zeros."""
        for name, dataset in self._datasets.items():
            with _damage_reported():
                member = self._members[name]
                if member.chunks:
                    whole = member.id.get_num_chunks() * member.chunks[0] >= len(dataset)
                else:
                    whole = member.id.get_storage_size() > 0 or not len(dataset)
            if not whole:
                raise BadData(DAMAGED.finding(value=f"part of the dataset “{name}” is missing"))


@contextmanager
def open_hdf5(path: Path) -> Iterator[Container]:
    with _damage_reported():
        file = h5py.File(path, "r", locking=False, rdcc_nbytes=_CACHE_BYTES)
    with file:
        yield Container(file, path.stat().st_size)


def _member(file: h5py.File, name: str) -> Any:
    if not isinstance(file.get(name, getlink=True), h5py.HardLink):
        raise BadData(POINTS_OUTSIDE.finding(value=name))
    member = file[name]
    if isinstance(member, h5py.Dataset) and (member.is_virtual or member.external):
        raise BadData(POINTS_OUTSIDE.finding(value=name))
    return member


def _check_members(wanted: np.dtype, stored: np.dtype) -> None:
    """Raises `KeyError` for a member that is missing or of another kind, which the library would let pass."""
    for name in wanted.names or ():
        if wanted[name].kind != stored[name].kind:
            raise KeyError(name)
        _check_members(wanted[name], stored[name])
