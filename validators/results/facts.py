"""How a search was made, under the same names whatever the format."""

from typing import Literal

from validators.findings import printable
from validators.reading import Reading
from validators.results.locations import file_name

MAX_VALUES = 100
MAX_LENGTH = 300

Listed = Literal[
    "software",
    "modifications",
    "modification_accessions",
    "database",
    "species",
    "taxonomy_ids",
    "spectra_locations",
]
Single = Literal["version", "enzyme", "precursor_tolerance", "fragment_tolerance", "instrument", "title"]

_UNITS = {"parts per million": "ppm", "dalton": "Da", "daltons": "Da", "amu": "Da", "mz": "m/z"}


def note(reading: Reading, fact: Single, value: str | None) -> None:
    """The first value stands."""
    if text := _plain(value):
        reading.facts.setdefault(fact, text)


def note_among(reading: Reading, fact: Listed, value: str | None) -> None:
    if text := _plain(value):
        values = reading.facts.setdefault(fact, [])
        if len(values) < MAX_VALUES and text not in values:
            values.append(text)


def note_software(reading: Reading, name: str | None, version: str | None) -> None:
    if name:
        note_among(reading, "software", f"{name} {version or ''}")


def note_database(reading: Reading, location: str | None) -> None:
    note_among(reading, "database", file_name(location or ""))


def note_species(reading: Reading, name: str, taxonomy_id: str) -> None:
    """The id may have its vocabulary before it: `NCBITaxon:9606`."""
    note_among(reading, "species", name)
    if (number := taxonomy_id.rpartition(":")[2]).isdigit():
        note_among(reading, "taxonomy_ids", number)


def note_modification(reading: Reading, name: str, sites: str = "", accession: str = "") -> None:
    note_among(reading, "modifications", f"{name} ({sites})" if name and sites else name)
    if accession.startswith(("UNIMOD:", "MOD:")):
        note_among(reading, "modification_accessions", accession)


def tolerance(amount: str | None, unit: str | None) -> str:
    """Such as `20 ppm`. Nothing unless the amount is a number."""
    try:
        return f"{abs(float(amount or '')):g} {_UNITS.get((unit or '').lower(), unit or '')}"
    except ValueError:
        return ""


def _plain(value: str | None) -> str:
    return " ".join(printable((value or "")[:MAX_LENGTH]).split())
