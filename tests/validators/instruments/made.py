"""Small made-up acquisitions, laid out as the instruments' own are."""

import sqlite3
import struct
import zlib
from contextlib import closing

import zstandard

from validators.instruments import BAF_MAGIC, THERMO_MAGIC
from validators.signatures import OLE2_MAGIC

END, FREE = 0xFFFFFFFE, 0xFFFFFFFF


def _texts(*texts):
    return b"".join(struct.pack("<I", len(text)) + text.encode("utf-16-le") for text in texts)


def thermo(*, scans=12, packet_bytes=400, version=66, trace_points=0, closed=True, planned=False):
    """Every third scan is a survey. `trace_points` adds a pump's trace after the spectra.

    A `planned` run is a triple quadrupole's: its scans have no events of their own, only the method's.
    """
    wide = version >= 64
    opening = bytearray(THERMO_MAGIC.ljust(1356 + 64, b"\0") + _texts(*["x"] * 16) + bytes(4))
    struct.pack_into("<I", opening, 36, version)
    opening += _texts(*[""] * (15 if version >= 60 else 0)) + bytes(24) + _texts("tray")
    info_at = len(opening)
    data = opening + bytes(1856)
    data_at = len(data)
    data += b"\x01".ljust(packet_bytes, b"\x07") * scans
    tables = _thermo_tables(scans, packet_bytes, version, planned)
    devices = [(0, _add_thermo_device(data, wide, scans, data_at, tables))]
    if trace_points:
        index = (b"\x01" * (72 if wide else 64)) * trace_points
        devices.append((4, _add_thermo_device(data, wide, trace_points, len(data), (b"", index, b"", b""))))
    struct.pack_into("<4x7H10xI", data, info_at, 2024, 5, 1, 6, 7, 8, 9, len(devices) * closed)
    for number, device in enumerate(devices):
        at = info_at + (816 + 16 * number if wide else 36 + 12 * number)
        struct.pack_into("<i4xQ" if wide else "<i4xI", data, at, *device)
    data += bytes(4)
    struct.pack_into("<I", data, 148, zlib.adler32(data[: 10 << 20], 0))
    return bytes(data)


def _thermo_tables(scans, packet_bytes, version, planned):
    log = (
        struct.pack("<3I", 2, 6, 0)
        + _texts("Micro Scan Count:")
        + struct.pack("<2I", 12, 30)
        + _texts("Note:")
    )
    index, events = b"", struct.pack("<I", scans)
    for position in range(scans):
        offset, is_fragment = position * packet_bytes, position % 3 > 0
        numbers = (position / 10, 1000.0 + position, 100.0, 500.0, 200.0, 1500.0)
        entry = struct.pack(
            "<I4xH2x3I6dQ", offset, position, position + 1, 21, packet_bytes, *numbers, offset
        )
        index += entry.ljust(88, b"\0")[: {57: 72, 64: 80, 66: 88}[version]]
        flags = bytes([0, 0, 0, 0, 1, 0, 1 + is_fragment, 3 * planned, 0, 0, is_fragment, 5])
        reaction = struct.pack("<2d", 400.25 + position, 2).ljust(56 if version == 66 else 32, b"\0")
        events += flags.ljust({57: 80, 64: 128, 66: 136}[version], b"\0")
        events += struct.pack("<I", is_fragment) + reaction * is_fragment + struct.pack("<I2d", 1, 200, 1500)
        events += bytes(16 if version == 66 else 12)
    if planned:  # no errors, and one segment
        return struct.pack("<2I", 0, 1) + events + log, index, b"", b"\x01".ljust(32, b"\0") * scans
    return bytes(8) + log, index, events, b"\x01".ljust(32, b"\0") * scans


def _add_thermo_device(data, wide, scans, data_at, tables):
    own = len(data)
    data += bytes(7576 if wide else 7408) + bytes(12) + _texts("Orbitrap", "Q Exactive", "SN1", "2.9")
    addresses = []
    for table in tables:
        addresses.append(len(data))
        data += table
    log_at, index_at, events_at, parameters_at = addresses
    described = scans if tables[2] else 0
    struct.pack_into("<8x2i12x2I4xI", data, own, min(scans, 1), scans, index_at, data_at, log_at)
    struct.pack_into("<4I12xI", data, own + 7368, events_at, parameters_at, described, described, own)
    if wide:
        struct.pack_into(
            "<2Q8xQ8x2Q8xQ", data, own + 7408, index_at, data_at, log_at, events_at, parameters_at, own
        )
    return own


