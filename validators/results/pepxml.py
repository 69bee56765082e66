"""pepXML, the Trans-Proteomic Pipeline's format for matches of peptides to spectra."""

import math
import re
from collections.abc import Iterator

from validators.reading import Reading
from validators.results import facts
from validators.results.bookkeeping import Bookkeeping
from validators.results.elements import walk
from validators.results.identifications import UNNAMED_SPECTRUM, IdentificationWriter
from validators.results.locations import ending_of, name_of
from validators.results.names import NamesWriter
from validators.results.peptides import RESIDUE_MASSES, mz_of, proforma
from validators.xml import Element, child, children, descendants

# pepXML gives the mass of a modified end, not the shift.
HYDROGEN = 1.007825
HYDROXYL = 17.002740
SMALLEST_SHIFT = 0.01
COMET_UNITS = {"0": "Da", "1": "mDa", "2": "ppm"}
FRAGGER_UNITS = {"0": "Da", "1": "ppm"}
FRAGGER_DDA_PLUS = "3"

_AMOUNT_AND_UNIT = re.compile(r"\s*([+-]?[\d.]+)\s*(\S*)")


def read(reading: Reading) -> None:
    with IdentificationWriter(reading) as identifications:
        reader = _Reader(reading, identifications)
        whole = {"search_summary": reader.read_search, "spectrum_query": reader.read_query}
        opening = {
            "msms_run_summary": reader.read_run,
            "sample_enzyme": lambda enzyme: facts.note(reading, "enzyme", enzyme.get("name")),
        }
        walk(reading, reader.books, whole=whole, opening=opening)
    reading.facts.update(reader.counts)
    reader.books.expect_some(reader.counts["psms"], "identifications")
    reader.names.save(fdr=False)


