"""timsTOF: an SQLite database lists the frames, and a binary file beside it holds one block for each."""

import sqlite3
from contextlib import suppress

import numpy as np
import zstandard

from validators.binary import Binary
from validators.instruments.parts import COUNTS_DIFFER, NO_SPECTRA, UNFINISHED, Folder
from validators.instruments.scans import Scans, describe
from validators.limits import limits
from validators.reading import Reading
from validators.sqlite import open_database, rows_of, with_log_applied

PER_SCAN_COMPRESSION, ZSTD_COMPRESSION = "1", "2"
BLOCK_HEADER_BYTES = 8
ZSTD_MAGIC = zstandard.FRAME_HEADER
_ACQUISITIONS = {8: "DDA", 9: "DIA", 10: "PRM"}  # by MsMsType
_POLARITIES = {"+": "positive", "-": "negative"}
_COLUMNS = ("Id", "TimsId", "NumScans", "NumPeaks", "Time", "MsMsType", "SummedIntensities", "MaxIntensity")

Frames = dict[str, np.ndarray]


def read_tims(folder: Folder, name: str) -> None:
    reading = folder.reading
    if not folder.require({name: "the list of frames", f"{name}_bin": "the spectra"}):
        return
    part = folder.part(name)
    path = reading.seekable(part)
    if f"{name}-wal" in folder:
        path = with_log_applied(path, reading.seekable(folder.part(f"{name}-wal")), reading.scratch)
    with path.open("rb") as stream, open_database(file := Binary(stream.fileno(), part), path) as database:
        settings = {
            str(key): str(value) for key, value in rows_of(database, "GlobalMetadata", "Key", "Value")
        }
        frames = _frames(file, database)
        signs = {sign for (sign,) in rows_of(database, "Frames", "Polarity")}
    software = " ".join(settings.get(f"AcquisitionSoftware{key}", "") for key in ("", "Version"))
    started = settings.get("AcquisitionDateTime", "")
    describe(reading, instrument=settings.get("InstrumentName", ""), software=software, started=started)
    if settings.get("ClosedProperly") == "0":
        reading.findings.add(UNFINISHED)
    with folder.open(f"{name}_bin") as blocks:
        compression = settings.get("TimsCompressionType", "") if name.endswith("tdf") else "tsf"
        _check_blocks(
            reading, blocks, frames, compression, has_profiles=settings.get("HasProfileSpectra") == "1"
        )
    _record(reading, frames, settings, {_POLARITIES[sign] for sign in signs if sign in _POLARITIES})


def _frames(file: Binary, database: sqlite3.Connection) -> Frames:
    if not database.execute("PRAGMA table_info(Frames)").fetchone():
        raise file.damaged("it has no table of frames")
    try:
        table = np.fromiter(rows_of(database, "Frames", *_COLUMNS), np.dtype((float, len(_COLUMNS))))
    except (ValueError, TypeError) as error:
        raise file.damaged("its table of frames holds text in place of numbers") from error
    return dict(zip(_COLUMNS, table.T, strict=True))


def _check_blocks(
    reading: Reading, blocks: Binary, frames: Frames, compression: str, *, has_profiles: bool
) -> None:
    filled = (frames["NumPeaks"] != 0) & (frames["TimsId"] >= 0)
    wanted = np.nan_to_num(np.column_stack([frames[name] for name in _COLUMNS[:4]])[filled]).clip(0, 2**62)
    unpacker = zstandard.ZstdDecompressor()
    # From the end, so that a cut is found before gigabytes are unpacked.
    blocks.require(int(wanted[:, 1].max(initial=-BLOCK_HEADER_BYTES)) + BLOCK_HEADER_BYTES, "its last frame")
    for frame, start, scans, peaks in wanted.astype(np.int64).tolist():
        length = _block_length(blocks, frame, start, scans, compression)
        if compression == ZSTD_COMPRESSION and length > BLOCK_HEADER_BYTES:
            unpacked = _unpacked_bytes(unpacker, blocks, frame, start + BLOCK_HEADER_BYTES, start + length)
            if peaks and scans and unpacked != 4 * (scans + 2 * peaks):
                value = f"frame {frame} does not hold the {peaks:,} peaks that are listed for it"
                reading.findings.add(COUNTS_DIFFER, blocks.location(start), value=value)
        elif compression == "tsf":
            _check_line_spectrum(unpacker, blocks, frame, start, length, has_profile=has_profiles)
        reading.source.on_read(start)


def _check_line_spectrum(
    unpacker: zstandard.ZstdDecompressor,
    blocks: Binary,
    frame: int,
    start: int,
    length: int,
    *,
    has_profile: bool,
) -> None:
    """A TSF's block holds the packed lines and then, if they were stored, the packed profile."""
    if blocks.peek(start + BLOCK_HEADER_BYTES, len(ZSTD_MAGIC)) == ZSTD_MAGIC:
        _unpacked_bytes(unpacker, blocks, frame, start + BLOCK_HEADER_BYTES, start + length)
    if has_profile and blocks.peek(start + length, len(ZSTD_MAGIC)) == ZSTD_MAGIC:
        (padded,) = blocks.unpack("<I", start, f"frame {frame}")
        _unpacked_bytes(unpacker, blocks, frame, start + length, start + padded)


def _block_length(blocks: Binary, frame: int, start: int, scans: int, compression: str) -> int:
    length, second = blocks.unpack("<2I", start, f"frame {frame}")
    if length < BLOCK_HEADER_BYTES:
        raise blocks.damaged(f"frame {frame} is not where the list of frames says", start)
    if compression == PER_SCAN_COMPRESSION and scans < second:
        # Each scan has its own offset here, and readers stop at the last scan that the database lists.
        (length,) = blocks.unpack("<I", start + BLOCK_HEADER_BYTES + 4 * scans, f"frame {frame}")
    elif compression == "tsf":  # the first length includes padding
        length = min(length, BLOCK_HEADER_BYTES + second)
    blocks.require(start + length, f"frame {frame}")
    return int(length)


def _unpacked_bytes(
    unpacker: zstandard.ZstdDecompressor, blocks: Binary, frame: int, start: int, end: int
) -> int:
    limit = limits().max_array_bytes
    packed = blocks.peek(start, min(max(end - start, 0), limit))
    try:
        if zstandard.frame_content_size(packed) > limit:
            raise blocks.damaged(
                f"frame {frame} claims more than {limit:,} bytes, the limit for an array", start
            )
        return len(unpacker.decompress(packed, max_output_size=limit))
    except zstandard.ZstdError as error:
        raise blocks.damaged(f"frame {frame} cannot be unpacked", start) from error


def _record(reading: Reading, frames: Frames, settings: dict[str, str], polarities: set[str]) -> None:
    if not len(frames["Id"]):
        reading.findings.add(NO_SPECTRA)
        return
    kinds = frames["MsMsType"]
    scans = Scans(
        seconds=frames["Time"],
        total_intensity=frames["SummedIntensities"],
        base_peak_intensity=frames["MaxIntensity"],
        levels=np.where(kinds > 0, 2, 1),
        polarities=polarities,
        acquisition=next((name for kind, name in _ACQUISITIONS.items() if kind in kinds), ""),
        counted_as="frames",
    )
    with suppress(KeyError, ValueError):
        scans.windows = np.array([float(settings[f"MzAcqRange{end}"]) for end in ("Lower", "Upper")])
    scans.record(reading)
