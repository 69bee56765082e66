"""Mascot's `.dat`: a MIME document with one section for each query. Its licence and user are never kept."""

import re
from collections.abc import Iterator

from validators.findings import BadData, Rule, Severity
from validators.reading import Reading
from validators.results.facts import (
    note,
    note_database,
    note_modification,
    note_software,
    tolerance,
)
from validators.results.names import NamesWriter
from validators.text import open_text

REQUIRED_SECTIONS = ("parameters", "header")
SETTINGS = {
    "parameters": {"CLE", "MODS", "IT_MODS", "DB", "TOL", "TOLU", "ITOL", "ITOLU"},
    "header": {"version", "queries", "release"},
}

CUT_OFF = Rule(
    "mascot.cut-off",
    Severity.ERROR,
    "The file stops at line {line:,}, before Mascot's closing boundary.",
    "Download the result from the Mascot server again.",
)
MISSING_SECTION = Rule(
    "mascot.missing-section",
    Severity.ERROR,
    "The section “{value}” is missing.",
    "Download the result from the Mascot server again.",
)
QUERY_COUNT = Rule(
    "mascot.query-count",
    Severity.WARNING,
    "The header declares {declared:,} queries, but the file holds {found:,}.",
    "If the file was trimmed by hand, upload the original.",
)

_BOUNDARY = re.compile(r'boundary="?([^"\s;]+)')
_SECTION = re.compile(r'Content-Type:.*name="([^"]{1,100})"')
_QUERY = re.compile(r"query\d+")
_PROTEIN = re.compile(r'"([^"]+)"=[^,]*,"?([^"]*)')


def read(reading: Reading) -> None:
    names = NamesWriter(reading)
    settings: dict[str, str] = {}
    sections: set[str] = set()
    for section, line in _lines_by_section(reading):
        sections.add(section)
        if section in SETTINGS:
            key, _, value = line.partition("=")
            if key in SETTINGS[section]:
                settings[key] = value[:1000].strip()
        elif section == "proteins" and (protein := _PROTEIN.match(line)):
            names.add_protein(*protein.groups())
    for section in REQUIRED_SECTIONS:
        if section not in sections:
            reading.findings.add(MISSING_SECTION, value=section)
    queries = sum(_QUERY.fullmatch(section) is not None for section in sections)
    declared = settings.get("queries", "")
    # A peptide mass fingerprint has masses in its summary, and may have no query sections.
    if queries and declared.isdecimal() and int(declared) != queries:
        reading.findings.add(QUERY_COUNT, declared=int(declared), found=queries)
    names.save(fdr=False)
    reading.facts["queries"] = queries
    _note_settings(reading, settings)


def _lines_by_section(reading: Reading) -> Iterator[tuple[str, str]]:
    boundary = section = ""
    closed = False
    with open_text(reading.source, reading.findings) as text:
        for line in text.lines():
            if not boundary:
                boundary = f"--{declared[1]}" if (declared := _BOUNDARY.search(line)) else ""
            elif line.startswith(boundary):
                section, closed = "", line.startswith(f"{boundary}--")
            elif section:
                yield section, line
            elif named := _SECTION.match(line):
                section = named[1]
    if not closed:
        raise BadData(CUT_OFF.finding({"line": text.line_count}, line=text.line_count))


def _note_settings(reading: Reading, settings: dict[str, str]) -> None:
    note_software(reading, "Mascot", settings.get("version"))
    note_database(reading, settings.get("release") or settings.get("DB"))
    note(reading, "enzyme", settings.get("CLE"))
    note(reading, "precursor_tolerance", tolerance(settings.get("TOL"), settings.get("TOLU")))
    note(reading, "fragment_tolerance", tolerance(settings.get("ITOL"), settings.get("ITOLU")))
    for key in ("MODS", "IT_MODS"):
        for name in settings.get(key, "").split(","):
            note_modification(reading, name)
