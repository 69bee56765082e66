"""The values of fields that a file's facts state."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

from validators.checked import CheckedFile
from validators.standards import gcms
from validators.standards import shared_fields as shared
from validators.standards import shenzhen_fields as shenzhen
from validators.standards.contradictions import survey_window
from validators.standards.core_fields import SPECIES
from validators.standards.fields import OTHER, SEPARATOR, Field, InvalidValue
from validators.standards.htan import attributes as htan
from validators.standards.proteomexchange.attributes import IMEX_IDS
from validators.vocabularies.lookup import is_family

Facts = Mapping[str, Any]

# A database is taken for one species' if it has this share of the sequences; the rest are contaminants.
MAIN_SPECIES_SHARE = 0.9
MIN_CHROMATOGRAPHY_SECONDS = 120
_CONVERTER = re.compile(r"pwiz|proteowizard|msconvert|rawfileparser|rawconverter|readw|fileconverter", re.I)
_NAME_AND_VERSION = re.compile(r"(.+?) [vV]?(\(?[A-Za-z]*\s?\(?v?\d.*)")
_LABEL = re.compile(r"(TMT|iTRAQ)\w*")
_SCAN_MODES = {1: "MS", 2: "MS/MS", 3: "MS3"}
_TARGETED = {"SRM": "Targeted", "PRM": "Targeted", "DDA": "Untargeted", "DIA": "Untargeted"}
_EXPERIMENT_TYPES = {"SRM": "SRM/MRM", "imaging": "MS imaging"}


def acquisition_values(file: CheckedFile) -> dict[Field, str]:
    return _cleaned(_of_acquisition(file.inspection.facts, is_gas=file.inspection.format == gcms.RAW))


def search_values(file: CheckedFile) -> dict[Field, str]:
    return _cleaned(_of_search(file.inspection.facts))


def database_values(file: CheckedFile) -> dict[Field, str]:
    counts = file.inspection.facts.get("sequences_by_species", {})
    main = (name for name, count in counts.items() if count >= MAIN_SPECIES_SHARE * sum(counts.values()))
    return _cleaned((SPECIES, name) for name in main)


def project_values(file: CheckedFile) -> dict[Field, str]:
    return _cleaned([(IMEX_IDS, SEPARATOR.join(file.inspection.facts.get("imex_ids", ())))])


def _of_acquisition(facts: Facts, *, is_gas: bool) -> Iterator[tuple[Field, str]]:
    mode, highest = facts.get("acquisition", ""), max(facts.get("ms_levels", ()), default=0)
    if not is_family(facts.get("instrument", "")):
        yield shared.INSTRUMENT, facts.get("instrument", "")
    yield shared.ION_SOURCE, facts.get("source", "")
    yield shared.POLARITY, facts.get("polarity", "")
    if window := survey_window(facts):
        yield from ((shared.MZ_LOW, str(round(window[0]))), (shared.MZ_HIGH, str(round(window[1]))))
    yield shared.ACQUISITION, mode
    yield shared.EXPERIMENT_TYPE, _EXPERIMENT_TYPES.get(mode, "")
    yield htan.SCAN_MODE, "MS/MS" if mode == "SRM" else _SCAN_MODES.get(highest, "")
    yield htan.TARGETED, _TARGETED.get(mode, "")
    yield htan.ASSAY_TYPE, "" if is_gas else _assay_type(facts, has_fragments=highest > 1 or mode == "SRM")
    yield (
        shared.ACQUISITION_SOFTWARE,
        next((one for one in facts.get("software", ()) if not _CONVERTER.search(one)), ""),
    )


def _assay_type(facts: Facts, *, has_fragments: bool) -> str:
    source = _clean(shared.ION_SOURCE, facts.get("source", ""))
    if facts.get("acquisition") == "imaging" or source in ("MALDI", "DESI"):
        return "MS"
    start, end = facts.get("time_range_seconds", (0, 0))
    if source in ("nESI", "ESI", "APCI") and end - start >= MIN_CHROMATOGRAPHY_SECONDS:
        return "LC-MS/MS" if has_fragments else "LC-MS"
    return ""


def _of_search(facts: Facts) -> Iterator[tuple[Field, str]]:
    if software := next(iter(facts.get("software", ())), ""):
        match = _NAME_AND_VERSION.fullmatch(software)
        name, version = match.groups() if match else (software, "")
        yield from ((shared.SEARCH_SOFTWARE, name), (shared.SEARCH_SOFTWARE_VERSION, version))
        yield shenzhen.IDENTIFICATION_SOFTWARE, _clean(shenzhen.IDENTIFICATION_SOFTWARE, name) or OTHER
        yield shenzhen.IDENTIFICATION_VERSION, version
    modifications = SEPARATOR.join(facts.get("modifications", ()))
    yield shared.MODIFICATIONS, modifications
    if label := _LABEL.search(modifications):
        yield from ((shared.LABELLING, label[0]), (shared.QUANTIFICATION_METHOD, label[1]))
    if facts.get("enzyme"):
        yield from ((shared.ENZYME, facts["enzyme"]), (htan.ANALYTE_TYPE, "protein"))
    yield shared.DATABASE, SEPARATOR.join(facts.get("database", ()))
    yield shared.PRECURSOR_TOLERANCE, facts.get("precursor_tolerance", "")
    yield shared.FRAGMENT_TOLERANCE, facts.get("fragment_tolerance", "")
    if len(species := facts.get("species", ())) == 1:
        yield SPECIES, species[0]


def _cleaned(values: Iterable[tuple[Field, str]]) -> dict[Field, str]:
    return {field: cleaned for field, text in values if text and (cleaned := _clean(field, text))}


@lru_cache(maxsize=1024)
def _clean(field: Field, text: str) -> str:
    """Nothing where a file's wording does not fit the field."""
    with suppress(InvalidValue):
        return field.clean(text)
    return ""
