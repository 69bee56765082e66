"""PEFF, the PSI's extended FASTA: https://www.psidev.info/peff"""

import re
from collections.abc import Iterator

from validators.findings import BadData, Rule, Severity, printable
from validators.reading import Reading
from validators.results.bookkeeping import WRONG_COUNT
from validators.results.facts import note_among
from validators.sequences.database import Database
from validators.sequences.entries import CUT_OFF, Entries, EntryReader
from validators.text import open_text

VERSION = "1.0"

_SPECIES = {
    "species": re.compile(r"\\TaxName=([^\\\n]*[^\\\s])"),
    "taxonomy_ids": re.compile(r"\\NcbiTaxId=(\d+)"),
}
_LENGTH = re.compile(r"\\Length=(\d{1,12})")
_SETTING = re.compile(r"#\s*(\w+)=(.*)")

UNKNOWN_VERSION = Rule(
    "peff.version",
    Severity.WARNING,
    "The file declares PEFF version “{value}”; the standard has only " + VERSION + ".",
    "It was read as " + VERSION + ". Correct its first line.",
)
WRONG_LENGTH = Rule(
    "peff.length",
    Severity.WARNING,
    "The entry “{value}” declares {declared:,} residues, but holds {found:,}.",
    "Check that its sequence is whole, and correct its \\Length.",
)


def read(reading: Reading) -> None:
    with open_text(reading.source, reading.findings) as text:
        reader = EntryReader(text, reading.findings)
        Database(reading, _SPECIES).read(_with_lengths_checked(reading, reader))
    reading.facts["header_style"] = "peff"
    declared, found = _read_preamble(reading, reader.preamble), reading.facts["sequences"]
    if declared and declared > found and not text.ended:
        raise BadData(CUT_OFF.finding({"line": text.line_count}, value=f"number {found:,} of {declared:,}"))
    if declared and declared != found:
        reading.findings.add(WRONG_COUNT, declared=declared, found=found, things="entries")


def _with_lengths_checked(reading: Reading, reader: EntryReader) -> Iterator[Entries]:
    """A short last entry was cut off, unless others are short too: then the lengths are at fault."""
    short_last, short_entries = "", 0
    for entries in reader:
        for header, found in zip(*entries, strict=True):
            match = _LENGTH.search(header)
            declared, accession = int(match[1]) if match else found, header.partition(" ")[0]
            short_last = accession if found < declared else ""
            short_entries += found < declared
            if found != declared:
                reading.findings.add(WRONG_LENGTH, value=accession, declared=declared, found=found)
        yield entries
    if short_last and short_entries == 1:
        raise BadData(CUT_OFF.finding(value=short_last))


def _read_preamble(reading: Reading, lines: list[str]) -> int:
    """Returns how many entries it declares."""
    first = next((line for line in lines if line.strip()), "")
    version = reading.facts["version"] = printable(first.upper().partition("PEFF")[2].strip()[:20])
    if version != VERSION:
        reading.findings.add(UNKNOWN_VERSION, {"line": 1}, value=version)
    declared = 0
    for setting in filter(None, map(_SETTING.match, lines)):
        key, value = setting[1].lower(), setting[2].strip()
        if key == "dbname":
            note_among(reading, "database", value)
        elif key == "numberofentries" and re.fullmatch(r"[0-9]{1,12}", value):
            declared += int(value)
    return declared
