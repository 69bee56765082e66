"""Sequence databases."""

import re

from validators.formats import Depth, Format, Kind
from validators.signatures import Head, text_matches

FASTA_EXTENSIONS = (".fasta", ".faa", ".fas", ".fa")

_FIRST_ENTRY = re.compile(r"\s*+(?:[;#].*+\s++)*+>.*+\s++(?:[A-Z*]++|[A-Za-z*]{20,}+)[ \t]*+(?:\n|\Z)")
_EARLY_HEADER = re.compile(r"(?:.*+\s++){0,5}?>")


def _is_fasta(head: Head) -> bool:
    """Quoted text also starts with `>`, so a file that is not named as FASTA must show a sequence."""
    if head.source.extension in FASTA_EXTENSIONS and not head.xml_root:
        return _EARLY_HEADER.match(head.text) is not None
    return _FIRST_ENTRY.match(head.text) is not None


FORMATS: tuple[Format, ...] = (
    Format(
        "peff",
        "PEFF",
        Kind.SEQUENCES,
        Depth.FULL,
        text_matches(r"(?i)\A\s*# ?PEFF\b"),
        f"{__name__}.peff",
        (".peff", *FASTA_EXTENSIONS),
    ),
    Format("fasta", "FASTA", Kind.SEQUENCES, Depth.FULL, _is_fasta, f"{__name__}.fasta", FASTA_EXTENSIONS),
)
