"""Sciex: the .wiff lists each sample's scans, and the .wiff.scan beside it holds them."""

import re
import struct

import numpy as np

from validators.binary import Binary, is_zeros, open_binary
from validators.compound import Compound, open_compound
from validators.findings import BadData, Rule, Severity
from validators.instruments.outside_reader import add_outside_facts
from validators.instruments.parts import NO_SPECTRA, note_unknown_layout
from validators.instruments.scans import Scans, describe, record_type, require_no_hole
from validators.reading import Reading

SCAN_PART = ".wiff.scan"
SCAN_MAGIC = b"\x82\x05\x00\x00"
SAMPLE_MARK = b"\x11" * 4
SAMPLE_HEADER_BYTES = 24
STREAM_HEADER_BYTES = 32
LOST_SECTOR = bytes(512)
INDEX_ENTRY = record_type(
    {"offset": ("<u4", 0), "size": ("<u4", 4), "milliseconds": ("<f8", 8), "total": ("<f8", 18)}, 54
)

NO_SCAN_FILE = Rule(
    "sciex.no-scan-file",
    Severity.ERROR,
    "The .wiff.scan file is missing. It holds the spectra, which the {value} file only lists.",
    "Add the .wiff.scan file of the same name, in the same folder.",
)
OTHER_SCAN_FILE = Rule(
    "sciex.other-scan-file",
    Severity.ERROR,
    "Sample {value} does not begin in the .wiff.scan file where the .wiff file says.",
    "The .wiff.scan is damaged or belongs to another .wiff. Copy the pair again.",
)


@np.errstate(all="ignore")  # damaged bytes make odd numbers
def read(reading: Reading) -> None:
    if "" not in reading.source.parts:
        _check_scan_file(reading, {}, {}, listed_by=".wiff2")
        note_unknown_layout(reading, "the encrypted .wiff2 file")
        return
    with open_compound(reading) as wiff:
        if "SampleSubtree" not in wiff.folders:
            raise wiff.file.damaged("it is an OLE2 compound file, but without the samples of a .wiff file")
        samples = _samples(wiff)
        indexes = {sample: _index(wiff, sample) for sample in samples}
        reading.facts["samples"] = len(samples)
        _describe(reading, wiff, samples)
        # Early versions of Analyst can keep the scans inside the .wiff.
        apart = {
            sample: index
            for sample, index in indexes.items()
            if index["size"].any() and not wiff.streams.get(f"SampleSubtree/Sample{sample}/Scan")
        }
        if apart or SCAN_PART in reading.source.parts:
            _check_scan_file(reading, apart, _sample_starts(wiff), listed_by=".wiff")
    _count(reading, list(indexes.values()))


def _samples(wiff: Compound) -> list[int]:
    found = (re.fullmatch(r"SampleSubtree/Sample([0-9]+)", folder) for folder in wiff.folders)
    return sorted(int(match[1]) for match in found if match)


def _index(wiff: Compound, sample: int) -> np.ndarray:
    entries = wiff.read(f"SampleSubtree/Sample{sample}/Idx")[STREAM_HEADER_BYTES:]
    index = np.frombuffer(b"" if len(entries) % INDEX_ENTRY.itemsize else entries, INDEX_ENTRY)
    # Entries of scans that were never triggered may be blank, but they leave no gap in the scan file.
    filled = index[index["size"] > 0]
    if LOST_SECTOR in entries and (filled["offset"][1:] > (filled["offset"] + filled["size"])[:-1]).any():
        raise wiff.file.damaged(f"there are only zeros where some scans of sample {sample} should be listed")
    return index


def _sample_starts(wiff: Compound) -> dict[int, int]:
    table = wiff.read("SampleSubtree/SampleIdxTable")[STREAM_HEADER_BYTES:]
    return {} if len(table) % 16 else dict(struct.iter_unpack("<II8x", table))


def _check_scan_file(
    reading: Reading, indexes: dict[int, np.ndarray], starts: dict[int, int], *, listed_by: str
) -> None:
    if SCAN_PART not in reading.source.parts:
        raise BadData(NO_SCAN_FILE.finding(value=listed_by))
    with open_binary(reading, SCAN_PART) as file:
        start = file.read(0, 24, "its header")
        if not start.startswith(SCAN_MAGIC) and not start.endswith(SAMPLE_MARK):
            raise file.damaged("it does not begin as Sciex's scan files do", 0)
        for sample, index in indexes.items():
            _check_sample(file, sample, index, starts.get(sample, 0))


def _check_sample(file: Binary, sample: int, index: np.ndarray, start: int) -> None:
    ends = index["offset"].astype(np.int64) + index["size"]
    # Offsets count from the sample's own start. They have 32 bits, so in a larger file they prove less.
    if not start or index["offset"][0] or file.size >= 1 << 32:
        file.require(int(ends.max()), f"sample {sample}")
        return
    base = start + SAMPLE_HEADER_BYTES
    file.require(base + int(ends.max()), f"sample {sample}")
    if file.peek(start, len(SAMPLE_MARK)) != SAMPLE_MARK:
        raise BadData(OTHER_SCAN_FILE.finding(file.location(start), value=sample))
    with_signal = index[(index["total"] > 0) & (index["size"] > 0)]
    lasts = [
        file.peek(base + int(entry["offset"]), min(int(entry["size"]), 1 << 16))
        for entry in with_signal[-16:]
    ]
    if len(lasts) > 1 and all(map(is_zeros, lasts)):
        raise file.damaged(f"there are only zeros where the last scans of sample {sample} should be")
    require_no_hole(file, base + with_signal["offset"].astype(np.int64))


def _describe(reading: Reading, wiff: Compound, samples: list[int]) -> None:
    log = wiff.read(f"SampleSubtree/Sample{samples[0]}/Log") if samples else b""
    model = re.search(r"Mass Spectrometer:([^:,]+):", _texts(log))
    software = re.search(r"(Analyst|SCIEX OS)[ A-Z]* \d[\d.]*", _texts(wiff.read("FileRec_Str")))
    describe(reading, instrument=model[1] if model else "", software=software[0] if software else "")
    if not model:
        add_outside_facts(reading, {"": "run.wiff", SCAN_PART: "run.wiff.scan"})


def _texts(stream: bytes) -> str:
    return "\n".join(text.decode("utf-16-le") for text in re.findall(rb"(?:[ -~]\0){4,}", stream))


def _count(reading: Reading, indexes: list[np.ndarray]) -> None:
    if not indexes:
        reading.findings.add(NO_SPECTRA)
    elif not any(map(len, indexes)):
        note_unknown_layout(reading, "this .wiff file's scan index")
    elif len(indexes) == 1:
        Scans(seconds=indexes[0]["milliseconds"] / 1000, total_intensity=indexes[0]["total"]).record(reading)
    else:  # several runs, which no one trace could show
        reading.facts["scans"] = sum(map(len, indexes))
