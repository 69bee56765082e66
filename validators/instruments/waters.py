"""Waters' .raw folder: for each function (a kind of scan), an index .IDX and its data .DAT."""

import re

import numpy as np

from validators.binary import Binary, is_zeros
from validators.instruments.parts import (
    COUNTS_DIFFER,
    NO_SPECTRA,
    Folder,
    note_unknown_layout,
    require_binary,
)
from validators.instruments.scans import (
    APCI,
    CI,
    EI,
    ESI,
    HOLE_BYTES,
    MALDI,
    Scans,
    describe,
    first_blank,
    record_type,
    records_in,
    require_no_hole,
)
from validators.reading import Reading

FUNCTION_BYTES = 416
POINTS_MASK = (1 << 22) - 1  # the bits above it say how the points are stored
_COMMON = {"points": ("<u4", 4), "total": ("<f4", 8), "minutes": ("<f4", 12)}
INDEX_ENTRIES = (
    record_type({"offset": ("<u4", 0), **_COMMON}, 22),
    record_type({"offset": ("<u8", 22), **_COMMON}, 30),
)
CONVINCING_ENTRIES = 3
MOBILITY_HEADER_BYTES = 36
MRM_FUNCTION = 9
_SOURCES = {"ES": ESI, "EI": EI, "CI": CI, "AP": APCI, "LD": MALDI}


@np.errstate(all="ignore")  # damaged bytes make odd numbers
def read(reading: Reading) -> None:
    folder = Folder(reading)
    _read_header(folder)
    # A function that was never triggered leaves no files at all. The first one always runs.
    present = {int(match[1]) for match in folder.matching(r"_func([0-9]{3,4})\.(dat|idx|sts|cdt|ind)")}
    kinds = _function_kinds(folder, max(present, default=0))
    indexes = [_read_function(folder, number) for number in sorted(present | ({1} if kinds else set()))]
    if any(index is None for index in indexes):
        return
    if filled := [index for index in indexes if index is not None and len(index)]:
        _record(folder, filled, kinds)
    else:
        reading.findings.add(NO_SPECTRA)


def _read_header(folder: Folder) -> None:
    if not folder.require({"_HEADER.TXT": "the description of the acquisition"}):
        return
    with folder.open("_HEADER.TXT") as file:
        if b"$" not in file.peek(0, 4096):
            raise file.damaged("it holds none of the lines that describe an acquisition", 0)
    model = re.search(r"^\$\$ Instrument:([^#\n]*)", folder.text("_HEADER.TXT"), re.M)
    describe(folder.reading, instrument=model[1] if model else "")


def _entries_in_use(folder: Folder) -> set[np.dtype]:
    """Those with which some index of the run clearly begins. They show what a broken one should be like."""
    entries = set()
    for name in folder.matching(r"_func[0-9]{3,4}\.idx"):
        with folder.open(name[0]) as file:
            for entry in INDEX_ENTRIES:
                start = records_in(file.peek(0, CONVINCING_ENTRIES * entry.itemsize), entry)
                rising = np.count_nonzero(np.diff(start["minutes"]) > 1e-6)
                if rising == CONVINCING_ENTRIES - 1 and _is_plausible(start):
                    entries.add(entry)
    return entries


