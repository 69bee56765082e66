"""How a format is declared. Declarations stay light: a reader is imported only when it is needed."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

from validators.signatures import Head

UNKNOWN_FORMAT = "unknown"


class Kind(StrEnum):
    """What a file is for. Standards ask for kinds as well as formats."""

    RAW = "raw"
    PEAK_LIST = "peak-list"
    RESULT = "result"  # identifications in a community standard: mzIdentML, mzTab, PRIDE XML
    SEARCH = "search"  # a search engine's own output
    QUANTIFICATION = "quantification"
    SEQUENCES = "sequences"
    TRANSITIONS = "transitions"
    INTERACTIONS = "interactions"
    METADATA = "metadata"  # SDRF and manifests
    PARAMETERS = "parameters"
    IMAGE = "image"
    DOCUMENT = "document"
    OTHER = "other"


SPECTRA_KINDS = frozenset({Kind.RAW, Kind.PEAK_LIST})
IDENTIFICATION_KINDS = frozenset({Kind.RESULT, Kind.SEARCH})
PROCESSED_KINDS = IDENTIFICATION_KINDS | {Kind.QUANTIFICATION}


class Depth(StrEnum):
    """How much of a file was checked."""

    FULL = "full"  # every spectrum decoded, or every record read
    STRUCTURE = "structure"  # its parts are there and consistent; values were not decoded
    SIGNATURE = "signature"  # it begins as such a file does, or is of no known kind


@dataclass(frozen=True, slots=True)
class Format:
    id: str
    label: str
    kind: Kind
    depth: Depth
    recognises: Callable[[Head], bool]
    # A module with `read(reading: Reading) -> None`; none where the signature is all there is to check.
    reader: str = ""
    # Lower-case endings that promise this format: a file so named whose bytes are something else is an error.
    extensions: tuple[str, ...] = ()
