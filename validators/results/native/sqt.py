"""SQT: header lines (H), then each spectrum (S) with its matches (M) and their proteins (L)."""

from collections import Counter

from validators.findings import BadData, Rule, Severity
from validators.reading import Reading
from validators.results.facts import (
    note,
    note_database,
    note_software,
)
from validators.results.names import NamesWriter
from validators.tables.table import MAYBE_CUT_OFF
from validators.text import open_text

# For each kind of line: what may come before it, its least number of fields, and which are numbers.
LINES = {
    "S": ("HSML", 9, (1, 2, 3)),
    "M": ("SML", 10, (1, 3, 5)),
    "L": ("ML", 2, ()),
}
SETTINGS = ("SQTGenerator", "SQTGeneratorVersion", "Database", "EnzymeName", "Alg-Enzyme")

BAD_LINE = Rule(
    "sqt.line",
    Severity.ERROR,
    "Line {line:,} is not a whole H, S, M or L line in its proper place: “{value}”.",
    "The file is damaged or was edited. Copy or export it again.",
)
CUT_OFF = Rule(
    "sqt.cut-off",
    Severity.ERROR,
    "The file stops at line {line:,}, before the last match has its protein.",
    "Copy or export the file again.",
)


def read(reading: Reading) -> None:
    names = NamesWriter(reading)
    settings: dict[str, str] = {}
    counts: Counter[str] = Counter()
    previous = "H"
    with open_text(reading.source, reading.findings) as text:
        for number, line in enumerate(text.lines(), start=1):
            fields = line.split("\t") if "\t" in line else line.split()
            if not line.strip():
                continue
            if line[0] == "H":
                if len(fields) > 2 and fields[1] in SETTINGS:
                    settings[fields[1]] = fields[2]
            elif _is_whole(fields, previous):
                previous = fields[0]
                counts[previous] += 1
                if previous == "L":
                    names.add_protein(fields[1].partition(" ")[0])
            else:
                reading.findings.add(BAD_LINE, {"line": number}, value=line, line=number)
    if previous == "M":
        raise BadData(CUT_OFF.finding({"line": text.line_count}, line=text.line_count))
    if not text.ended:
        reading.findings.add(MAYBE_CUT_OFF, {"line": text.line_count}, row=text.line_count)
    names.save(fdr=False)
    reading.facts.update(identified_spectra=counts["S"], psms=counts["M"])
    _note_settings(reading, settings)


def _is_whole(fields: list[str], previous: str) -> bool:
    if fields[0] not in LINES:
        return False
    after, least_fields, numbers = LINES[fields[0]]
    try:
        for position in numbers:
            float(fields[position])
    except (IndexError, ValueError):
        return False
    return previous in after and len(fields) >= least_fields


def _note_settings(reading: Reading, settings: dict[str, str]) -> None:
    generator, version, database, enzyme, algorithm_enzyme = (settings.get(name, "") for name in SETTINGS)
    note_software(reading, generator, version)
    note_database(reading, database)
    note(reading, "enzyme", enzyme or algorithm_enzyme.partition("(")[0])
