"""The terms that need no setting up: psims' copies of PSI-MS, Unimod and PSI-MOD, and our starter lists."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import starmap
from pathlib import Path
from xml.etree import ElementTree

from validators.psims_files import vocabulary_text
from validators.vocabularies.obo import Stanza, read_obo
from validators.vocabularies.terms import Term, TermsInMemory

INSTRUMENT_MODEL = "MS:1000031"
CLEAVAGE_AGENT = "MS:1001045"
FAMILY_ENDING = " instrument model"
_UNIMOD_ROW = re.compile(r'<modifications_row(?: \w+="[^"]*")+')
_PARENT = re.compile(r"\nis_a: (\S+)")
_ID_AND_NAME = re.compile(r"\nid: (MOD:\d+)\nname: (.*)")


@cache
def instruments() -> TermsInMemory:
    models: dict[str, Term] = {}
    for maker in _children(INSTRUMENT_MODEL):
        vendor = maker.name.removesuffix(FAMILY_ENDING) if maker.name.endswith(FAMILY_ENDING) else ""
        for model in (maker, *_descendants(maker.id)):
            if vendor or model.id not in models:
                models[model.id] = Term(model.id, model.name, tuple(model.synonyms), vendor)
    return TermsInMemory(models.values(), ["MS"])


@cache
def enzymes() -> TermsInMemory:
    agents = _descendants(CLEAVAGE_AGENT)
    return TermsInMemory((Term(agent.id, agent.name, tuple(agent.synonyms)) for agent in agents), ["MS"])


@cache
def modifications() -> TermsInMemory:
    psi_mod = starmap(Term, _ID_AND_NAME.findall(vocabulary_text("psi-mod.obo.gz")))
    return TermsInMemory([*_unimod(), *psi_mod], ["UNIMOD", "MOD"])


@cache
def starter_list(vocabulary: str) -> TermsInMemory:
    """Each line has an id, a label, synonyms between bars, and PRIDE's id for the same thing."""
    lines = (Path(__file__).parent / "starters" / f"{vocabulary}.tsv").read_text("utf-8").splitlines()
    rows = ([*line.split("\t"), "", ""] for line in lines)
    return TermsInMemory(
        Term(row[0], row[1], tuple(filter(None, row[2].split("|"))), pride_id=row[3]) for row in rows
    )


def _unimod() -> Iterator[Term]:
    for tag in _UNIMOD_ROW.findall(vocabulary_text("unimod_tables.xml.gz")):
        row = ElementTree.fromstring(f"{tag}/>")
        names = [name for key in ("ex_code_name", "code_name", "full_name") if (name := row.get(key))]
        yield Term(f"UNIMOD:{row.get('record_id')}", names[0], tuple(names[1:]))


@cache
def _psi_ms_by_parent() -> dict[str, list[str]]:
    """The stanzas are left as text, since few of them are ever wanted and every inspection comes here."""
    stanzas = defaultdict(list)
    for stanza in vocabulary_text("psi-ms.obo.gz").split("\n\n"):
        for parent in _PARENT.findall(stanza):
            stanzas[parent].append(stanza)
    return stanzas


def _children(term_id: str) -> Iterator[Stanza]:
    for stanza in _psi_ms_by_parent().get(term_id, ()):
        yield from read_obo(stanza.split("\n"))


def _descendants(term_id: str) -> Iterator[Stanza]:
    for child in _children(term_id):
        yield child
        yield from _descendants(child.id)
