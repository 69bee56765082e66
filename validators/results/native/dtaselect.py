"""DTASelect's report: settings, then proteins each followed by its peptides, then a summary."""

import re

from validators.findings import BadData, Rule, Severity
from validators.reading import Reading
from validators.results.facts import (
    note_database,
    note_software,
)
from validators.results.names import NamesWriter
from validators.tables.table import MAYBE_CUT_OFF
from validators.text import open_text

CUT_OFF = Rule(
    "dtaselect.cut-off",
    Severity.ERROR,
    "The report stops at line {line:,}, before its closing summary.",
    "Copy the original again, or run DTASelect again.",
)

_VERSION = re.compile(r"DTASelect v(\S{1,20})")
_DATABASE = re.compile(r"[^\t]{1,1000}\.(?:fasta|fa|faa)", re.I)
_SPECTRUM = re.compile(r".+\.\d+\.\d+\.\d+")


def read(reading: Reading) -> None:
    names = NamesWriter(reading)
    # DTASelect.txt, the unfiltered list, has lettered lines and neither column names nor a summary.
    in_table = summarised = unfiltered = False
    matches = 0
    with open_text(reading.source, reading.findings) as text:
        for line in text.lines():
            first, second, *_ = [*line.split("\t", 2), ""]
            if summarised or not line.strip():
                continue
            if not in_table:
                _note_setting(reading, line.strip())
                in_table = first == "Locus"
                unfiltered = unfiltered or first == "L"
            elif (first, second) == ("", "Proteins"):
                summarised = True
            elif _SPECTRUM.fullmatch(second):
                matches += 1
            elif second.isdecimal():
                names.add_protein(first)
    if not (summarised or (unfiltered and text.ended)):
        raise BadData(CUT_OFF.finding({"line": text.line_count}, line=text.line_count))
    if not text.ended:
        reading.findings.add(MAYBE_CUT_OFF, {"line": text.line_count}, row=text.line_count)
    names.save()
    if in_table:
        reading.facts["psms"] = matches


def _note_setting(reading: Reading, line: str) -> None:
    if version := _VERSION.match(line):
        note_software(reading, "DTASelect", version[1])
    elif _DATABASE.fullmatch(line):
        note_database(reading, line)
