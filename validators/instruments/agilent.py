"""Agilent's .d folders: MassHunter's AcqData, or ChemStation's single MS file."""

import re

import numpy as np

from validators.binary import Binary, is_zeros
from validators.findings import Rule, Severity
from validators.instruments.agilent_index import Blocks, ScanIndex, read_index
from validators.instruments.parts import (
    COUNTS_DIFFER,
    NO_SPECTRA,
    UNFINISHED,
    Folder,
    note_unknown_layout,
    require_binary,
)
from validators.instruments.scans import Scans, describe, require_no_hole
from validators.reading import Reading

INDEX, PEAKS, PROFILES = "AcqData/MSScan.bin", "AcqData/MSPeak.bin", "AcqData/MSProfile.bin"
CHEMSTATION_MAGIC = b"\x01\x32\x00\x00"
MRM_SCAN = 256

OTHER_FORM_MISSING = Rule(
    "agilent.one-form-missing",
    Severity.WARNING,
    "The scans were stored both as profiles and as centroids, but {value} is missing.",
    "The run can be read from the other form. Add the file if you still have it.",
)


@np.errstate(all="ignore")  # damaged bytes make odd numbers
def read(reading: Reading) -> None:
    folder = Folder(reading)
    if any(folder.matching(r"acqdata/(ms(scan|peak|profile)\.bin|msscan\.xsd|msts\.xml)")):
        _read_masshunter(folder)
    elif files := list(folder.matching(r"[^/]*\.ms")):
        for name in reversed(files):  # so that the facts are the first signal's
            with folder.open(name[0]) as file:
                _read_chemstation(reading, file)
    elif any(folder.matching(r".*\.(ch|uv|cg|sp)")):  # the traces of other detectors
        reading.findings.add(NO_SPECTRA)
    else:
        folder.require({INDEX: "the index of the scans"})


def _read_masshunter(folder: Folder) -> None:
    reading = folder.reading
    _describe(folder)
    spectra = PROFILES if PROFILES in folder else PEAKS
    if not folder.require({INDEX: "the index of the scans", spectra: "the spectra (or MSProfile.bin does)"}):
        return
    declared = sum(map(int, re.findall(r"<NumOfScans>\s*([0-9]{1,12})\s*<", folder.text("AcqData/MSTS.xml"))))
    with folder.open(INDEX) as file:
        index = read_index(file)
        if index is None:
            require_binary(file)
            note_unknown_layout(reading, "this MSScan.bin")
            return
    if not index.count:
        reading.findings.add(NO_SPECTRA)
        return
    for blocks in index.blocks:
        _check_blocks(folder, blocks, index)
    if index.scans is not None and declared not in (0, index.count):
        value = f"MSTS.xml declares {declared:,} scans, and MSScan.bin lists {index.count:,}"
        reading.findings.add(COUNTS_DIFFER, value=value)
    _record(reading, index)


def _describe(folder: Folder) -> None:
    contents = folder.text("AcqData/Contents.xml")
    model = _element(folder.text("AcqData/Devices.xml"), "ModelNumber", r"G[67]\d{3}\w*|G3\d{3}\w*")
    software, started = _element(contents, "AcqSoftwareVersion"), _element(contents, "AcquiredTime")
    describe(
        folder.reading, instrument=model, software=software and f"MassHunter {software}", started=started
    )
    if _element(contents, "AcqStatus") in ("0", "1"):
        folder.reading.findings.add(UNFINISHED)


def _element(xml: str, name: str, content: str = "[^<]*") -> str:
    match = re.search(f"<{name}>({content})</", xml)
    return match[1].strip() if match else ""


def _check_blocks(folder: Folder, blocks: Blocks, index: ScanIndex) -> None:
    name = PROFILES if blocks.are_profiles else PEAKS
    if len(index.blocks) == 1:  # a lone form's code varies, but the other file holds a header at most
        sizes = {part: _size(folder, part) for part in (PEAKS, PROFILES) if part in folder}
        name = name if sizes.get(name, 0) >= blocks.end else max(sizes, key=sizes.__getitem__)
    if name not in folder:
        folder.reading.findings.add(OTHER_FORM_MISSING, {"part": name}, value=name)
        return
    with folder.open(name) as file:
        file.require(blocks.end, "its last scan")
        has_signal = index.scans is None or index.scans["total"][-1] > 0
        last = file.peek(blocks.last, min(max(blocks.end - blocks.last, 0), 1 << 20))
        if is_zeros(file.peek(0, 4)) or (has_signal and last and is_zeros(last)):
            raise file.damaged("there are only zeros where its last scan should be", blocks.last)
        require_no_hole(file, blocks.with_signal)
        if file.size > blocks.end:
            require_binary(file)


def _size(folder: Folder, name: str) -> int:
    with folder.open(name) as file:
        return file.size


def _record(reading: Reading, index: ScanIndex) -> None:
    if index.scans is None:
        reading.facts["scans"] = index.count
        return
    scans = index.scans
    Scans(
        seconds=scans["minutes"] * 60,
        levels=scans["level"],
        total_intensity=scans["total"],
        base_peak_intensity=scans["base_peak"],
        acquisition="SRM" if (scans["scan_type"] == MRM_SCAN).any() else "",
    ).record(reading)


def _read_chemstation(reading: Reading, file: Binary) -> None:
    """Big-endian. Each scan states its length, in words of two bytes, and its number of peaks."""
    header = file.read(0, 324, "its header")
    if not header.startswith(CHEMSTATION_MAGIC):
        raise file.damaged("it does not begin as ChemStation's MS files do", 0)
    is_gc = header[5:7] == b"GC"
    count = int.from_bytes(header[322:324], "little") if is_gc else int.from_bytes(header[280:282])
    position = 2 * max(int.from_bytes(header[266:268]) - 1, 0)
    times, totals = [], []
    for number in range(1, count + 1):
        words, milliseconds, peaks = file.unpack(">HI6xH", position, f"scan {number:,}")
        if words != 14 + 2 * peaks:
            if number > 1 and not words:
                raise file.damaged(f"there are only zeros where scan {number:,} should be", position)
            note_unknown_layout(reading, file.part)
            return
        position += 2 * words
        times.append(milliseconds / 1000)
        totals.append(file.unpack(">I", position - 4, f"scan {number:,}")[0])
    if not count:
        reading.findings.add(NO_SPECTRA)
        return
    Scans(seconds=np.array(times), total_intensity=np.array(totals), levels=np.ones(count, int)).record(
        reading
    )
