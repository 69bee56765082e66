"""Decodes MS-Numpress (https://github.com/ms-numpress/ms-numpress). Damage raises `ValueError`.

Written with numpy because the C++ bindings abort the process on damaged input.
"""

import math
import struct

import numpy as np

# An integer's first half-byte says how many leading half-bytes are left out: up to 8 zeros, or above 8, ones.
_STORED_NIBBLES = np.array([8, 7, 6, 5, 4, 3, 2, 1, 0, 7, 6, 5, 4, 3, 2, 1], np.uint8)


def decode_linear(data: bytes) -> np.ndarray:
    """Two whole values, then each one's distance from the line through the two before it."""
    if len(data) == 8:
        return np.empty(0)
    scale = _fixed_point(data)
    firsts = np.frombuffer(data[8:16], "<u4").astype(np.int64)
    if len(firsts) < 2:
        return firsts / scale
    residuals = _integers(data[16:]).view(np.int32)
    slopes = np.concatenate([np.diff(firsts), residuals]).cumsum()
    return np.concatenate([firsts[:1], slopes]).cumsum() / scale


def decode_pic(data: bytes) -> np.ndarray:
    return _integers(data).astype(np.float64)


def decode_slof(data: bytes) -> np.ndarray:
    if len(data) == 8:
        return np.empty(0)
    scale = _fixed_point(data)
    return np.expm1(np.frombuffer(data, "<u2", offset=8) / scale)


def _fixed_point(data: bytes) -> float:
    scale = struct.unpack_from(">d", data)[0] if len(data) >= 8 else math.nan
    if not scale > 0:
        raise ValueError("no fixed point")
    return scale


def _integers(data: bytes) -> np.ndarray:
    packed = np.frombuffer(data, np.uint8)
    nibbles = np.column_stack([packed >> 4, packed & 15]).ravel()
    heads = _heads(nibbles)
    # With each byte's halves swapped, an integer's half-bytes read as one little-endian number.
    swapped = np.concatenate([packed >> 4 | packed << 4, np.zeros(8, np.uint8)])
    windows = np.ndarray(len(packed) + 1, "<u8", swapped, strides=(1,))
    bits = windows[(heads + 1) >> 1] >> (4 * ((heads + 1) & 1)).astype(np.uint64)
    mask = (np.uint64(1) << 4 * _STORED_NIBBLES[nibbles[heads]].astype(np.uint64)) - np.uint64(1)
    return np.where(nibbles[heads] > 8, bits | ~mask, bits & mask).astype(np.uint32)


def _heads(nibbles: np.ndarray) -> np.ndarray:
    steps = (_STORED_NIBBLES[nibbles] + 1).tobytes()
    is_head = bytearray(len(steps))
    position, end = 0, len(steps)
    while position < end:
        is_head[position] = 1
        position += steps[position]
    heads = np.flatnonzero(np.frombuffer(is_head, np.uint8))
    if position == end:
        return heads
    if heads[-1] == end - 1 and nibbles[-1] == 0:  # padding to a whole byte
        return heads[:-1]
    raise ValueError("the last number is cut off")
