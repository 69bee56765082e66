"""What an mzIdentML file says of its search."""

from validators.reading import Reading
from validators.results import facts
from validators.results.elements import first_name, params
from validators.xml import Element, child, descendants

UNKNOWN_MODIFICATION = "MS:1001460"
MODIFICATION_ID = "MS:1003392"
SPECIES_NAME = "MS:1001469"
TAXONOMY_ID = "MS:1001467"


def read_software(reading: Reading, software: Element) -> None:
    named = first_name(software, "SoftwareName")
    facts.note_software(reading, software.get("name") or named or software.get("id"), software.get("version"))


def read_database(reading: Reading, database: Element) -> None:
    facts.note_database(reading, database.get("location") or first_name(database, "DatabaseName"))


def read_protocol(reading: Reading, protocol: Element) -> None:
    enzymes = (first_name(one, "EnzymeName") or one.get("name") for one in descendants(protocol, "Enzyme"))
    facts.note(reading, "enzyme", " + ".join(dict.fromkeys(filter(None, enzymes))))
    for modification in descendants(protocol, "SearchModification"):
        _read_modification(reading, modification)
    facts.note(reading, "precursor_tolerance", _tolerance(protocol, "ParentTolerance"))
    facts.note(reading, "fragment_tolerance", _tolerance(protocol, "FragmentTolerance"))
    for param in params(protocol, "Include"):
        if param.accession == SPECIES_NAME:
            facts.note_among(reading, "species", param.value)
        elif param.accession == TAXONOMY_ID:
            facts.note_among(reading, "taxonomy_ids", param.value)


def _read_modification(reading: Reading, modification: Element) -> None:
    inner = child(modification, "ModParam")  # version 1.0
    described = modification if inner is None else inner
    rules = list(params(modification, "SpecificityRules"))
    terms = (one for one in params(modification) if one not in rules and one.accession != MODIFICATION_ID)
    term = next(terms, None)
    named = term and (term.value if term.accession == UNKNOWN_MODIFICATION else term.name)
    sites = described.get("residues", "").replace(" ", "").strip(".")
    if not sites and rules:
        sites = rules[0].name.removeprefix("modification specificity ")
    facts.note_modification(
        reading, named or described.get("massDelta", ""), sites, term.accession if term else ""
    )


def _tolerance(protocol: Element, name: str) -> str:
    return next((facts.tolerance(param.value, param.unit) for param in params(protocol, name)), "")
