"""A dataset's values as the controlled terms that ProteomeXchange and PRIDE ask for."""

from collections.abc import Iterable
from typing import NamedTuple

from django.conf import settings
from django.urls import reverse

from submissions.exports.gaps import recommend
from submissions.exports.material import Material, values_of
from validators.findings import Findings
from validators.formats import IDENTIFICATION_KINDS, SPECTRA_KINDS, Kind
from validators.sheets.file_values import acquisition_values, search_values
from validators.standards import shared_fields as shared
from validators.standards.core_fields import SPECIES
from validators.standards.fields import Field, split_values
from validators.vocabularies import find_term
from validators.vocabularies.terms import label_and_id


class Param(NamedTuple):
    id: str
    label: str
    value: str = ""

    @property
    def vocabulary(self) -> str:
        return self.id.partition(":")[0]


INSTRUMENT_MODEL = Param("MS:1000031", "instrument model")
UNKNOWN_MODIFICATION = Param("MS:1001460", "unknown modification")
# By the choices of the acquisition mode.
PRIDE_ACQUISITIONS = {
    "DDA": Param("PRIDE:0000627", "Data-dependent acquisition"),
    "DIA": Param("PRIDE:0000450", "Data-independent acquisition"),
    "SRM": Param("PRIDE:0000630", "Selected reaction monitoring"),
    "PRM": Param("PRIDE:0000629", "Parallel reaction monitoring"),
    "imaging": Param("PRIDE:0000631", "Mass spectrometry imaging"),
}
_FILE_TERMS: dict[str, Param] = {
    Kind.RAW: Param("MS:1002846", "Associated raw file URI"),
    Kind.RESULT: Param("MS:1002848", "Result file URI"),
    Kind.SEARCH: Param("MS:1002849", "Search engine output file URI"),
    Kind.PEAK_LIST: Param("MS:1002850", "Peak list file URI"),
}
_OTHER_FILE = Param("MS:1002851", "Other type file URI")


def file_param(kind: str, file_id: int) -> Param:
    """Where a file is downloaded, under the term for its kind."""
    address = settings.SITE_URL + reverse("api:download", args=[file_id])
    return _FILE_TERMS.get(kind, _OTHER_FILE)._replace(value=address)


def term_in(field: Field, text: str, *prefixes: str) -> Param | None:
    """The term that a value names in one of the given vocabularies: as we know it, or by its stated id."""
    term = find_term(field.vocabulary, text)
    label, stated_id = label_and_id(text)
    for term_id in (term.pride_id, term.id) if term else (stated_id,):
        if term_id.partition(":")[0] in prefixes:
            return Param(term_id, term.label if term else label or term_id)
    return None


def taxon_of(species: str) -> Param | None:
    """Its id is NCBI's bare number."""
    term = term_in(SPECIES, species, "NCBITaxon")
    return term._replace(id=term.id.partition(":")[2]) if term else None


def instruments(material: Material, paths: Iterable[str]) -> list[Param]:
    """Of the given files. A model that PSI-MS lacks is the value of its general term."""
    names: dict[str, None] = {}
    for file in (material.case.by_path[path] for path in paths):
        stated = values_of(shared.INSTRUMENT, material.tree.methods_of(file.path))
        if file.inspection.kind in SPECTRA_KINDS:
            names |= dict.fromkeys(stated or [acquisition_values(file).get(shared.INSTRUMENT, "")])
    return [
        term_in(shared.INSTRUMENT, name, "MS") or INSTRUMENT_MODEL._replace(value=name)
        for name in names
        if name
    ]


def modifications(material: Material, paths: Iterable[str], *, none: Param) -> list[Param]:
    """What the files' methods say or, failing that, the results among the files."""
    files = [material.case.by_path[path] for path in paths]
    methods = [method for file in files for method in material.tree.methods_of(file.path)]
    results = [file for file in files if file.inspection.kind in IDENTIFICATION_KINDS]
    names = values_of(shared.MODIFICATIONS, methods) + values_of(shared.FIXED_MODIFICATIONS, methods) or [
        name for file in results for name in split_values(search_values(file).get(shared.MODIFICATIONS, ""))
    ]
    params = [
        term_in(shared.MODIFICATIONS, name, "UNIMOD", "MOD") or UNKNOWN_MODIFICATION._replace(value=name)
        for name in dict.fromkeys(names)
        if name != shared.NONE
    ]
    # Not every format of results names its modifications, so their silence does not mean none.
    unstated = UNKNOWN_MODIFICATION._replace(value="not stated")
    return list(dict.fromkeys(params)) or [unstated if results and not names else none]


def check_modifications(material: Material, findings: Findings) -> None:
    if material.case.of_kind(*IDENTIFICATION_KINDS):
        recommend(material, findings, shared.MODIFICATIONS)
