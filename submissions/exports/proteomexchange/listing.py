"""A dataset's files as PRIDE lists them: each under a name that it accepts, with a type and its sources."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from posixpath import basename

from submissions.exports.material import Material
from submissions.exports.proteomexchange.files import Sources, is_complete
from submissions.models import FilePart
from validators.checked import CheckedFile
from validators.formats import Kind
from validators.sheets.importing import SDRF_FORMAT
from validators.standards.proteomexchange.completeness import software_outputs

RAW, RESULT, SEARCH, OTHER = "raw", "result", "search", "other"
TYPES = {
    Kind.RAW: RAW,
    Kind.PEAK_LIST: "peak",
    Kind.SEARCH: SEARCH,
    Kind.QUANTIFICATION: "quant",
    Kind.SEQUENCES: "fasta",
}
_REFUSED_CHARACTERS = re.compile(r"[^-_.A-Za-z0-9]+")


@dataclass(frozen=True, slots=True)
class Entry:
    number: int
    file: CheckedFile
    type: str
    path: str  # of the part, or of a vendor's folder with ".zip" added
    name: str
    sha1: str  # empty for a folder, whose zip is not ours to make

    @property
    def is_renamed(self) -> bool:
        return self.name != basename(self.path)


class Listing:
    def __init__(self, material: Material) -> None:
        self._material = material
        case, sources = material.case, Sources(material)
        self.results = software_outputs(case)
        raw = {file.path for file in case.of_kind(Kind.RAW)}
        # PRIDE takes a result only with the raw data behind it.
        self.sources = {
            file.path: paths for file in self.results if not raw.isdisjoint(paths := sources.of(file.path))
        }
        mapped = any(file.path in self.sources for file in case.of_kind(Kind.RESULT))
        self.is_complete = mapped and is_complete(material)
        self.entries = list(self._entries())

    def _entries(self) -> Iterator[Entry]:
        parts = defaultdict(list)
        stored = FilePart.objects.filter(file__in=self._material.dataset.files)
        for file_path, path, sha1 in stored.values_list("file__path", "path", "blob__sha1"):
            parts[file_path].append((path, sha1))
        pieces = [
            (file, path, sha1)
            for file in self._material.case.files
            for path, sha1 in _as_uploaded_to_pride(file, parts[file.path])
        ]
        names = _accepted_names([path for _file, path, _sha1 in pieces])
        for number, (file, path, sha1) in enumerate(pieces, start=1):
            yield Entry(number, file, self._type_of(file), path, names[number - 1], sha1)

    def _type_of(self, file: CheckedFile) -> str:
        kind = file.inspection.kind
        if file.path in self.sources:
            return RESULT if self.is_complete and kind is Kind.RESULT else SEARCH
        if file.inspection.format == SDRF_FORMAT:
            return "experimental_design"
        return OTHER if kind is Kind.SEARCH else TYPES.get(kind, OTHER)


def _as_uploaded_to_pride(file: CheckedFile, parts: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Companions go one by one, and a vendor's folder as a zip."""
    is_folder = any(path.startswith(f"{file.path}/") for path, _sha1 in parts)
    return [(f"{file.path}.zip", "")] if is_folder else parts


def _accepted_names(paths: list[str]) -> list[str]:
    """PRIDE has no folders, and takes few characters. A name that will do is never given to another file."""
    names = [basename(path) for path in paths]
    owners = {name.lower(): place for place, name in reversed(list(enumerate(names))) if _plain(name) == name}
    numbers = count(2)
    for place, path in enumerate(paths):
        name = _plain(names[place])
        if owners.setdefault(name.lower(), place) != place:
            name = with_folders = _plain(path)
            while owners.setdefault(name.lower(), place) != place:
                name = f"{next(numbers)}_{with_folders}"
        names[place] = name
    return names


def _plain(name: str) -> str:
    unaccented = "".join(one for one in unicodedata.normalize("NFKD", name) if not unicodedata.combining(one))
    plain = _REFUSED_CHARACTERS.sub("_", unaccented)
    return plain if plain[0].isalnum() else f"file{plain}"
