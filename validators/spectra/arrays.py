"""Turns stored bytes into arrays of numbers, within the limits on size."""

import struct
import zlib
from collections.abc import Callable
from dataclasses import dataclass

import deflate
import numpy as np
import pybase64
import zstandard

from validators.findings import BadData, Findings, Rule, Severity
from validators.limits import limits
from validators.source import BUFFER_BYTES, EXPANDS_TOO_FAR
from validators.spectra import numpress

ZLIB = "zlib"
ZSTD = "zstd"
_DEFLATE_MAX_RATIO = 1_032

UNDECODABLE = Rule(
    "spectra.undecodable-array",
    Severity.ERROR,
    "The {array} of “{value}” cannot be decoded: {reason}.",
    "The file is damaged. Copy it again, or convert it again from the instrument's own file.",
)
ARRAY_TOO_LARGE = Rule(
    "limit.array-size",
    Severity.ERROR,
    "One array of numbers is larger than {limit:,} bytes, which is the limit.",
    "No instrument records so much in one spectrum. Convert the file again.",
)


class BadArray(Exception):
    """The message completes “cannot be decoded: …”. Reading goes on with the next spectrum."""

    def report(self, findings: Findings, record_id: str, array: str) -> None:
        findings.add(UNDECODABLE, {"spectrum": record_id}, value=record_id, array=array, reason=str(self))


Unpacker = Callable[[bytes, np.dtype], np.ndarray]


@dataclass(frozen=True, slots=True)
class Encoding:
    dtype: np.dtype
    compression: str = ""
    unpack: Unpacker = np.frombuffer


class Decoder:
    """Keeps count of what one file has expanded to."""

    def __init__(self, file_bytes: int) -> None:
        self._array_limit = limits().max_array_bytes
        self._file_limit = self._left = limits().max_unpacked_bytes(file_bytes)

    def decode(self, stored: bytes, encoding: Encoding, declared: int) -> np.ndarray:
        """`declared` is the number of values to expect. It only makes inflating quicker."""
        if stored and encoding.compression == ZLIB:
            stored = self._inflate(stored, declared * encoding.dtype.itemsize)
        elif stored and encoding.compression == ZSTD:
            stored = self._unzstd(stored)
        self.spend(len(stored))
        try:
            return encoding.unpack(stored, encoding.dtype) if stored else np.empty(0)
        except (ValueError, IndexError, struct.error) as error:
            raise BadArray(f"its {len(stored):,} bytes are not whole numbers of the stated kind") from error

    def spend(self, size: int) -> None:
        self.check_size(size)
        self._left -= size
        if self._left < 0:
            raise BadData(EXPANDS_TOO_FAR.finding(limit=self._file_limit))

    def check_size(self, size: int) -> None:
        if size > self._array_limit:
            raise BadData(ARRAY_TOO_LARGE.finding(limit=self._array_limit))

    def _inflate(self, stored: bytes, expected: int) -> bytes:
        if 0 < expected <= min(self._array_limit, len(stored) * _DEFLATE_MAX_RATIO):
            try:
                return bytes(deflate.zlib_decompress(stored, expected))
            except deflate.DeflateError:
                pass  # longer than declared, or damaged: zlib tells which
        inflater, plain = zlib.decompressobj(), bytearray()
        try:
            while piece := inflater.decompress(stored, 16 * BUFFER_BYTES):
                self.check_size(len(plain) + len(piece))
                plain += piece
                stored = inflater.unconsumed_tail
        except zlib.error as error:
            raise BadArray("its zlib compression is damaged") from error
        if not inflater.eof:
            raise BadArray("its zlib compression is cut off")
        return bytes(plain)

    def _unzstd(self, stored: bytes) -> bytes:
        unpacker, plain = zstandard.ZstdDecompressor().decompressobj(), bytearray()
        try:
            # It has no cap on output, but a kilobyte can expand to 32 MB at most.
            for start in range(0, len(stored), 1024):
                plain += unpacker.decompress(stored[start : start + 1024])
                self.check_size(len(plain))
        except zstandard.ZstdError as error:
            raise BadArray("its zstd compression is damaged") from error
        if not unpacker.eof:
            raise BadArray("its zstd compression is cut off")
        return bytes(plain)


def max_base64_bytes() -> int:
    return limits().max_array_bytes * 4 // 3


def float_type(bits: str, byte_order: str) -> np.dtype:
    if bits not in ("32", "64"):
        raise BadArray(f"its precision is “{bits}”, not 32 or 64")
    return np.dtype(f"{byte_order}f{int(bits) // 8}")


def from_base64(text: str) -> bytes:
    try:
        return pybase64.b64decode(text, None, True)
    except ValueError:
        bare = "".join(text.split())  # some writers wrap lines, and some leave out the padding
    try:
        return pybase64.b64decode(bare + "=" * (-len(bare) % 4), None, True)
    except ValueError as error:
        raise BadArray("its base64 text is damaged") from error


def numpress_linear(data: bytes, dtype: np.dtype) -> np.ndarray:
    return numpress.decode_linear(data)


def numpress_pic(data: bytes, dtype: np.dtype) -> np.ndarray:
    return numpress.decode_pic(data)


def numpress_slof(data: bytes, dtype: np.dtype) -> np.ndarray:
    return numpress.decode_slof(data)


def unshuffle(data: bytes, dtype: np.dtype) -> np.ndarray:
    """Stored are all first bytes, then all second bytes, and so on."""
    return np.frombuffer(np.frombuffer(data, np.uint8).reshape(dtype.itemsize, -1).T.tobytes(), dtype)


def look_up(data: bytes, dtype: np.dtype) -> np.ndarray:
    """Stored are the indexes' start, the count of distinct values, those values, and the indexes."""
    start, distinct = struct.unpack_from("<QQ", data)
    width = next(width for width in (1, 2, 4, 8) if distinct <= 256**width)
    return unshuffle(data[16:start], dtype)[unshuffle(data[start:], np.dtype(f"<u{width}"))]


def undo_delta(data: bytes, dtype: np.dtype) -> np.ndarray:
    """From the third on, a value is stored as the first plus its step from the one before (mzMLb)."""
    values = np.frombuffer(data, dtype).astype(np.float64)
    values[2:] -= values[0]
    values[1:] = values[1:].cumsum()
    return values


def undo_linear(data: bytes, dtype: np.dtype) -> np.ndarray:
    """From the third on, a value is stored as the second plus its change of step (mzMLb)."""
    values = np.frombuffer(data, dtype).astype(np.float64)
    if len(values) > 2:
        values[2:] -= values[1]
        values[1] -= values[0]
        values[1:] = values[1:].cumsum()
        values = values.cumsum()
    return values
