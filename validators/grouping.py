"""Which files are parts of one data file. Decided by path alone, so parts may arrive in any order."""

import re
from dataclasses import dataclass

FOLDER_ENDINGS = (".d", ".raw")
COMPANION_ENDINGS = {".wiff.scan": ".wiff", ".wiff2": ".wiff", ".timeseries.data": ".wiff", ".ibd": ".imzML"}
# A data file takes the name of the first of these parts that it has: newer Sciex software writes no .wiff.
NAMING_PARTS = ("", ".wiff2")
_MAIN_ENDINGS = tuple({ending.lower() for ending in COMPANION_ENDINGS.values()})
# Files of their own even inside a folder that is named like a vendor's.
STANDALONE_ENDINGS = (
    ".raw",
    ".mzml",
    ".mzxml",
    ".mgf",
    ".mzid",
    ".fasta",
    *_MAIN_ENDINGS,
    *COMPANION_ENDINGS,
)
_LITTER = re.compile(
    r"\.ds_store|\._.*|__macosx|\.trash(es|-\d+)?|\.spotlight-v100|\.fseventsd|\.appledouble|icon\r"
    r"|(eh)?thumbs\.db|desktop\.ini|\$recycle\.bin|system volume information|.*:zone\.identifier"
    r"|~\$.*|\.~lock\..*#|\.git|\.svn|\.hg|@eadir",
    re.I | re.S,
)


@dataclass(frozen=True, slots=True)
class Place:
    """The data file that a path belongs to. Compare data files by `key`."""

    data_file: str
    # "" for the main file, the ending for a companion (".ibd"), the inner path for a folder's member.
    part: str

    @property
    def key(self) -> str:
        folded = self.data_file.casefold()
        unpacked = folded.removesuffix(".gz")
        # A main file finds its companions whichever of them is gzipped.
        return unpacked if unpacked.endswith(_MAIN_ENDINGS) else folded


def place_of(path: str) -> Place:
    """Takes a path with forward slashes."""
    *folders, name = path.split("/")
    unpacked = path[: -len(".gz")] if name.lower().endswith(".gz") else path
    if not unpacked.lower().endswith(STANDALONE_ENDINGS):
        # Innermost first: people keep vendor folders in one that they call "data.raw".
        for depth in range(len(folders), 0, -1):
            if is_vendor_folder(folders[depth - 1]):
                return Place("/".join(folders[:depth]), "/".join([*folders[depth:], name]))
    for ending, main_ending in COMPANION_ENDINGS.items():
        if unpacked.lower().endswith(ending):
            return Place(unpacked[: -len(ending)] + main_ending, ending)
    return Place(path, "")


def is_vendor_folder(name: str) -> bool:
    return name.lower().endswith(FOLDER_ENDINGS)


def is_litter(path: str) -> bool:
    """Whether a system, an editor or version control left the file there, unknown to its owner."""
    return any(_LITTER.fullmatch(name) for name in path.split("/"))
