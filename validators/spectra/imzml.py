"""imzML (https://www.ms-imaging.org/imzml/): mzML whose arrays lie in an .ibd file beside it."""

import hashlib
import json
import re
import uuid
from bisect import bisect_right
from collections.abc import Callable, Mapping
from typing import BinaryIO

import numpy as np

from validators.findings import BadData, Findings, Rule, Severity
from validators.reading import Reading
from validators.source import BUFFER_BYTES, Source
from validators.spectra.arrays import BadArray, Decoder, Encoding
from validators.spectra.model import NO_VALUES, Spectrum, Wanted, number, whole
from validators.spectra.mzml import Document, fetch_from
from validators.spectra.mzml_layout import ArrayLayout
from validators.spectra.survey import surveying
from validators.spectra.terms import Term, Values, by_accession
from validators.spectra.unpacking import open_seekable

IBD = ".ibd"
_UUID = "IMS:1000080"
_OFFSET = "IMS:1000102"
_ENCODED_LENGTH = "IMS:1000104"
_CHECKSUM_TERMS = ("IMS:1000090", "IMS:1000091", "IMS:1000092")
_CHECKSUMS_BY_DIGITS = {32: "MD5", 40: "SHA-1", 64: "SHA-256"}
_UUID_BYTES = 16
WRAP_BYTES = 1 << 32
WRAPS_SIDECAR = "ibd-wraps.json"

MISSING_IBD = Rule(
    "imzml.missing-ibd",
    Severity.ERROR,
    "The .ibd file, which holds this image's spectra, is missing.",
    "Add the .ibd file of the same name, in the same folder.",
)
IBD_CUT_OFF = Rule(
    "imzml.ibd-cut-off",
    Severity.ERROR,
    "The .ibd file is cut off: it has {size:,} bytes, but a spectrum reaches to byte {needed:,}.",
    "Copy the .ibd file again, and check that it belongs to this imzML file.",
)
WRONG_IBD = Rule(
    "imzml.wrong-ibd",
    Severity.ERROR,
    "The .ibd file belongs to another image: its UUID is {found}, not {value}.",
    "Upload the .ibd file that was exported together with this imzML file.",
)
DAMAGED_IBD = Rule(
    "imzml.ibd-checksum",
    Severity.ERROR,
    "The .ibd file has changed since it was written: its {name} checksum is not {value}.",
    "Copy the .ibd file again, or export both files again.",
)
STALE_LABEL = Rule(
    "imzml.stale-label",
    Severity.WARNING,
    "The {name} given for the .ibd file is wrong, but its {right} checksum shows that the file is intact.",
    "The exporting program left an old value in place. Strict programs may refuse the pair.",
)
WRAPPED_OFFSETS = Rule(
    "imzml.wrapped-offsets",
    Severity.WARNING,
    "The positions in the .ibd file turn negative at 2 GiB, because the exporter counted in 32 bits.",
    "The spectra are readable, but some programs will fail on them. A newer exporter writes them correctly.",
)
UNLABELLED = Rule(
    "imzml.unlabelled",
    Severity.WARNING,
    "The imzML file gives no usable {name} for its .ibd file, so the pair cannot be fully checked.",
    "A newer version of the exporting program may write one.",
)


def read(reading: Reading) -> None:
    source = reading.source
    if IBD not in source.parts:
        raise BadData(MISSING_IBD.finding({"part": IBD}))
    with source.open() as stream, reading.seekable(IBD).open("rb") as ibd, surveying(reading) as survey:
        wraps = _Wraps(lambda: survey.spectra)
        arrays = _IbdArrays(ibd, source.size, wraps.undo)
        document = Document(reading, survey, arrays, survey.check_for_hole)
        document.read(stream)
        if wraps.positions:
            reading.findings.add(WRAPPED_OFFSETS)
            (reading.sidecars / WRAPS_SIDECAR).write_text(json.dumps(wraps.positions))
        _check_pairing(source, by_accession(document.file_terms), reading.findings)


def fetch(wanted: Wanted) -> Spectrum:
    path = wanted.sidecars.get(WRAPS_SIDECAR)
    wraps = json.loads(path.read_text()) if path else {}

    def true_offset(array_name: str, stated: int) -> int:
        return stated + WRAP_BYTES * bisect_right(wraps.get(array_name, ()), wanted.position)

    with wanted.source.open() as stream, open_seekable(wanted.source, IBD) as ibd:
        return fetch_from(stream, _IbdArrays(ibd, wanted.source.size, true_offset), wanted)


