"""Which files are parts of one data file. Decided by path alone, so parts may arrive in any order."""

from dataclasses import dataclass

FOLDER_ENDINGS = (".d", ".raw")
COMPANION_ENDINGS = {".wiff.scan": ".wiff", ".ibd": ".imzML"}
# Files of their own even inside a folder that is named like a vendor's.
STANDALONE_ENDINGS = (".raw", ".wiff", ".wiff.scan", ".mzml", ".mzxml", ".mgf", ".mzid", ".fasta")


@dataclass(frozen=True, slots=True)
class Place:
    """The data file that a path belongs to. Compare data files by `key`."""

    data_file: str
    # "" for the main file, the ending for a companion (".ibd"), the inner path for a folder's member.
    part: str

    @property
    def key(self) -> str:
        return self.data_file.casefold()


def place_of(path: str) -> Place:
    """Takes a path with forward slashes."""
    *folders, name = path.split("/")
    if not name.lower().removesuffix(".gz").endswith(STANDALONE_ENDINGS):
        for depth, folder in enumerate(folders, start=1):
            if folder.lower().endswith(FOLDER_ENDINGS):
                return Place("/".join(folders[:depth]), "/".join([*folders[depth:], name]))
    for ending, main_ending in COMPANION_ENDINGS.items():
        if name.lower().endswith(ending):
            return Place(path[: -len(ending)] + main_ending, ending)
    return Place(path, "")