class _Reader:
    def __init__(self, reading: Reading, identifications: IdentificationWriter) -> None:
        self.reading = reading
        self.identifications = identifications
        self.books = Bookkeeping(reading.findings)
        self.names = NamesWriter(reading)
        self.counts = dict.fromkeys(("psms", "identified_spectra", "queries_without_hit"), 0)
        self.location = ""
        self.decoy_prefix = ""

    def read_run(self, run: Element) -> None:
        base_name = self.books.required(run.get("base_name"), "base_name")
        with_ending = f"{base_name}.{run.get('raw_data', '').lstrip('.')}"
        lacks_ending = not ending_of(name_of(base_name)) and ending_of(name_of(with_ending))
        self.location = with_ending if lacks_ending else base_name
        self.identifications.declare(self.location)

    def read_search(self, search: Element) -> None:
        reading = self.reading
        facts.note_software(reading, search.get("search_engine"), search.get("search_engine_version"))
        for database in children(search, "search_database"):
            facts.note_database(reading, database.get("local_path"))
        for constraint in children(search, "enzymatic_search_constraint"):
            facts.note(reading, "enzyme", constraint.get("enzyme"))
        for change in search.iterchildren("{*}aminoacid_modification", "{*}terminal_modification"):
            site = change.get("aminoacid") or f"{change.get('terminus', '').upper()}-term"
            shift = self.books.number(change.get("massdiff"), "massdiff")
            if abs(shift) >= SMALLEST_SHIFT:
                facts.note_modification(reading, change.get("description") or f"{shift:+.4f}", site)
        settings = {one.get("name", ""): one.get("value", "") for one in children(search, "parameter")}
        self.decoy_prefix = settings.get("decoy_prefix") or settings.get("Config: DecoyPrefix", "")
        if settings.get("data_type") == FRAGGER_DDA_PLUS:
            self.identifications.note_coisolation()
        _note_tolerances(reading, settings)

    def read_query(self, query: Element) -> None:
        books = self.books
        self.counts["identified_spectra"] += 1
        hits = [
            (books.integer(hit.get("hit_rank"), "hit_rank", 1), hit)
            for hit in descendants(query, "search_hit")
        ]
        self.counts["psms"] += len(hits)
        self.counts["queries_without_hit"] += not hits
        charge = books.integer(query.get("assumed_charge"), "assumed_charge")
        mass = books.number(query.get("precursor_neutral_mass"), "precursor_neutral_mass")
        for place, (rank, hit) in enumerate(sorted(hits, key=lambda pair: pair[0])):
            proteins, decoy = self.read_proteins(hit, passed=rank <= 1)
            self.identifications.add(
                self.location,
                _spectrum_of(query),
                title=query.get("spectrum", ""),
                precursor_mz=mz_of(mass, charge),
                charge=charge,
                peptidoform=self.peptidoform(hit),
                calculated_mz=mz_of(
                    books.number(hit.get("calc_neutral_pep_mass"), "calc_neutral_pep_mass"), charge
                ),
                proteins=proteins,
                decoy=decoy,
                rank=rank,
                references=int(place == 0),
            )

    def read_proteins(self, hit: Element, *, passed: bool) -> tuple[list[str], bool]:
        """The accessions, and whether all are decoys."""
        decoys = {}
        for protein in (hit, *children(hit, "alternative_protein")):
            accession, _, description = protein.get("protein", "").partition(" ")
            if accession:
                decoy = decoys[accession] = bool(self.decoy_prefix) and accession.startswith(
                    self.decoy_prefix
                )
                self.names.add_protein(
                    accession, protein.get("protein_descr", description), decoy=decoy, passed=passed
                )
        return list(decoys), bool(decoys) and all(decoys.values())

    def peptidoform(self, hit: Element) -> str:
        sequence, info = hit.get("peptide", ""), child(hit, "modification_info")
        if info is None:
            return sequence
        return proforma(
            sequence, (one for one in self.shifts(sequence, info) if abs(one[1]) >= SMALLEST_SHIFT)
        )

    def shifts(self, sequence: str, info: Element) -> Iterator[tuple[int, float]]:
        number = self.books.number
        yield 0, number(info.get("mod_nterm_mass"), "mod_nterm_mass") - HYDROGEN
        yield len(sequence) + 1, number(info.get("mod_cterm_mass"), "mod_cterm_mass") - HYDROXYL
        for residue in children(info, "mod_aminoacid_mass"):
            position = self.books.integer(residue.get("position"), "position")
            unmodified = RESIDUE_MASSES.get(sequence[position - 1 : position], math.nan)
            yield position, number(residue.get("mass"), "mass") - unmodified


def _spectrum_of(query: Element) -> str:
    scan = query.get("start_scan", "").strip()
    return query.get("spectrumNativeID") or (f"scan={scan}" if scan else UNNAMED_SPECTRUM)


def _note_tolerances(reading: Reading, settings: dict[str, str]) -> None:
    """Each engine has its own names for them: Comet's come first, then MSFragger's and MyriMatch's."""
    comet = settings.get("peptide_mass_tolerance") or settings.get("peptide_mass_tolerance_upper")
    precursor = (
        (comet, COMET_UNITS.get(settings.get("peptide_mass_units", ""))),
        (settings.get("precursor_mass_upper"), FRAGGER_UNITS.get(settings.get("precursor_mass_units", ""))),
        _amount_and_unit(settings.get("Config: MonoPrecursorMzTolerance", "")),
    )
    fragment = (
        (settings.get("fragment_bin_tol"), "Da"),
        (settings.get("fragment_mass_tolerance"), FRAGGER_UNITS.get(settings.get("fragment_mass_units", ""))),
        _amount_and_unit(settings.get("Config: FragmentMzTolerance", "")),
    )
    for amount, unit in precursor:
        facts.note(reading, "precursor_tolerance", facts.tolerance(amount, unit))
    for amount, unit in fragment:
        facts.note(reading, "fragment_tolerance", facts.tolerance(amount, unit))


def _amount_and_unit(text: str) -> tuple[str, str]:
    match = _AMOUNT_AND_UNIT.match(text)
    return (match[1], match[2]) if match else ("", "")