def compound(streams):
    """An OLE2 file with 4,096-byte sectors and one sector of allocation table ([MS-CFB])."""
    sectors, table, mini, mini_table = bytearray(), [0xFFFFFFFD], bytearray(), []

    def store(data, into, chain, size):
        first, count = len(chain), -(-len(data) // size)
        chain += [*range(first + 1, first + count), END][:count]
        into += data.ljust(count * size, b"\0")
        return first if count else END

    entries = {"": {"kind": 5}}
    for path, data in streams.items():
        steps = path.split("/")
        for depth in range(1, len(steps) + 1):
            name, parent = "/".join(steps[:depth]), entries["/".join(steps[: depth - 1])]
            if name not in entries:
                entries[name] = {"kind": 1, "right": parent.get("child", FREE)}
                parent["child"] = len(entries) - 1
        place = (mini, mini_table, 64) if len(data) < 4096 else (sectors, table, 4096)
        entries[path] |= {"kind": 2, "size": len(data), "start": store(data, *place)}
    entries[""] |= {"size": len(mini), "start": store(bytes(mini), sectors, table, 4096)}
    mini_table_at = store(_words(mini_table), sectors, table, 4096)
    directory = b"".join(
        _directory_entry(name.rpartition("/")[2], **entry) for name, entry in entries.items()
    )
    directory_at = store(directory, sectors, table, 4096)
    header = OLE2_MAGIC + struct.pack(
        "<16x5H6x9I", 62, 4, 0xFFFE, 12, 6, 1, 1, directory_at, 0, 4096, mini_table_at, 1, END, 0
    )
    return (header + _words([0])[:436]).ljust(4096, b"\0") + _words(table) + bytes(sectors)


def _words(numbers):
    return struct.pack(f"<{len(numbers)}I", *numbers).ljust(4096, b"\xff")


def _directory_entry(name, kind, right=FREE, child=FREE, start=0, size=0):
    spelled = f"{name or 'Root Entry'}\0".encode("utf-16-le")
    return struct.pack("<64sH2B3I36xIQ", spelled, len(spelled), kind, 1, FREE, right, child, start, size)


def sciex(*, samples=2, scans=100, scan_bytes=40):
    """The .wiff and the .wiff.scan."""
    scan_file, table, streams = b"\x82\x05".ljust(20, b"\0"), bytes(32), {}
    for sample in range(1, samples + 1):
        table += struct.pack("<2I8x", sample, len(scan_file))
        scan_file += (b"\x11" * 4).ljust(24, b"\0") + b"\x07" * scan_bytes * scans
        entries = (struct.pack("<2Id2xd28x", n * scan_bytes, scan_bytes, n * 500, 90) for n in range(scans))
        streams[f"SampleSubtree/Sample{sample}/Idx"] = bytes(32) + b"".join(entries)
    streams["SampleSubtree/SampleIdxTable"] = table
    streams["SampleSubtree/Sample1/Log"] = "Mass Spectrometer:TripleTOF 5600:0:".encode("utf-16-le")
    return compound(streams), scan_file


def waters(*, functions=2, scans=15, entry_bytes=22, drift_bins=0):
    parts = {
        "_HEADER.TXT": b"$$ Version: 01.00\r\n$$ Instrument: XEVO-G2QTOF#123\r\n",
        "_extern.inf": b"Polarity\t\tES-\r\n",
        "_FUNCTNS.INF": b"\x12".ljust(416, b"\0") * functions,
    }
    for number in range(1, functions + 1):
        index, data = b"", b""
        for scan in range(scans):
            start = 0 if entry_bytes == 30 else len(data)
            entry = struct.pack("<2I2f6xQ", start, 3 << 27 | 5 + scan, 50, 1 + scan / 10, len(data))
            index += entry[:entry_bytes]
            data += b"\x07" * 6 * (5 + scan)
        parts |= {f"_FUNC{number:03}.IDX": index, f"_FUNC{number:03}.DAT": data}
    if drift_bins:
        entry = struct.pack(f"<{3 + drift_bins}I", 3000, 2000, 100, *[8] * drift_bins) + bytes(
            16 * drift_bins
        )
        parts["_func001.ind"] = struct.pack("<4xI28x", drift_bins) + entry * scans
        parts["_func001.cdt"] = b"\x07" * (5100 + 8 * drift_bins) * scans
    return parts


def tims(*, frames=6, statements=()):
    scans, peaks, blocks = 10, 50, b""
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(
            "CREATE TABLE GlobalMetadata (Key, Value); INSERT INTO GlobalMetadata VALUES "
            "('TimsCompressionType', '2'), ('InstrumentName', 'timsTOF Pro'), ('ClosedProperly', '1');"
            "CREATE TABLE Frames "
            "(Id, Time, Polarity, MsMsType, TimsId, SummedIntensities, NumScans, NumPeaks)"
        )
        for frame in range(1, frames + 1):
            row = (frame, frame / 10, "+", 9 * (frame % 3 != 1), len(blocks), 900, scans, peaks)
            database.execute("INSERT INTO Frames VALUES (?, ?, ?, ?, ?, ?, ?, ?)", row)
            packed = zstandard.compress(struct.pack(f"<{scans + 2 * peaks}I", *range(scans + 2 * peaks)))
            blocks += struct.pack("<2I", 8 + len(packed), scans) + packed
        database.executescript(";".join(statements))
        return {"analysis.tdf": database.serialize(), "analysis.tdf_bin": blocks}


def tsf(*, profiles=False):
    """The same list of frames, and a block for each that states its padded and its packed length."""
    statements = [
        "UPDATE Frames SET TimsId = (Id - 1) * 256",
        f"INSERT INTO GlobalMetadata VALUES ('HasProfileSpectra', '{profiles:d}')",
    ]
    lines = zstandard.compress(bytes(range(60)))
    block = struct.pack("<2I", 256, len(lines)) + lines + zstandard.compress(bytes(range(99))) * profiles
    return {
        "analysis.tsf": tims(statements=statements)["analysis.tdf"],
        "analysis.tsf_bin": block.ljust(256, b"\0") * 5 + block,
    }


def baf():
    spectra = b"".join(
        struct.pack("<I2H16xI", 1000, 0x2002, 0xBFA0, 500 * scan).ljust(1000, b"\x07") for scan in range(3)
    )
    closing_block = struct.pack("<I2H", 24, 8, 0xBFA0).ljust(24, b"\x01")
    journal = struct.pack("<I2H4x", 12, 0x5001, 0xBFA0) * 3
    header = BAF_MAGIC + struct.pack("<12x2Q", 36 + len(spectra), 60 + len(spectra))
    return {
        "analysis.baf": header + spectra + closing_block * 2,
        "analysis.baf_idx": journal,
        "analysis.baf_xtr": journal,
    }


def masshunter(*, scans=20, declared=20, forms=(2,), status=2):
    """Form 1 is profiles, form 2 centroids."""
    header, spectrum = b"\x01\x01".ljust(68, b"\0"), b"\x07" * 80
    index = header.ljust(0x58, b"\0") + struct.pack("<I", 0x5C)
    for scan in range(scans):
        index += struct.pack("<3id2i3d", 1000 + 7 * scan, 1, 1, scan / 10, 1, 1, 900, 300, 90).ljust(
            128, b"\0"
        )
        for form in forms:
            index += struct.pack("<iq2i", form, 68 + 80 * scan, 80, 10).ljust(56, b"\0")
    return {
        "AcqData/MSScan.bin": index,
        "AcqData/MSTS.xml": f"<TimeSegments><NumOfScans>{declared}</NumOfScans></TimeSegments>".encode(),
        "AcqData/Contents.xml": f"<Contents><AcqStatus>{status}</AcqStatus></Contents>".encode(),
        "AcqData/Devices.xml": b"<Devices><Device><ModelNumber>G6545B</ModelNumber></Device></Devices>",
        **{
            f"AcqData/{'MSProfile' if form == 1 else 'MSPeak'}.bin": header + spectrum * scans
            for form in forms
        },
    }


def masshunter_mobility(record_bytes, bins=20):
    header = b"\x01\x01".ljust(68, b"\0")
    records = (struct.pack("<i48xiq", 1 + n, 80, 68 + 80 * n).ljust(record_bytes, b"\0") for n in range(bins))
    return {
        "AcqData/MSScan.bin": header.ljust(0x58, b"\0") + struct.pack("<I", 0x5C) + b"".join(records),
        "AcqData/MSProfile.bin": header + b"\x07" * 80 * bins,
    }


def chemstation(*, scans=20):
    header = bytearray(b"\x01\x32\x00\x00\x11MSD Spectral File".ljust(512, b"\0"))
    struct.pack_into(">H12xH", header, 266, 257, scans)
    records = (struct.pack(">HI6xH4x12s6xI", 20, 600 * scan, 3, b"\x07" * 12, 900) for scan in range(scans))
    return {"MSD1.MS": bytes(header) + b"".join(records)}
