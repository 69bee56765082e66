"""From a reference, as a result spells it, to a position in a file of spectra."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from urllib.parse import unquote

import numpy as np

from validators.links.precursors import Precursors
from validators.results.identifications import Texts
from validators.spectra.model import SCIEX_TITLE_START
from validators.spectrum_index import UNKNOWN, SpectrumIndex

MAX_NAMESAKES = 16  # among many more, some precursor would agree by chance

_NUMBERED = re.compile(r"(index|query|spectrum)=(\d{1,15})")
_SCAN = re.compile(
    r"\bscan(?:s|Id)?[=: ] ?(\d{1,15})\b"  # alone, in a vendor's native id, or in a title
    r"|^(\d{1,15})(?:-\d+)?$"  # Comet and Crux
    r"|\.(\d{1,15})\.\d+\.\d*(?:\.dta)?(?: |$)",  # run.first.last.charge
    re.I | re.A,
)
_QUOTED_ID = re.compile(r'NativeID:"([^"]+)"')  # in the titles that msconvert writes
_SCIEX_ID = re.compile(
    r"\bsample=(\d+) period=(\d+) cycle=(\d+) experiment=(\d+)|^Locus:\d+\.(\d+)\.(\d+)\.(\d+)\.(\d+)"
)
# Ids whose numbers start again in each function or frame, or do not count scans at all.
_WITHOUT_SCAN_NUMBER = re.compile(r"\b(?:function|frame|cycle|scanId|spectrum)=|^Locus:")


class Resolver:
    """Declared id formats are unreliable, so an exact id is tried first, and then the reference's shape.

    `converted` says that the spectra are in another format than the one that was searched.
    """

    def __init__(self, index: SpectrumIndex, precursors: Precursors, *, converted: bool) -> None:
        self._index = index
        self._converted = converted
        self.precursors = precursors

    def locate(self, texts: Texts, precursor_mz: float, charge: int) -> tuple[int | None, bool | None]:
        """The spectrum's position, if found, and whether its precursor agrees, if both sides give one."""
        positions = self._as_written(texts.spectrum)
        position, agrees = positions[0] if positions else None, None
        for candidate in positions:
            agrees = self.precursors.agrees(candidate, precursor_mz, charge)
            if agrees is not False:
                return candidate, agrees
        for candidate in self._guesses(texts, found=position is not None):
            if self.precursors.agrees(candidate, precursor_mz, charge):
                return candidate, True
        return position, agrees

    def misreadings(self, reference: str) -> dict[str, int | None]:
        """Where `index=N` leads if its writer took it for something else, by what that is."""
        number = _index_in(reference)
        if number is None:
            return {}
        return {
            "a position that counts from 1": self._at(number - 1),
            "a scan number": self._by_scan.get(number),
        }

    def is_tied_to_format(self, reference: str) -> bool:
        """Whether it rests on what a conversion loses: a position, a title, or a program's own numbering."""
        if reference.startswith(("index=", "query=")):
            return True
        if self._numbers_scans and _scan_in(reference) != UNKNOWN:
            return False
        return _native_id(reference) not in self._by_native_id

    def _as_written(self, reference: str) -> list[int]:
        """A cross-link names several spectra, joined by commas, and is found only if all are."""
        if reference in self._by_id:
            return [self._by_id[reference]]
        parts = [reference] if _QUOTED_ID.search(reference) else reference.split(",")
        positions = [self._one(part.strip()) for part in parts]
        return [] if None in positions else [position for position in positions if position is not None]

    def _one(self, reference: str) -> int | None:
        reference = reference.removeprefix("mzMLid=")
        position = self._by_id.get(reference)
        if position is not None:
            return position
        if numbered := _NUMBERED.fullmatch(reference):
            kind, number = numbered[1], int(numbered[2])
            if kind == "spectrum":
                return self._by_id.get(str(number), self._by_scan.get(number))
            return self._at(number - 1 if kind == "query" else number)
        if reference.startswith("file=") and len(self._index) == 1:
            return 0
        by_scan = self._by_scan.get(_scan_in(reference))
        if reference.startswith("scan="):  # the common case, which need not search every title
            return by_scan
        return self._by_native_id.get(_native_id(reference), by_scan)

    def _guesses(self, texts: Texts, *, found: bool) -> Iterator[int]:
        """Other places where the spectrum may be. A guess counts only if the precursor confirms it."""
        reference = texts.spectrum
        yield from self._namesakes(reference)
        # Mascot numbers its queries by mass, which need not be the file's order.
        if texts.title and (not found or self._converted or reference.startswith("query=")):
            for title in dict.fromkeys((texts.title, unquote(texts.title))):
                if (position := self._one(title)) is not None:
                    yield position
                    yield from self._namesakes(title)
        counted = not self._numbers_scans and reference not in self._by_id
        if counted and (position := self._at(_scan_in(reference) - 1)) is not None:
            yield position  # for want of scan numbers, search engines count from 1
        if self._converted and (number := _index_in(reference)) is not None:
            yield from self._fragments[number : number + 1]  # a peak list leaves out the survey scans

    def _namesakes(self, reference: str) -> list[int]:
        """A peak list may repeat a title, or hold one scan once for each precursor in it."""
        if reference in self._by_id:
            return self._repeated_ids.get(reference, [])
        return self._repeated_scans.get(_scan_in(reference), [])

    def _at(self, position: int) -> int | None:
        return position if 0 <= position < len(self._index) else None

    @cached_property
    def _by_id(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self._index.ids) if name}

    @cached_property
    def _by_native_id(self) -> dict[str, int]:
        return {_native_id(name): position for name, position in self._by_id.items()}

    @cached_property
    def _by_scan(self) -> dict[int, int]:
        scans = self._index.rows["scan"].tolist()
        by_scan = dict(zip(reversed(scans), reversed(range(len(scans))), strict=True))
        by_scan.pop(UNKNOWN, None)
        return by_scan

    @cached_property
    def _numbers_scans(self) -> bool:
        return bool(self._by_scan) and not _WITHOUT_SCAN_NUMBER.search(self._index.ids[0])

    @cached_property
    def _repeated_ids(self) -> dict[Hashable, list[int]]:
        return _repeats(self._index.ids, blank="")

    @cached_property
    def _repeated_scans(self) -> dict[Hashable, list[int]]:
        return _repeats(self._index.rows["scan"].tolist(), blank=UNKNOWN)

    @cached_property
    def _fragments(self) -> list[int]:
        return np.flatnonzero(self._index.rows["level"] != 1).tolist()


def _repeats(names: Iterable[Hashable], *, blank: Hashable) -> dict[Hashable, list[int]]:
    positions = defaultdict(list)
    for position, name in enumerate(names):
        positions[name].append(position)
    return {name: at for name, at in positions.items() if 1 < len(at) <= MAX_NAMESAKES and name != blank}


def _native_id(name: str) -> str:
    """The vendor's id within a title, in one spelling; else the name as it is."""
    if sciex := _SCIEX_ID.search(name):
        return "sample={} period={} cycle={} experiment={}".format(*filter(None, sciex.groups()))
    return quoted[1] if (quoted := _QUOTED_ID.search(name)) else name


def _index_in(reference: str) -> int | None:
    numbered = _NUMBERED.fullmatch(reference)
    return int(numbered[2]) if numbered and numbered[1] == "index" else None


def _scan_in(reference: str) -> int:
    match = None if reference.startswith(SCIEX_TITLE_START) else _SCAN.search(reference)
    return int(match[1] or match[2] or match[3]) if match else UNKNOWN
