"""X!Tandem's output: a BIOML document with a group for each identified spectrum, then the settings."""

from validators.reading import Reading
from validators.results import facts
from validators.results.bookkeeping import Bookkeeping
from validators.results.elements import walk
from validators.results.names import NamesWriter
from validators.xml import Element, children, descendants

ENZYMES = {"[RK]|{P}": "Trypsin", "[KR]|{P}": "Trypsin", "[RK]|[X]": "Trypsin/P", "[KR]|[X]": "Trypsin/P"}
MODIFICATION_SETTINGS = ("residue, modification mass", "residue, potential modification mass")


def read(reading: Reading) -> None:
    books, names = Bookkeeping(reading.findings), NamesWriter(reading)
    counts = dict.fromkeys(("psms", "identified_spectra"), 0)

    def read_group(group: Element) -> None:
        if group.get("type") == "parameters":
            _read_settings(reading, group)
        elif group.get("type") == "model":
            books.number(group.get("mh"), "mh")
            counts["identified_spectra"] += 1
            counts["psms"] += len({domain.get("seq") for domain in descendants(group, "domain")})
            for protein in children(group, "protein"):
                label = protein.get("label", "")
                accession, _, description = label.partition(" ")
                reversed_ = label.endswith(":reversed")
                names.add_protein(
                    f"{accession}:reversed" if reversed_ and description else accession, description
                )

    walk(reading, books, whole={"group": read_group}, opening={})
    reading.facts.update(counts)
    books.expect_some(counts["psms"], "identifications")
    names.save(fdr=False)


def _read_settings(reading: Reading, group: Element) -> None:
    settings = {note.get("label", ""): (note.text or "").strip() for note in children(group, "note")}
    site = settings.get("protein, cleavage site", "")
    facts.note(reading, "enzyme", ENZYMES.get(site, site))
    facts.note_among(reading, "software", settings.get("process, version"))
    facts.note_database(reading, settings.get("list path, sequence source #1"))
    facts.note_among(reading, "spectra_locations", settings.get("spectrum, path"))
    for setting in MODIFICATION_SETTINGS:
        for modification in settings.get(setting, "").split(","):
            mass, _, residue = modification.strip().partition("@")
            facts.note_modification(reading, mass, residue)
    parent, fragment = (
        "spectrum, parent monoisotopic mass error",
        "spectrum, fragment monoisotopic mass error",
    )
    precursor_tolerance = facts.tolerance(settings.get(f"{parent} plus"), settings.get(f"{parent} units"))
    facts.note(reading, "precursor_tolerance", precursor_tolerance)
    facts.note(
        reading,
        "fragment_tolerance",
        facts.tolerance(settings.get(fragment), settings.get(f"{fragment} units")),
    )
