"""SEQUEST's `.out`: the ranked peptides for one spectrum."""

import re

from validators.findings import BadData, Rule, Severity
from validators.reading import Reading
from validators.results.facts import (
    note_database,
    note_software,
)
from validators.text import open_text

CUT_OFF = Rule(
    "sequest.cut-off",
    Severity.ERROR,
    "The file stops at line {line:,}, before its table of hits is complete.",
    "Copy the original again.",
)

_VERSION = re.compile(r"SEQUEST.{0,10} v\.? ?([\w.]{1,20})")
_DATABASE = re.compile(r"# proteins = +\d+, +([^,]+)")
_TABLE_HEADER = re.compile(r"\s*#\s+Rank/Sp")
_NO_HITS = re.compile(r"no (?:peptide|match)", re.I)
_HIT = re.compile(r"\s*\d+\.\s+\d+ */ *\d+\s")
_PEPTIDE = re.compile(r"(?:[A-Z*-]\.\S+\.[A-Z*-]|\([A-Z*-]\)\S+)")


def read(reading: Reading) -> None:
    hits = 0
    complete = False
    with open_text(reading.source, reading.findings) as text:
        for line in text.lines():
            if _HIT.match(line):
                hits += 1
                complete = _PEPTIDE.fullmatch(line.split()[-1]) is not None
            elif not hits:
                complete = complete or bool(_TABLE_HEADER.match(line) or _NO_HITS.search(line))
                _note_header(reading, line)
    if not complete or (not text.ended and line.strip() and not _HIT.match(line)):
        raise BadData(CUT_OFF.finding({"line": text.line_count}, line=text.line_count))
    reading.facts["hits"] = hits


def _note_header(reading: Reading, line: str) -> None:
    if version := _VERSION.search(line):
        note_software(reading, "SEQUEST", version[1])
    elif database := _DATABASE.search(line):
        note_database(reading, database[1])
