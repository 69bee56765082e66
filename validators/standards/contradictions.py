"""Metadata against what the files themselves show: an error where that is certain, else a warning."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

from validators.findings import Findings, Location, Rule, Severity
from validators.formats import SPECTRA_KINDS, Depth, Kind
from validators.standards import shared_fields as shared
from validators.standards.core_fields import SPECIES
from validators.standards.definition import Case
from validators.standards.fields import OTHER, Field, InvalidValue
from validators.standards.hierarchy import name_of
from validators.standards.htan.attributes import SCAN_MODE
from validators.study import Level, Record
from validators.tables.headers import key_of
from validators.vocabularies.lookup import find_term, is_family

# Instruments widen a range a little, and people round it.
MZ_TOLERANCE = 2.0
CERTAIN_MZ_SHARE = 0.02
MIN_SCANS_OF_A_PATTERN = 10
_SURFACE_SOURCES = {"MALDI", "MALDI-2", "DESI", "SIMS"}
_SAID = "The {label} of {file} is given as “{value}”, but {shown}."

CONTRADICTED = Rule(
    "metadata.contradicts-file",
    Severity.ERROR,
    _SAID,
    "Correct it. If the file was acquired otherwise than the rest, give it a method of its own.",
)
DOUBTED = Rule(
    "metadata.differs-from-file",
    Severity.WARNING,
    _SAID,
    "Check which is right. Files can be wrong about this, above all after conversion.",
)
EMPTY_RANGE = Rule(
    "metadata.scan-range",
    Severity.ERROR,
    "The low end of the mass range, {value}, is not below its high end, {high}.",
    "Correct them, or swap them. Write numbers with no separator of thousands.",
)
OTHER_SPECIES = Rule(
    "metadata.species-not-in-database",
    Severity.WARNING,
    "The sample “{sample}” is {value}, but the sequence database is mostly {species}.",
    "Check the species and the FASTA. If a related species' database was searched, all is well.",
)

Facts = Mapping[str, Any]
Locate = Callable[[Field], Location]


@dataclass(frozen=True, slots=True)
class Difference:
    shown: str
    certain: bool = False


def check_acquisition(case: Case, findings: Findings) -> None:
    """A value is compared with a file once, though both a sheet and the study may state it."""
    compared: set[tuple[str, str, str]] = set()
    for path, values, locate in _statements(case):
        inspection = case.by_path[path].inspection
        for field, compare in _COMPARISONS.items():
            if not (value := values.get(field.key)) or (path, field.key, value) in compared:
                continue
            compared.add((path, field.key, value))
            if difference := compare(value, inspection.facts):
                rule = CONTRADICTED if difference.certain and inspection.depth is Depth.FULL else DOUBTED
                details: dict[str, Any] = {
                    "label": field.label.lower(),
                    "file": path,
                    "shown": difference.shown,
                }
                findings.add(rule, locate(field), value=value, group=field.key, **details)


def check_scan_ranges(case: Case, findings: Findings) -> None:
    claimed = [(claim.values, claim.origin.at(Level.METHOD, shared.MZ_LOW.key)) for claim in case.claims]
    stated = [(method.values, case.at(shared.MZ_LOW, method)) for method in case.tree.study.methods]
    ranges = {
        (values.get(shared.MZ_LOW.key), values.get(shared.MZ_HIGH.key)): at for values, at in claimed + stated
    }
    for (low, high), at in ranges.items():
        if low and high and float(low) >= float(high):
            findings.add(EMPTY_RANGE, at, value=low, high=high)


def check_species(case: Case, findings: Findings) -> None:
    databases = [file.inspection.facts.get("species") for file in case.of_kind(Kind.SEQUENCES)]
    if not databases or not all(databases):  # one that names no species may be the sample's
        return
    held = {_binomial(name) for names in databases for name in names or ()}
    samples = case.tree.study.samples
    absent = {
        species
        for species in {sample.get(SPECIES.key) for sample in samples}
        if (term := find_term("species", species)) and _binomial(term.label) not in held
    }
    for sample in samples:
        if (species := sample.get(SPECIES.key)) in absent:
            details: dict[str, Any] = {
                "sample": name_of(Level.SAMPLE, sample),
                "species": next(filter(None, databases))[0],
            }
            findings.add(OTHER_SPECIES, case.at(SPECIES, sample), value=species, group=species, **details)


def survey_window(facts: Facts) -> Sequence[float] | None:
    """The m/z range that the MS1 scans were set to cover."""
    return facts.get("survey_window") or (facts.get("scan_window") if facts.get("ms_levels") == [1] else None)


def _statements(case: Case) -> Iterator[tuple[str, Mapping[str, str], Locate]]:
    spectra = {file.path: None for file in case.of_kind(*SPECTRA_KINDS)}
    for claim in case.claims:
        if claim.path in spectra:
            yield claim.path, claim.values, partial(_in_sheet, claim.origin.at)
    for path in spectra:
        for method in case.tree.methods_of(path):
            yield path, method.values, partial(_in_study, case, method)


def _in_sheet(at: Callable[[Level, str], Location], field: Field) -> Location:
    return at(field.level, field.key)


def _in_study(case: Case, method: Record, field: Field) -> Location:
    return case.at(field, method)


def _binomial(name: str) -> str:
    return " ".join(name.casefold().split()[:2])


def _polarity(stated: str, facts: Facts) -> Difference | None:
    shown = facts.get("polarity")
    if shown in (None, stated):
        return None
    if shown == "both":
        return Difference("the file has scans of both polarities")
    return Difference(f"every scan of the file is {shown}", certain=stated != "both")


def _instrument(stated: str, facts: Facts) -> Difference | None:
    return _compare_models(stated, facts.get("instrument", ""), facts.get("instrument_accession", ""))


@lru_cache(maxsize=256)
def _compare_models(stated: str, shown: str, accession: str) -> Difference | None:
    model = find_term("instrument", accession or shown)
    if not shown or (model and is_family(model.label)):
        return None
    meant = find_term("instrument", stated)
    ours, theirs = key_of(meant.label if meant else stated), key_of(model.label if model else shown)
    # Converters write the family's name for a model that they do not know, and people shorten names.
    related = ours in theirs or theirs in ours
    if ours == theirs or (related and not (meant and model)):
        return None
    named_two = meant and model and not is_family(meant.label)
    return Difference(f"the file says {shown}", certain=bool(named_two) and not related)


def _ion_source(stated: str, facts: Facts) -> Difference | None:
    try:
        shown = shared.ION_SOURCE.clean(facts.get("source", ""))
    except InvalidValue:
        return None
    if shown and OTHER not in (stated, shown) and (stated in _SURFACE_SOURCES) != (shown in _SURFACE_SOURCES):
        return Difference(f"the file says {shown}")
    return None


def _range_end(end: int, stated: str, facts: Facts) -> Difference | None:
    """`end` is 0 for the low end and 1 for the high."""
    window = survey_window(facts)
    scanned = window or (facts.get("mz_range") if facts.get("ms_levels") == [1] else None)
    if not scanned:
        return None
    beyond = scanned[end] - float(stated) if end else float(stated) - scanned[end]
    if beyond > MZ_TOLERANCE or (window and beyond < -MZ_TOLERANCE):
        shown = f"the file's survey scans cover m/z {scanned[0]:g} to {scanned[1]:g}"
        # A method may span the narrower ranges of several runs, but no run goes beyond its method's.
        return Difference(shown, certain=bool(window) and beyond > CERTAIN_MZ_SHARE * scanned[end])
    return None


def _acquisition(stated: str, facts: Facts) -> Difference | None:
    shown = facts.get("acquisition")
    if shown in (None, stated) or stated == OTHER or "imaging" in (shown, stated):
        return None
    if shown == "MS1":
        return Difference("the file has no fragment spectra")
    # The mode is inferred, and a run of a few scans can look like any.
    cyclic = shown == "SRM" or (shown == "DIA" and facts.get("spectra", 0) >= MIN_SCANS_OF_A_PATTERN)
    certain = stated == "MS1" or (stated == "DDA" and cyclic)
    return Difference(f"the file's scans are those of {shown}", certain)


def _scan_mode(stated: str, facts: Facts) -> Difference | None:
    highest = max(facts.get("ms_levels", ()), default=0)
    meant = {"MS": 1, "MS/MS": 2, "MS3": 3}.get(stated)
    if not highest or meant in (None, highest):
        return None
    return Difference(f"the file's highest MS level is {highest}", certain=meant == 1)


_COMPARISONS: dict[Field, Callable[[str, Facts], Difference | None]] = {
    shared.POLARITY: _polarity,
    shared.INSTRUMENT: _instrument,
    shared.ION_SOURCE: _ion_source,
    shared.MZ_LOW: partial(_range_end, 0),
    shared.MZ_HIGH: partial(_range_end, 1),
    shared.ACQUISITION: _acquisition,
    SCAN_MODE: _scan_mode,
}
