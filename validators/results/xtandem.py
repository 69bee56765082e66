"""X!Tandem's output: a BIOML document with a group for each identified spectrum, then the settings."""

import re
from collections import defaultdict

from validators.reading import Reading
from validators.results import facts
from validators.results.bookkeeping import Bookkeeping
from validators.results.elements import walk
from validators.results.identifications import UNNAMED_SPECTRUM, IdentificationWriter
from validators.results.names import NamesWriter
from validators.results.peptides import PROTON, mz_of, proforma
from validators.xml import Element, child_text, children, descendants

ENZYMES = {"[RK]|{P}": "Trypsin", "[KR]|{P}": "Trypsin", "[RK]|[X]": "Trypsin/P", "[KR]|[X]": "Trypsin/P"}
MODIFICATION_SETTINGS = ("residue, modification mass", "residue, potential modification mass")
REVERSED = ":reversed"
FURTHER_CHARGE = 100_000_000  # added to a spectrum's id each time that another charge is tried

_SOURCE = re.compile(r"models from '(.*)'")
_ADDED_TO_TITLE = re.compile(r"(?:^| )RTINSECONDS=\S*$")


def read(reading: Reading) -> None:
    with IdentificationWriter(reading) as identifications:
        reader = _Reader(reading, identifications)
        walk(reading, reader.books, whole={"group": reader.read_group}, opening={"bioml": reader.read_root})
    reading.facts.update(reader.counts)
    reader.books.expect_some(reader.counts["psms"], "identifications")
    reader.names.save(fdr=False)


class _Reader:
    def __init__(self, reading: Reading, identifications: IdentificationWriter) -> None:
        self.reading = reading
        self.identifications = identifications
        self.books = Bookkeeping(reading.findings)
        self.names = NamesWriter(reading)
        self.counts = dict.fromkeys(("psms", "identified_spectra"), 0)
        self.location = ""

    def read_root(self, root: Element) -> None:
        if source := _SOURCE.match(root.get("label", "")):
            self.location = source[1]
            self.identifications.declare(self.location)

    def read_group(self, group: Element) -> None:
        if group.get("type") == "parameters":
            _read_settings(self.reading, group)
        elif group.get("type") == "model":
            self.read_model(group)

    def read_model(self, model: Element) -> None:
        """Peptides that tie for the best score are all listed, each under every protein that has it."""
        domains: dict[str | None, Element] = {}  # the first of each peptide
        accessions: defaultdict[str | None, list[str]] = defaultdict(list)
        for protein in children(model, "protein"):
            accession = self.read_protein(protein)
            for domain in descendants(protein, "domain"):
                domains.setdefault(domain.get("seq"), domain)
                accessions[domain.get("seq")].append(accession)
        self.counts["identified_spectra"] += 1
        self.counts["psms"] += len(domains)
        charge = self.books.integer(model.get("z"), "z")
        precursor_mz = self.mz(model, charge)
        spectrum, title = self.spectrum_names(model)
        for place, (peptide, domain) in enumerate(domains.items()):
            self.identifications.add(
                self.location,
                spectrum,
                title=title,
                precursor_mz=precursor_mz,
                charge=charge,
                peptidoform=self.peptidoform(domain),
                calculated_mz=self.mz(domain, charge),
                proteins=list(dict.fromkeys(accessions[peptide])),
                references=int(place == 0),
            )

    def read_protein(self, protein: Element) -> str:
        header = child_text(protein, "note") or protein.get("label", "")  # the label is cut short
        accession, _, description = header.partition(" ")
        if description.endswith(REVERSED):
            accession += REVERSED
        self.names.add_protein(accession, description)
        return accession

    def spectrum_names(self, model: Element) -> tuple[str, str]:
        """The id is a scan number where X!Tandem found one, and else a position from 1."""
        number = self.books.integer(model.get("id"), "id") % FURTHER_CHARGE
        notes = (note for note in descendants(model, "note") if note.get("label") == "Description")
        title = _ADDED_TO_TITLE.sub("", next((note.text or "" for note in notes), "").strip())
        if title:
            return title, f"query={number}"
        return (f"query={number}", f"scan={number}") if number else (UNNAMED_SPECTRUM, "")

    def mz(self, element: Element, charge: int) -> float:
        return mz_of(self.books.number(element.get("mh"), "mh") - PROTON, charge)

    def peptidoform(self, domain: Element) -> str:
        before = self.books.integer(domain.get("start"), "start") - 1
        shifts = []
        for residue in children(domain, "aa"):
            position = self.books.integer(residue.get("at"), "at") - before
            mass = self.books.number(residue.get("modified"), "modified")
            if abs(mass) > 0:  # neither zero nor NaN
                shifts.append((position, mass))
        return proforma(domain.get("seq", ""), shifts)


def _read_settings(reading: Reading, group: Element) -> None:
    settings = {note.get("label", ""): (note.text or "").strip() for note in children(group, "note")}
    site = settings.get("protein, cleavage site", "")
    facts.note(reading, "enzyme", ENZYMES.get(site, site))
    facts.note_among(reading, "software", settings.get("process, version"))
    facts.note_database(reading, settings.get("list path, sequence source #1"))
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
