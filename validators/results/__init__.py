"""Identification and quantification results."""

import re
from collections.abc import Callable

from validators.formats import Depth, Format, Kind
from validators.results import native
from validators.signatures import Head, xml_root

_MZTAB_VERSION = re.compile(r'^"?MTD"?[\t,;]"?mzTab-version\W*(\d)', re.I | re.M)
_MZTAB_METADATA = re.compile(r"(?:\s*+COM.*+)*+\s*+MTD\t")
_TANDEM_OUTPUT = re.compile(r"""<group\b[^<>]*\btype=["'](?:model|parameters)["']|label=["']models from""")


def _is_mztab_m(head: Head) -> bool:
    version = _MZTAB_VERSION.search(head.text)
    return version is not None and version[1] == "2"


def _is_mztab(head: Head) -> bool:
    return bool(_MZTAB_VERSION.search(head.text) or _MZTAB_METADATA.match(head.text))


def _is_tandem_output(head: Head) -> bool:
    """Its files of settings are BIOML too."""
    return head.xml_root == "bioml" and _TANDEM_OUTPUT.search(head.text) is not None


def _format(
    format_id: str, label: str, kind: Kind, depth: Depth, recognises: Callable[[Head], bool], *extensions: str
) -> Format:
    reader = f"{__name__}.{format_id.replace('-', '_')}"
    return Format(format_id, label, kind, depth, recognises, reader, extensions)


FORMATS: tuple[Format, ...] = (
    _format("mzidentml", "mzIdentML", Kind.RESULT, Depth.FULL, xml_root("MzIdentML", "mzIdentML"), ".mzid"),
    _format("pride-xml", "PRIDE XML", Kind.RESULT, Depth.FULL, xml_root("ExperimentCollection")),
    _format("pepxml", "pepXML", Kind.SEARCH, Depth.FULL, xml_root("msms_pipeline_analysis"), ".pepxml"),
    _format("protxml", "protXML", Kind.SEARCH, Depth.STRUCTURE, xml_root("protein_summary"), ".protxml"),
    _format("xtandem", "X!Tandem", Kind.SEARCH, Depth.STRUCTURE, _is_tandem_output),
    _format("mzquantml", "mzQuantML", Kind.QUANTIFICATION, Depth.STRUCTURE, xml_root("MzQuantML"), ".mzq"),
    _format("traml", "TraML", Kind.TRANSITIONS, Depth.STRUCTURE, xml_root("TraML"), ".traml"),
    _format("psi-mi-xml", "PSI-MI XML", Kind.INTERACTIONS, Depth.STRUCTURE, xml_root("entrySet")),
    _format("mztab-m", "mzTab-M", Kind.RESULT, Depth.FULL, _is_mztab_m, ".mztab"),
    _format("mztab", "mzTab", Kind.RESULT, Depth.FULL, _is_mztab, ".mztab"),
    *native.FORMATS,
)
