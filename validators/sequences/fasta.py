"""FASTA: a header line that starts with `>`, then a sequence."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain

from validators.findings import Rule, Severity
from validators.reading import Reading
from validators.sequences.database import UNIPROT_ACCESSION, Database
from validators.sequences.entries import Entries, EntryReader
from validators.text import open_text

HEADER_STYLES = {
    "uniprot": UNIPROT_ACCESSION,
    "uniref": re.compile(r"^UniRef\d+_"),
    "ncbi": re.compile(r"gi\|\d+\||\b[NXYWA]P_\d+"),
    "ensembl": re.compile(r"^ENS[A-Z]*[PT]\d+"),
    "ipi": re.compile(r"^IPI[:\d]"),
}
_SPECIES = {
    "uniprot": {
        "species": re.compile(r"OS=([^=\n]+)(?= [A-Z]{2}=|\n)"),
        "taxonomy_ids": re.compile(r"OX=([0-9]+)"),
    },
    "uniref": {"species": re.compile(r" Tax=([^=\n]+) TaxID="), "taxonomy_ids": re.compile(r" TaxID=(\d+)")},
    # The last brackets of the header or, where they all hold tags, the tag `organism`.
    "ncbi": {"species": re.compile(r" \[(?:organism=|(?=[^\[\]\n]+\] ?\n))([^\[\]=\n]+)\]")},
}
STYLE_SAMPLE = 500

TEXT_ABOVE = Rule(
    "fasta.text-above",
    Severity.WARNING,
    "Line {line:,} stands above the first entry and is no part of one: {value}",
    "It was passed over. Remove it, or start it with “>” if it is a header.",
)


def read(reading: Reading) -> None:
    with open_text(reading.source, reading.findings) as text:
        reader = EntryReader(text, reading.findings)
        blocks: Iterator[Entries] = (entries for entries in reader if entries.headers)
        first = next(blocks, Entries([], []))
        style = reading.facts["header_style"] = _style(first.headers[:STYLE_SAMPLE])
        Database(reading, _SPECIES.get(style, _SPECIES["uniprot"])).read(chain([first], blocks))
    nucleotides = not reader.sample.upper().translate(None, b"ACGTUN")
    reading.facts["sequence_type"] = "nucleotide" if nucleotides else "protein"
    for number, line in enumerate(reader.preamble, start=1):
        if line.strip() and not line.startswith((";", "#")):
            reading.findings.add(TEXT_ABOVE, {"line": number}, value=line, line=number)


def _style(headers: list[str]) -> str:
    styles = Counter(
        next((style for style, pattern in HEADER_STYLES.items() if pattern.search(header[:200])), "other")
        for header in headers
    )
    return max(styles, key=styles.__getitem__, default="other")
