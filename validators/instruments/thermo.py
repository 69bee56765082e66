"""Thermo RAW. Its checksum covers only 10 MiB; beyond them, its addresses show whether it is whole."""

import zlib

import numpy as np

from validators.binary import Binary, is_zeros, open_binary
from validators.findings import BadData, Rule, Severity
from validators.instruments import thermo_layout as layout
from validators.instruments.parts import NO_SPECTRA, note_unknown_layout, require_binary
from validators.instruments.scans import Scans, describe, record_type
from validators.instruments.thermo_events import add_events
from validators.instruments.thermo_layout import RunHeader
from validators.reading import Reading
from validators.spectrum_index import SpectrumIndexWriter

CHECKSUM_AT = 148
CHECKSUMMED_BYTES = 10 << 20
KNOWN_VERSIONS = range(57, 67)
LCQ_VERSION = 8
# Packets of ion traps and Orbitraps open with their sizes, and their entries in the index count bytes.
HEADED_PACKET_TYPES = (18, 19, 20, 21)

WRONG_CHECKSUM = Rule(
    "thermo.checksum",
    Severity.ERROR,
    "The file's own checksum does not match its first {length:,} bytes: they changed after the acquisition.",
    "Copy the original from the instrument's computer again. Over FTP, use binary mode.",
)
NEVER_CLOSED = Rule(
    "thermo.never-closed",
    Severity.ERROR,
    "The file has no run header, which the instrument writes when an acquisition ends.",
    "It was copied during the run, or the run crashed. Copy it again once the acquisition has finished.",
)


@np.errstate(all="ignore")  # damaged bytes make odd numbers
def read(reading: Reading) -> None:
    with open_binary(reading) as file:
        file.require(layout.FILE_HEADER_BYTES, "its header")
        (version,) = file.unpack("<I", 36, "its header")
        reading.facts["version"] = str(version)
        if version in KNOWN_VERSIONS:
            _read_devices(reading, file, version)
        else:
            if version == LCQ_VERSION:  # the run header comes first, and its last address is near the end
                file.require(max(file.unpack("<28x4I", layout.FILE_HEADER_BYTES, "its header")), "its log")
            require_binary(file)
            note_unknown_layout(reading, f"version {version} of Thermo's format")
        _check_checksum(file)  # last, since a cut fails it too and has a clearer message


def _check_checksum(file: Binary) -> None:
    start = bytearray(file.peek(0, CHECKSUMMED_BYTES))
    stored = int.from_bytes(start[CHECKSUM_AT : CHECKSUM_AT + 4], "little")
    start[CHECKSUM_AT : CHECKSUM_AT + 4] = bytes(4)
    if stored and zlib.adler32(start, 0) != stored:  # the oldest files store none
        raise BadData(WRONG_CHECKSUM.finding(length=len(start)))


def _read_devices(reading: Reading, file: Binary, version: int) -> None:
    opening = layout.read_opening(file, version)
    if not opening.devices:
        raise BadData(NEVER_CLOSED.finding())
    spectrometers = []
    for kind, address in opening.devices:
        header = layout.read_run_header(file, version, address)
        if kind != layout.MASS_SPECTROMETER:
            _check_trace(file, version, header, address)
        elif header.own_address != address:
            raise file.damaged("its run header is not where the file says; bytes were lost or added", address)
        elif header.scans:
            spectrometers.append((header, _read_scans(file, version, header)))
    if not spectrometers:
        reading.findings.add(NO_SPECTRA)
        return
    header, scans = spectrometers[0]
    model, software = layout.read_instrument(file, header)
    started = opening.started.isoformat() if opening.started else ""
    software = software and f"{model} control software {software}"
    describe(reading, instrument=model, software=software, started=started)
    scans.record(reading)
    _write_index(reading, header, scans)


def _write_index(reading: Reading, header: RunHeader, scans: Scans) -> None:
    """So that results can be resolved against the very file that was searched."""
    writer = SpectrumIndexWriter(reading.sidecars)
    columns = scans.rows()[["level", "seconds", "precursor_mz"]].tolist()
    for scan, (level, seconds, precursor_mz) in enumerate(columns, start=header.first_scan):
        native_id = f"controllerType=0 controllerNumber=1 scan={scan}"
        writer.add(native_id, scan=scan, level=level, seconds=seconds, precursor_mz=precursor_mz)
    writer.save()


def _check_trace(file: Binary, version: int, header: RunHeader, address: int) -> None:
    """A pump, a UV detector or the like. Such a device is often the last thing in the file."""
    if header.own_address == address and header.scans > 1:
        entry_bytes = 72 if version >= layout.FIRST_64_BIT_VERSION else 64
        _check_last_record(file, header.index_at, header.scans, entry_bytes, "the index of an LC trace")


def _read_scans(file: Binary, version: int, header: RunHeader) -> Scans:
    entry = _index_entry(version)
    index = np.frombuffer(file.read(header.index_at, header.scans * entry.itemsize, "its scan index"), entry)
    file.require(max(header.events_at, header.parameters_at), "the scans' descriptions")
    if record_bytes := header.parameter_records and layout.parameter_record_bytes(file, header):
        records = header.parameter_records
        _check_last_record(file, header.parameters_at, records, record_bytes, "the scans' parameters")
    numbers = np.arange(header.first_scan, header.first_scan + header.scans)
    _check_packets(file, header, index, numbers)
    scans = Scans(
        seconds=index["minutes"] * 60,
        total_intensity=index["total"],
        base_peak_intensity=index["base_peak"],
        windows=np.column_stack([index["low_mz"], index["high_mz"]]),
    )
    add_events(scans, file, version, header, index)
    return scans


def _index_entry(version: int) -> np.dtype:
    wide = version >= layout.FIRST_64_BIT_VERSION
    fields = {
        "offset": ("<u8", 72) if wide else ("<u4", 0),
        "event": ("<u2", 8),
        "segment": ("<u2", 10),
        "number": ("<i4", 12),
        "packet_type": ("<u2", 16),
        "size": ("<u4", 20),
        "minutes": ("<f8", 24),
        "total": ("<f8", 32),
        "base_peak": ("<f8", 40),
        "low_mz": ("<f8", 56),
        "high_mz": ("<f8", 64),
    }
    return record_type(fields, 88 if version > layout.FIRST_64_BIT_VERSION else 80 if wide else 72)


def _check_last_record(file: Binary, start: int, records: int, record_bytes: int, what: str) -> None:
    last = start + (records - 1) * record_bytes
    if is_zeros(file.read(last, record_bytes, what)):
        raise file.damaged(f"there are only zeros at the end of {what}", last)


def _check_packets(file: Binary, header: RunHeader, index: np.ndarray, numbers: np.ndarray) -> None:
    """Finds the holes that a download in several streams leaves when one of them fails."""
    if (blank := (index["number"] == 0) & (index["minutes"] == 0) & (numbers > header.first_scan)).any():
        raise file.damaged(f"its scan index is blank at scan {numbers[blank][0]}", header.index_at)
    filled = np.isin(index["packet_type"], HEADED_PACKET_TYPES) & (index["size"] > 0) & (index["total"] > 0)
    for number, offset in zip(numbers[filled].tolist(), index["offset"][filled].tolist(), strict=True):
        if is_zeros(file.read(header.data_at + offset, 32, f"scan {number}")):
            raise file.damaged(f"there are only zeros where scan {number} should be", header.data_at + offset)
