"""Universal Spectrum Identifiers (HUPO-PSI USI 1.0), written and resolved."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from validators.results.locations import ending_of, name_of
from validators.spectrum_index import UNKNOWN, SpectrumIndex

# Only ProteomeXchange's collections are allowed in a USI, and this placeholder.
NO_COLLECTION = "USI000000"
MAX_NUMBER = 10**18 - 1
# A run's name may hold colons, so the keyword is what ends it.
_USI = re.compile(r"mzspec:([^:]+):(.+?):(scan|index):(\d{1,18})(?::(.+))?", re.A)


@dataclass(frozen=True, slots=True)
class Usi:
    collection: str
    run: str
    keyword: str  # scan or index
    number: int
    interpretation: str = ""

    @classmethod
    def parse(cls, text: str) -> Self:
        """Raises `ValueError`."""
        match = _USI.fullmatch(text.strip())
        if match is None:
            raise ValueError(text)
        return cls(match[1], match[2], match[3], int(match[4]), match[5] or "")

    @classmethod
    def of(cls, collection: str, run: str, index: SpectrumIndex, position: int) -> Self:
        """By its scan number, unless the file has none or repeats it."""
        scan = int(index.rows["scan"][position])
        if scan != UNKNOWN and np.count_nonzero(index.rows["scan"] == scan) == 1:
            return cls(collection or NO_COLLECTION, run, "scan", scan)
        return cls(collection or NO_COLLECTION, run, "index", position)

    def position_in(self, index: SpectrumIndex) -> int | None:
        if self.keyword == "scan":
            return position_of_scan(index, self.number)
        return self.number if self.number < len(index) else None

    def __str__(self) -> str:
        spectrum = f"mzspec:{self.collection}:{self.run}:{self.keyword}:{self.number}"
        return f"{spectrum}:{self.interpretation}" if self.interpretation else spectrum


def position_of_scan(index: SpectrumIndex, scan: int) -> int | None:
    found = np.flatnonzero(index.rows["scan"] == scan)
    return int(found[0]) if len(found) else None


def run_names(path: str) -> list[str]:
    """What a USI may call the file, shortest first: without its ending, with it, and with its folder."""
    folder, _, name = path.rpartition("/")
    stem = re.sub(r"\.gz$", "", name, flags=re.I)
    if ending_of(name_of(name)):
        stem = stem.rpartition(".")[0] or stem
    return [stem, name, *([f"[{folder}]{stem}", f"[{folder}]{name}"] if folder else [])]


def run_name(path: str, others: Iterable[str]) -> str:
    """The shortest that none of the other files of spectra answers to."""
    taken = {name for other in others for name in run_names(other)}
    names = run_names(path)
    return next((name for name in names if name not in taken), names[-1])


def bare_run_name(run: str) -> str:
    """A piece that is in the path of every file that answers to the name."""
    return run.rpartition("]")[2] or run
