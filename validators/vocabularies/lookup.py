"""Finds the term that a text means, whichever list holds it."""

import re
from collections.abc import Callable, Iterator
from itertools import chain

from validators.tables.headers import key_of
from validators.vocabularies import bundled
from validators.vocabularies.store import LOADABLE, stored_lists
from validators.vocabularies.terms import Term, TermList, TermsInMemory, label_and_id

HUMAN = "NCBITaxon:9606"
_BUNDLED: dict[str, Callable[[], TermsInMemory]] = {
    "instrument": bundled.instruments,
    "modification": bundled.modifications,
    "enzyme": bundled.enzymes,
}
VOCABULARIES = (*_BUNDLED, *LOADABLE)

_TAXON = re.compile(r"(?:(?:NCBITaxon|NEWT|taxid|txid):?)?(\d+)", re.IGNORECASE)
_MAKER = re.compile(
    r"(?:(?:thermo|thermofisher|fisher|scientific|finnigan|electron|ab|sciex|bruker|daltonics|agilent"
    r"|technologies|waters|micromass|shimadzu|leco|applied|biosystems)\b[\s,]*)+",
    re.IGNORECASE,
)
_NAME_AND_TAXON = re.compile(r"(.*\S)\s*[(（](?:taxid:? ?)?(\d+)[)）]", re.IGNORECASE)
_REMARK = re.compile(r"\s+\([^()]*\)$")
_HUMAN_WORDS = re.compile(
    r"homo[\s_]*sapiens|\bh\.?\s*sapiens|(?<!non-)\bhumans?\b|\b9606\b|人", re.IGNORECASE
)


class WrongTerm(ValueError):
    """An id that does not exist, or that disagrees with its label."""


def find_term(vocabulary: str, text: str) -> Term | None:
    """The term that a label, a synonym or an id names; none for free text."""
    label, term_id = _split(vocabulary, text)
    return _with_id(vocabulary, term_id) if term_id else _named(vocabulary, label)


def spell_term(vocabulary: str, text: str) -> str:
    """The term's own label where it is known, else the text. A modification keeps its site."""
    label, term_id = _split(vocabulary, text)
    term = find_term(vocabulary, text)
    if term_id and not term and (problem := _unknown_id(vocabulary, label, term_id)):
        raise WrongTerm(problem)
    if term is None:
        return f"{label} ({term_id})" if label and term_id else label or term_id or text
    if label and term_id and _disagree(vocabulary, label, term):
        meant = _named(vocabulary, label)
        mend = f"For “{meant.label}”, write {meant.id}." if meant else "Correct the id or the name."
        raise WrongTerm(f"{term_id} is “{term.label}”, not “{label}”. {mend}")
    site = _REMARK.search(label) if vocabulary == "modification" and label != term.label else None
    spelling = term.label + (site[0] if site else "")
    # Where two terms share a label, only the id tells which is meant.
    namesake = _named(vocabulary, spelling)
    return spelling if namesake and namesake.id == term.id else f"{spelling} ({term.id})"


def search_terms(vocabulary: str, query: str, limit: int = 10) -> list[Term]:
    """For autocompletion: the best match first."""
    exact = find_term(vocabulary, query.strip())
    words = _MAKER.sub("", query) or query if vocabulary == "instrument" else query
    similar = chain.from_iterable(terms.matching(words, limit) for terms in _lists(vocabulary))
    found: dict[str, Term] = {}
    for term in chain([exact] if exact else [], similar):
        found.setdefault(term.id, term)
        if len(found) >= limit:
            break
    return list(found.values())


def suggested_labels(vocabulary: str) -> list[str]:
    """What a drop-down can offer: the bundled terms, in alphabetical order."""
    terms = (term for term in _bundled(vocabulary).terms if not term.id.startswith("MOD:"))
    return sorted({term.label for term in terms if not is_family(term.label)}, key=str.casefold)


def is_family(instrument: str) -> bool:
    """Whether the name is that of a vendor's instruments as a whole, and not of a model."""
    return instrument.endswith(bundled.FAMILY_ENDING.strip())


def is_human(species: str) -> bool:
    """Errs towards yes for free text, such as “human and yeast”: the answer guards people's privacy."""
    term = find_term("species", species.strip())
    return term.id == HUMAN if term else _HUMAN_WORDS.search(species) is not None


def _bundled(vocabulary: str) -> TermsInMemory:
    return _BUNDLED[vocabulary]() if vocabulary in _BUNDLED else bundled.starter_list(vocabulary)


def _lists(vocabulary: str) -> Iterator[TermList]:
    yield _bundled(vocabulary)
    yield from stored_lists(vocabulary)


def _split(vocabulary: str, text: str) -> tuple[str, str]:
    named_taxon = _NAME_AND_TAXON.fullmatch(text) if vocabulary == "species" else None
    label, term_id = named_taxon.groups() if named_taxon else label_and_id(text)
    if vocabulary == "species" and (taxon := _TAXON.fullmatch(term_id or label)):
        return label if term_id else "", f"NCBITaxon:{taxon[1]}"
    return label, term_id


def _with_id(vocabulary: str, term_id: str) -> Term | None:
    return next(filter(None, (terms.with_id(term_id) for terms in _lists(vocabulary))), None)


def _named(vocabulary: str, name: str) -> Term | None:
    spellings = [name, _REMARK.sub("", name)]
    if vocabulary == "instrument":
        spellings.append(_MAKER.sub("", name))
    found = (terms.named(spelling) for spelling in spellings for terms in _lists(vocabulary))
    return next(filter(None, found), None)


def _unknown_id(vocabulary: str, label: str, term_id: str) -> str:
    """Why the id is certainly wrong, or nothing when it may be in an ontology that is not loaded."""
    prefix = term_id.partition(":")[0].upper()
    named = _named(vocabulary, label)
    is_complete = any(prefix in terms.complete_for for terms in _lists(vocabulary))
    # A synonym may be that of a term that we lack, too: “skin” is one of several in Uberon.
    is_sure = named and (is_complete or key_of(label) == key_of(named.label))
    if named and is_sure and named.id.upper().startswith(f"{prefix}:"):
        return f"“{named.label}” is {named.id}, not {term_id}. Correct the id or the name."
    if is_complete:
        return f"There is no {vocabulary.replace('_', ' ')} with the id {term_id}. Give its name instead."
    return ""


def _disagree(vocabulary: str, label: str, term: Term) -> bool:
    named = _named(vocabulary, label)
    if named:
        return named.id != term.id and key_of(label) not in map(key_of, (term.label, *term.synonyms))
    return True
