"""Instruments' own formats, checked as deeply as is possible without their makers' libraries."""

from collections.abc import Callable
from dataclasses import replace

from validators.formats import Depth, Format, Kind
from validators.instruments import layouts
from validators.instruments.layouts import has_part
from validators.signatures import OLE2_MAGIC, SQLITE_MAGIC, Head, starts_with

THERMO_MAGIC = b"\x01\xa1" + "Finnigan".encode("utf-16-le")
BAF_MAGIC = b"\x24\x00\x00\x00\x09\x00\xa0\xbf"
YEP_MAGIC = b"Yellop"
# Xcalibur's methods, sequences, tunes and results share the signature of its raw files.
_OTHER_XCALIBUR_FILES = (".meth", ".sld", ".pmd", ".rst", ".lyt", ".xqn", ".xcal", ".ltqtune", ".lcqtune")


def _is_thermo(head: Head) -> bool:
    return head.data.startswith(THERMO_MAGIC) and head.source.extension not in _OTHER_XCALIBUR_FILES


def _is_compound(head: Head, folder: str, extensions: tuple[str, ...]) -> bool:
    """The table of contents usually comes early. If not, the name decides, and the reader checks."""
    listed = folder.encode("utf-16-le") in head.data
    return head.data.startswith(OLE2_MAGIC) and (listed or head.source.extension in extensions)


def _is_sciex(head: Head) -> bool:
    only_wiff2 = ".wiff2" in head.source.parts and "" not in head.source.parts
    return only_wiff2 or _is_compound(head, "SampleSubtree", (".wiff",))


def _is_shimadzu(head: Head) -> bool:
    if (
        head.source.extension == ".run"
    ):  # Launchpad's runs have no published signature; installers are .run too
        return not head.is_text and not head.data.startswith((b"#!", b"\x7fELF")) and any(head.data)
    return _is_compound(head, "LSS Raw Data", (".lcd", ".qgd")) and head.source.extension != ".lcm"


def _is_yep(head: Head) -> bool:
    return has_part(layouts.BRUKER_YEP)(head) or starts_with(YEP_MAGIC)(head)


def _is_bruker(head: Head) -> bool:
    loose_part = head.data.startswith(BAF_MAGIC) or head.source.extension == ".tdf_bin"
    loose_index = head.data.startswith(SQLITE_MAGIC) and head.source.extension in (".tdf", ".tsf")
    return has_part(layouts.BRUKER)(head) or loose_part or loose_index


def _raw(name: str, label: str, recognises: Callable[[Head], bool], reader: str, *extensions: str) -> Format:
    return Format(name, label, Kind.RAW, Depth.STRUCTURE, recognises, f"{__name__}.{reader}", extensions)


FORMATS: tuple[Format, ...] = (
    _raw("thermo-raw", "Thermo RAW", _is_thermo, "thermo", ".raw"),
    _raw("sciex-wiff", "Sciex wiff", _is_sciex, "sciex", ".wiff"),
    _raw("waters-raw", "Waters .raw folder", has_part(layouts.WATERS), "waters", ".raw"),
    replace(_raw("bruker-yep", "Bruker yep", _is_yep, "bruker_yep", ".d", ".yep"), depth=Depth.SIGNATURE),
    _raw("bruker-d", "Bruker .d folder", _is_bruker, "bruker", ".d", ".baf"),
    _raw(
        "agilent-d", "Agilent .d folder", has_part(layouts.MASSHUNTER, layouts.CHEMSTATION), "agilent", ".d"
    ),
    replace(_raw("shimadzu", "Shimadzu", _is_shimadzu, "shimadzu", ".lcd", ".qgd"), depth=Depth.SIGNATURE),
)