def _function_kinds(folder: Folder, highest: int) -> list[int]:
    if not folder.require({"_FUNCTNS.INF": "the list of the kinds of scan"}):
        return []
    with folder.open("_FUNCTNS.INF") as file:
        functions = -(-file.size // FUNCTION_BYTES)
        file.require(max(functions, highest) * FUNCTION_BYTES, "the last function")
        if file.size and is_zeros(file.tail(FUNCTION_BYTES)):
            raise file.damaged("there are only zeros where its last function should be")
        return [file.peek(number * FUNCTION_BYTES, 1)[0] & 0x1F for number in range(min(functions, 9999))]


def _read_function(folder: Folder, number: int) -> np.ndarray | None:
    """Its index, unless a finding says why there is none."""
    stem = f"_FUNC{number:03}"
    holds = {"IDX": "the index", "DAT": "the spectra"}
    if f"{stem}.IND" in folder or f"{stem}.CDT" in folder:
        holds |= {"IND": "the ion-mobility index", "CDT": "the ion-mobility data"}
    if not folder.require(
        {f"{stem}.{ending}": f"{what} of function {number}" for ending, what in holds.items()}
    ):
        return None
    with folder.open(f"{stem}.IDX") as index_file, folder.open(f"{stem}.DAT") as data:
        index = _index(index_file, data)
        if index is None:
            _refuse_if_broken(folder, index_file)
            note_unknown_layout(folder.reading, index_file.part)
        elif len(index):
            _check_data(folder.reading, data, index)
            if "CDT" in holds:
                _check_mobility(folder, stem, len(index))
    return index


def _index(file: Binary, data: Binary) -> np.ndarray | None:
    """Nothing states the size of an entry, so each known size is tried."""
    content = file.peek(0, file.size)
    if data.size and (len(content) < INDEX_ENTRIES[0].itemsize or is_zeros(content)):
        raise file.damaged(f"it lists no scans, although {data.part} holds data")
    if len(content) > 2 * INDEX_ENTRIES[-1].itemsize and is_zeros(content[-INDEX_ENTRIES[-1].itemsize :]):
        raise file.damaged("there are only zeros where its last scans should be listed")
    tried = [records_in(content, entry) for entry in INDEX_ENTRIES]
    plausible = [index for index in tried if _is_plausible(index)]
    for index in plausible:
        if index.nbytes == len(content):
            return index
    if plausible and len(plausible[0]) > 2:
        file.require(plausible[0].nbytes + plausible[0].itemsize, "its last entry")
    return None


def _refuse_if_broken(folder: Folder, file: Binary) -> None:
    require_binary(file)
    entries_in_use = _entries_in_use(folder)
    if len(entries_in_use) != 1:
        return
    (entry,) = entries_in_use
    if all(file.size % known.itemsize for known in INDEX_ENTRIES):
        raise file.damaged(
            f"it is no whole number of {entry.itemsize}-byte entries, so bytes were lost or added"
        )
    if (blank := first_blank(records_in(file.peek(0, file.size), entry))) is not None:
        raise file.damaged("there are only zeros where some of its scans should be listed", blank)


def _is_plausible(index: np.ndarray) -> bool:
    offsets, minutes = index["offset"], index["minutes"]
    ordered = (offsets[1:] >= offsets[:-1]).all() and (minutes[1:] >= minutes[:-1]).all()
    return bool(ordered and ((minutes >= 0) & (minutes < 1e6)).all() and not offsets[:1].any())


def _check_data(reading: Reading, data: Binary, index: np.ndarray) -> None:
    offsets, points = index["offset"].astype(np.uint64), index["points"] & POINTS_MASK
    last, last_points = int(offsets[-1]), int(points[-1])
    width = _bytes_a_point(np.diff(offsets), points[:-1])
    end = last + (last_points * width if width else min(last_points, 1))
    data.require(end, f"scan {len(index):,}")
    if last_points and index["total"][-1] > 0 and is_zeros(data.peek(last, 1 << 16)):
        raise data.damaged("there are only zeros where its last scan should be", last)
    # Points of up to four bytes hold no m/z, so a long scan of them may rightly begin with zeros.
    must_show = (width > 4) | (points * width <= HOLE_BYTES)
    require_no_hole(data, offsets[must_show & (points > 0) & (index["total"] > 0)])
    if width and data.size > end:
        require_binary(data)
        value = f"{data.part} has {data.size - end:,} bytes beyond the last scan in its index"
        reading.findings.add(COUNTS_DIFFER, data.location(end), value=value)


def _check_mobility(folder: Folder, stem: str, scans: int) -> None:
    """For each scan, the .IND gives three lengths in the .CDT, and a fourth as a share for each drift bin."""
    with folder.open(f"{stem}.IND") as index, folder.open(f"{stem}.CDT") as data:
        (bins,) = index.unpack("<4xI28x", 0, "its header")
        entry_bytes = 4 * (3 + 5 * bins)
        if not bins or index.size != MOBILITY_HEADER_BYTES + scans * entry_bytes:
            require_binary(index)
            value = f"{index.part} does not list the {scans:,} scans of its function"
            folder.reading.findings.add(COUNTS_DIFFER, index.location(), value=value)
            return
        entries = range(MOBILITY_HEADER_BYTES, index.size, entry_bytes)
        lengths = np.array([sum(index.unpack(f"<{3 + bins}I", start, "its entries")) for start in entries])
        data.require(int(lengths.sum()), "its last scan")
        require_no_hole(data, (lengths.cumsum() - lengths)[lengths >= HOLE_BYTES])


def _bytes_a_point(sizes: np.ndarray, points: np.ndarray) -> int:
    """Zero where the scans are compressed, or too few to tell."""
    width = int(sizes.sum()) // max(int(points.sum()), 1)
    return width if (sizes == points.astype(np.uint64) * np.uint64(width)).all() else 0


def _record(folder: Folder, indexes: list[np.ndarray], kinds: list[int]) -> None:
    # The first function is the survey. Mixing the others into its trace would only draw a saw.
    survey = Scans(seconds=indexes[0]["minutes"].astype(float) * 60, total_intensity=indexes[0]["total"])
    modes = re.findall(r"^Polarity\s+([A-Z]+)([+-])", folder.text("_extern.inf"), re.M)
    survey.polarities = {"positive" if sign == "+" else "negative" for _, sign in modes}
    survey.sources = {_SOURCES[source] for source, _ in modes if source in _SOURCES}
    survey.acquisition = "SRM" if MRM_FUNCTION in kinds else ""
    survey.record(folder.reading)
    folder.reading.facts |= {"scans": sum(map(len, indexes)), "functions": len(indexes)}
