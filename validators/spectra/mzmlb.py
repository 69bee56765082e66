"""mzMLb (Bhamber et al. 2021, doi:10.1021/acs.jproteome.0c00192): mzML's XML and its arrays, inside HDF5."""

import io
from typing import Any, BinaryIO, cast

import numpy as np

from validators.reading import Reading
from validators.spectra.arrays import BadArray, Encoding
from validators.spectra.hdf5 import Container, Dataset, open_hdf5
from validators.spectra.model import NO_VALUES, Spectrum, Wanted, whole
from validators.spectra.mzml import Document, fetch_from
from validators.spectra.mzml_layout import NUMPRESS, ArrayLayout
from validators.spectra.mzml_records import InlineArrays
from validators.spectra.survey import surveying
from validators.spectra.terms import Values
from validators.spectra.unpacking import unpacked

_DATASET = "MS:1002841"
_OFFSET = "MS:1002842"


def read(reading: Reading) -> None:
    with open_hdf5(reading.seekable()) as container:
        if container.can_be_unpacked(reading):
            container.check_storage()
            with surveying(reading) as survey:
                store = _Hdf5Arrays(container, reading.source.size)
                Document(reading, survey, store, survey.check_for_hole).read(_xml(container))
            container.check_unread()


def fetch(wanted: Wanted) -> Spectrum:
    with unpacked(wanted.source) as path, open_hdf5(path) as container:
        return fetch_from(_xml(container), _Hdf5Arrays(container, wanted.source.size), wanted)


class _Hdf5Arrays(InlineArrays):
    def __init__(self, container: Container, file_bytes: int) -> None:
        super().__init__(file_bytes)
        self._container = container

    def load(self, array: ArrayLayout, encoding: Encoding, values: Values, declared: int) -> np.ndarray:
        name, start = array.value(_DATASET, values), whole(array.value(_OFFSET, values))
        if not name:
            return super().load(array, encoding, values, declared)
        if not declared:
            return NO_VALUES
        is_numpress = encoding.unpack in NUMPRESS
        count = whole(values.get(array.encoded_length, array.encoded_length)) if is_numpress else 0
        count = count if count > 0 else declared
        if name not in self._container or min(start, count) < 0:
            raise BadArray(f"it has no place in a dataset “{name}”")
        stored = self._container[name].read(start, start + count)
        if len(stored) < count or stored.dtype.kind not in ("iuSV" if is_numpress else "iuf"):
            raise BadArray(f"the dataset “{name}” does not hold all of it")
        # HDF5 has undone the compression; a prediction or numpress remains.
        return self.decoder.decode(stored.tobytes(), Encoding(stored.dtype, "", encoding.unpack), declared)


class _DatasetStream(io.RawIOBase):
    def __init__(self, dataset: Dataset) -> None:
        self._dataset = dataset
        self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = offset + (0, self._position, len(self._dataset))[whence]
        return self._position

    def readinto(self, buffer: Any) -> int:
        data = self._dataset.read(self._position, self._position + len(buffer)).tobytes()[: len(buffer)]
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)


def _xml(container: Container) -> BinaryIO:
    return cast(BinaryIO, _DatasetStream(container["mzML"]))
