"""Bruker's .d folders: timsTOF (TDF, TSF), and QTOF and FT-ICR (BAF, transients)."""

import struct

from validators.binary import Binary, is_zeros
from validators.findings import BadData, Rule, Severity
from validators.instruments import BAF_MAGIC
from validators.instruments.bruker_tims import read_tims
from validators.instruments.parts import Folder, note_unknown_layout, require_binary
from validators.reading import Reading

BAF_TAG = 0xBFA0  # the upper half of every block's type
BAF_SPECTRUM = 0x2002  # the lower half, in a block that describes a spectrum
BLOCK_START = struct.Struct("<I2H16xI")  # its length, both halves of its type, and a spectrum's milliseconds
JOURNAL_BLOCK = struct.Struct("<I2xH4x")  # its length, and the upper half of its type
BAF_PARTS = {
    "analysis.baf": "the spectra",
    "analysis.baf_idx": "the index of the spectra",
    "analysis.baf_xtr": "a second index of the spectra",
}

LOOSE_PART = Rule(
    "bruker.loose-part",
    Severity.ERROR,
    "This is one part of a Bruker .d folder, and cannot be read without the others.",
    "Upload the whole folder whose name ends in .d, or a zip of it.",
)


def read(reading: Reading) -> None:
    if "" in reading.source.parts:
        raise BadData(LOOSE_PART.finding())
    folder = Folder(reading)
    if tims := next(folder.matching(r"(analysis\.t[ds]f)(_bin)?"), None):
        read_tims(folder, tims[1])
    elif any(folder.matching(r"analysis\.baf(_idx|_xtr)?")):
        _read_baf(folder)
    else:
        for transient in folder.matching("fid|ser"):
            with folder.open(transient[0]) as file:
                file.require(1, "the transient")
        note_unknown_layout(reading, "Bruker's transients and imaging containers")


def _read_baf(folder: Folder) -> None:
    if not folder.require(BAF_PARTS):
        return
    for name in ("analysis.baf_idx", "analysis.baf_xtr"):
        with folder.open(name) as file:
            _check_journal(file)
    with folder.open("analysis.baf") as file:
        magic, *closing = file.unpack("<8s12x2Q", 0, "its header")
        if magic != BAF_MAGIC:
            if int.from_bytes(magic[6:], "little") != BAF_TAG:
                raise file.damaged("it does not begin as Bruker's BAF files do", 0)
            closing = []
        if not any(closing):
            note_unknown_layout(folder.reading, "this analysis.baf")
        # The header points to two blocks that are written last.
        for address in filter(None, closing):
            length, tag = file.unpack("<I2xH", address, "its closing index")
            if tag != BAF_TAG:
                raise file.damaged("its closing index is not where its header says", address)
            file.require(address + length, "its closing index")
        if any(closing):
            _walk_blocks(folder.reading, file, min(filter(None, closing)))


def _walk_blocks(reading: Reading, file: Binary, end: int) -> None:
    """Up to the closing index, each block follows the one before."""
    position, milliseconds = 0, []
    while position < end:
        start = file.read(position, BLOCK_START.size, "its blocks")
        length, kind, tag, time = BLOCK_START.unpack(start)
        if is_zeros(start):
            raise file.damaged("there are only zeros where some of its spectra should be", position)
        if tag != BAF_TAG or not length:
            return
        if kind == BAF_SPECTRUM:
            milliseconds.append(time)
        position += length
    if milliseconds:
        span = [min(milliseconds) / 1000, max(milliseconds) / 1000]
        reading.facts |= {"scans": len(milliseconds), "time_range_seconds": span}


def _check_journal(file: Binary) -> None:
    """The indexes are written as transactions, each between two blocks of one size."""
    start = file.read(0, JOURNAL_BLOCK.size, "its header")
    first, last = JOURNAL_BLOCK.unpack(start), JOURNAL_BLOCK.unpack(file.tail(JOURNAL_BLOCK.size))
    if first != (JOURNAL_BLOCK.size, BAF_TAG):
        require_binary(file)
    if is_zeros(start) or (first == (JOURNAL_BLOCK.size, BAF_TAG) and last != first):
        raise file.damaged("it does not end with a whole block, so it is probably cut off", file.size)
