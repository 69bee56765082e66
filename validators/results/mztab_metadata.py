"""The metadata of mzTab 1.0 and mzTab-M, and the references that point into it."""

import re
from collections.abc import Iterator

from validators.reading import Reading
from validators.results import facts
from validators.results.bookkeeping import Bookkeeping
from validators.results.elements import Param
from validators.results.identifications import IdentificationWriter
from validators.results.locations import file_name
from validators.results.mztab_lines import Row

NO_MODIFICATIONS = ("MS:1002453", "MS:1002454")

_NUMBER = re.compile(r"\[\d+\]")
_PARAM = re.compile(r'\[[^,]*,([^,]*),\s*+("[^"]*"|[^,]*)[^,]*+,?(.*)\]')
_SPECTRA_REF = re.compile(r"\s*(ms_run\[\d+\])\s*:?(.*)", re.I)
_ENZYME_SETTING = re.compile(r"(?:enzyme|cleavage agent)(?: name)?\s*[=:](.*)", re.I)


def parse_param(text: str) -> Param:
    """From `[label, accession, name, value]`. Plain text is taken as a name."""
    match = _PARAM.fullmatch(text[:1000].strip())
    accession, name, value = (part.strip(' "') for part in match.groups()) if match else ("", text, "")
    return Param(accession, name, value, "")


class Metadata:
    def __init__(self, reading: Reading, books: Bookkeeping, identifications: IdentificationWriter) -> None:
        self._reading = reading
        self._books = books
        self._identifications = identifications
        self._locations: dict[str, str] = {}
        self._modifications: dict[str, tuple[Param, list[str]]] = {}
        self.keys: set[str] = set()  # without their numbers

    def read(self, row: Row) -> None:
        key, value = row.get("key").lower(), row.get("value")
        owner, kind = key.partition("-")[0], _NUMBER.sub("", key)
        self.keys.add(kind)
        if kind == "ms_run-location":
            self._read_run(owner, value)
        elif kind in ("fixed_mod", "variable_mod"):
            self._modifications[owner] = parse_param(value), []
        elif kind in ("fixed_mod-site", "variable_mod-site") and owner in self._modifications:
            self._modifications[owner][1].append(value)
        else:
            _note(self._reading, kind, value)

    def finish(self) -> None:
        self._books.required(self._reading.facts.get("version"), "line mzTab-version")
        for term, sites in self._modifications.values():
            if term.accession not in NO_MODIFICATIONS:
                facts.note_modification(
                    self._reading, term.name or term.accession, "".join(sites), term.accession
                )

    def references(self, cell: str) -> Iterator[tuple[str, str]]:
        """The locations and spectra in `ms_run[1]:scan=5|ms_run[2]:scan=9`."""
        for part in cell.split("|"):
            match = _SPECTRA_REF.match(part)
            if match is None:
                self._books.required(None, "ms_run[n] in spectra_ref")
                yield next(iter(self._locations.values())) if len(self._locations) == 1 else "", part.strip()
            else:
                run = match[1].lower()
                self._books.refers(run, self._locations, "run")
                yield self._locations.get(run, run), match[2].strip()

    def _read_run(self, run: str, location: str) -> None:
        self._books.new_id(run, self._locations, "run")
        if not file_name(location) and location in self._locations.values():
            location = run
        self._locations[run] = location
        self._identifications.declare(location)


def _note(reading: Reading, kind: str, value: str) -> None:
    term = parse_param(value)
    match kind:
        case "mztab-version":
            facts.note(reading, "version", value)
        case "title":
            facts.note(reading, "title", value)
        case "software":
            name = "" if term.name == "analysis software" else term.name
            facts.note_among(reading, "software", f"{name} {term.value}")
        case "software-setting" if setting := _ENZYME_SETTING.match(value):
            facts.note(reading, "enzyme", setting[1])
        case "sample_processing" if term.name.lower() == "enzyme":
            facts.note(reading, "enzyme", term.value)
        case "instrument-name":
            facts.note(
                reading, "instrument", term.value if term.name.lower() == "instrument model" else term.name
            )
        case "sample-species":
            facts.note_species(reading, term.name, term.accession)
        case "database":
            facts.note_among(reading, "database", term.name)
