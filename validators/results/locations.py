"""Locations are paths on someone else's computer. Only their names are used: none is ever opened."""

import re
import unicodedata
from urllib.parse import unquote

from validators.limits import limits

# Endings that conversions add or exchange, as in `run.raw`, `run.mzML` and `run.mzML.mgf`.
OPEN_ENDINGS = frozenset(
    [
        "mzml",
        "mzxml",
        "mzdata",
        "mz5",
        "mzmlb",
        "imzml",
        "mgf",
        "ms1",
        "ms2",
        "cms2",
        "bms2",
        "dta",
        "pkl",
        "apl",
        "cdf",
        "txt",
        "xml",
        "dat",
    ]
)
VENDOR_ENDINGS = frozenset(
    ["raw", "d", "wiff", "wiff2", "baf", "tdf", "yep", "lcd", "t2d", "abf", "chrom", "dia"]
)
DATABASE_ENDINGS = frozenset(["fasta", "fas", "fa", "faa", "peff", "pro"])
_ENDINGS = OPEN_ENDINGS | VENDOR_ENDINGS | DATABASE_ENDINGS
_PACKING = re.compile(r"(?:\.(?:gz|zip|tar|tgz))+$", re.I)
_INSIDE_VENDOR_FOLDER = re.compile(r"(?<=\.d)/(?:acqdata|analysis\.\w+)$", re.I)
_PLACEHOLDERS = frozenset({"unknown", "null", "none", "na"})


def file_name(location: str) -> str:
    """The last part after either slash, or nothing where the location names no file."""
    name = _as_path(location).rpartition("/")[2]
    return "" if name.lower() in _PLACEHOLDERS else name


def folder_name(location: str) -> str:
    return _comparable(_as_path(location).rpartition("/")[0].rpartition("/")[2])


def name_of(location: str) -> str:
    """The file's name as it is compared: decoded, in lower case, without `.gz`."""
    return without_packing(_comparable(file_name(location)))


def without_packing(name: str) -> str:
    return _PACKING.sub("", name)


def stem_of(name: str) -> str:
    """Of a compared name. Only known endings go, since runs have names such as `liver.1`."""
    stem, _, ending = name.rpartition(".")
    while stem and ending in _ENDINGS:
        name = stem
        stem, _, ending = name.rpartition(".")
    return name


def ending_of(name: str) -> str:
    return name.rpartition(".")[2] if stem_of(name) != name else ""


def _as_path(location: str) -> str:
    # Not a URL parser, which takes the name in `file://run.mzML` for a host.
    path = (
        location[-limits().max_path_length :]
        .strip(" \t\"'")
        .replace("\\", "/")
        .removeprefix("file:")
        .rstrip("/")
    )
    return _INSIDE_VENDOR_FOLDER.sub("", path)


def _comparable(name: str) -> str:
    return unicodedata.normalize("NFC", re.split(r"[/\\]", unquote(name))[-1]).casefold()