class _Wraps:
    """Some writers keep offsets in signed 32 bits, so they drop by 4 GiB whenever they overflow."""

    def __init__(self, position: Callable[[], int]) -> None:
        self.positions: dict[str, list[int]] = {}  # by array: the spectra at which its offsets dropped
        self._position = position
        self._last: dict[str, int] = {}

    def undo(self, array_name: str, stated: int) -> int:
        if stated < 0 and self._last.get(array_name, stated) - stated > WRAP_BYTES // 2:
            self.positions.setdefault(array_name, []).append(self._position())
        self._last[array_name] = stated
        return stated + WRAP_BYTES * len(self.positions.get(array_name, ()))


class _IbdArrays:
    def __init__(self, ibd: BinaryIO, file_bytes: int, true_offset: Callable[[str, int], int]) -> None:
        self._ibd = ibd
        self._true_offset = true_offset
        self._size = ibd.seek(0, 2)
        self._decoder = Decoder(file_bytes)

    def load(self, array: ArrayLayout, encoding: Encoding, values: Values, declared: int) -> np.ndarray:
        size = whole(array.value(_ENCODED_LENGTH, values))
        # Writers get the encoded length wrong more often than the count, which is what readers go by.
        if not encoding.compression and encoding.unpack is np.frombuffer and declared >= 0:
            size = declared * encoding.dtype.itemsize
        if not size:
            return NO_VALUES
        stated = number(array.value(_OFFSET, values))  # R writes round numbers as 1e+05
        offset = self._true_offset(array.name, int(stated)) if stated.is_integer() else 0
        if size < 0 or offset < _UUID_BYTES:
            raise BadArray("its place in the .ibd file is missing or impossible")
        if offset + size > self._size:
            raise BadData(IBD_CUT_OFF.finding({"part": IBD}, size=self._size, needed=offset + size))
        self._decoder.check_size(size)
        self._ibd.seek(offset)
        return self._decoder.decode(self._ibd.read(size), encoding, declared)


def _check_pairing(source: Source, terms: Mapping[str, Term], findings: Findings) -> None:
    checksums = (_hex_digits(terms.get(key)) for key in _CHECKSUM_TERMS)
    stated = {
        _CHECKSUMS_BY_DIGITS[len(text)]: text for text in checksums if len(text) in _CHECKSUMS_BY_DIGITS
    }
    start, actual = _digests(source, list(stated))
    wrong = [name for name in stated if stated[name] != actual[name]]
    right = [name for name in stated if name not in wrong]
    digits = _hex_digits(terms.get(_UUID))
    label = uuid.UUID(digits) if len(digits) == 2 * _UUID_BYTES else None
    for name, given in (("UUID", label), ("checksum", stated)):
        if not given:
            findings.add(UNLABELLED, group=name, name=name)
    if label and start not in (label.bytes, label.bytes_le):  # Windows programs write the second
        wrong.insert(0, "UUID")
    if wrong and right:
        findings.add(STALE_LABEL, {"part": IBD}, name=" and ".join(wrong), right=right[0])
    elif "UUID" in wrong:
        findings.add(WRONG_IBD, {"part": IBD}, value=label, found=uuid.UUID(bytes=start))
    elif wrong:
        findings.add(DAMAGED_IBD, {"part": IBD}, value=stated[wrong[0]], name=wrong[0])


def _digests(source: Source, names: list[str]) -> tuple[bytes, dict[str, str]]:
    """The .ibd's first 16 bytes, and its checksums."""
    hashes = {name: hashlib.new(name.replace("-", "").lower(), usedforsecurity=False) for name in names}
    with source.open(IBD) as ibd:
        start = data = ibd.read(_UUID_BYTES)
        while data:
            for digest in hashes.values():
                digest.update(data)
            data = ibd.read(BUFFER_BYTES)
    return start.ljust(_UUID_BYTES, b"\0"), {name: digest.hexdigest() for name, digest in hashes.items()}


def _hex_digits(term: Term | None) -> str:
    """Nothing for a placeholder, which says nothing of the file."""
    digits = re.sub(r"urn:|uuid:|[\s{}:-]", "", term.value.lower()) if term else ""
    return digits if re.fullmatch("[0-9a-f]+", digits) and digits.strip("0") else ""
