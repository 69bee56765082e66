"""Finds files by the names that results give them, in a time that does not grow with their number."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Container, Iterable
from functools import cached_property

from validators.checked import CheckedFile
from validators.results.locations import folder_name, name_of, stem_of

MAX_CANDIDATES = 8
MAX_SUGGESTIONS = 3
NEIGHBOURS = 3
MIN_LIKENESS = 0.6

_PUNCTUATION = re.compile(r"[\W_]+")
# What FragPipe and MetaMorpheus add to the names of their copies.
_RECALIBRATED = re.compile(r"(?:_(?:un)?calibrated|-calib)$")


class Catalogue:
    def __init__(self, files: Iterable[CheckedFile]) -> None:
        self.by_path = {file.path: file for file in files}
        self._by_key: defaultdict[tuple[str, ...], list[CheckedFile]] = defaultdict(list)
        self._stems: dict[str, str] = {}
        for path, file in self.by_path.items():
            name = name_of(path)
            stem = self._stems[path] = stem_of(name)
            places = ("beside", _folder(path)), ("under", folder_name(path)), ()
            for key in (("name", name), ("stem", stem), ("origin", _RECALIBRATED.sub("", stem))):
                for place in places:
                    self._by_key[*key, *place].append(file)

    def named(self, location: str, *, near: str) -> list[CheckedFile]:
        return self._closest(("name", name_of(location)), location, near)

    def with_stem(self, location: str, *, near: str) -> list[CheckedFile]:
        """Those whose name differs at most in its ending."""
        return self._closest(("stem", stem_of(name_of(location))), location, near)

    def of_same_origin(self, location: str, *, near: str) -> list[CheckedFile]:
        """Those that a search engine made of the location's run, or made the location of."""
        return self._closest(("origin", _RECALIBRATED.sub("", stem_of(name_of(location)))), location, near)

    def near_misses(self, location: str, *, taken: Container[str]) -> list[str]:
        """Paths whose names begin or end as the location's does, the likeliest first."""
        wanted = _PUNCTUATION.sub("", stem_of(name_of(location)))
        likeness = {}
        for names, step in zip(self._sorted_names, (1, -1), strict=True):
            place = bisect_left(names, (wanted[::step], ""))
            for name, path in names[max(place - NEIGHBOURS, 0) : place + NEIGHBOURS]:
                if path not in taken and path not in likeness:
                    likeness[path] = _likeness(wanted, name[::step])
        alike = (path for path in likeness if likeness[path] >= MIN_LIKENESS)
        return sorted(alike, key=lambda path: (-likeness[path], path))[:MAX_SUGGESTIONS]

    def _closest(self, key: tuple[str, str], location: str, near: str) -> list[CheckedFile]:
        """Of namesakes, those in a folder named as the location's, or else those beside the result."""
        under = folder_name(location)
        files = (under and self._by_key.get((*key, "under", under))) or []
        if len(files) != 1:
            files = self._by_key.get((*key, "beside", _folder(near))) or files or self._by_key.get(key, [])
        return files[:MAX_CANDIDATES]

    @cached_property
    def _sorted_names(self) -> list[list[tuple[str, str]]]:
        """Forwards and backwards: a name that differs in one place sorts close in one of the two."""
        names = [(_PUNCTUATION.sub("", stem), path) for path, stem in self._stems.items()]
        return [sorted((name[::step], path) for name, path in names) for step in (1, -1)]


def _folder(path: str) -> str:
    return path.rpartition("/")[0]


def _likeness(one: str, other: str) -> float:
    shorter, longer = sorted((one, other), key=len)
    if len(shorter) > 3 and shorter in longer:
        return max(len(shorter) / len(longer), MIN_LIKENESS)
    shared = _shared_start(shorter, longer) + _shared_start(shorter[::-1], longer[::-1])
    return min(shared, len(shorter)) / (len(longer) or 1)


def _shared_start(shorter: str, longer: str) -> int:
    for place, character in enumerate(shorter):
        if character != longer[place]:
            return place
    return len(shorter)
