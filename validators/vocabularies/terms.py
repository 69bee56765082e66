"""A term, the ways in which people write one, and a list of them held in memory."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Protocol

from validators.tables.headers import key_of

# With an underscore, an id must look like an ontology's: tumour_1 and Agilent_6550 are names.
_ID = r"[A-Za-z]+:\d+|[A-Za-z]+_0\d{4,}|(?i:ncbitaxon|unimod|doid|ms|uberon|cl)_\d+"
_BARE_ID = re.compile(_ID)
_LABEL_AND_ID = re.compile(rf"(.*\S)\s*[(\[]({_ID})[)\]]")
_CV_PARAM = re.compile(r"\[[^,]*,\s*([\w:]+)\s*,(.*),[^,]*\]")
_PAIR = re.compile(r"(?:^|;)\s*([A-Za-z]{2})\s*=([^;]*)")


@dataclass(frozen=True, slots=True)
class Term:
    id: str
    label: str
    synonyms: tuple[str, ...] = ()
    vendor: str = ""  # of an instrument
    pride_id: str = ""  # the same thing in BTO or DOID, which PRIDE asks for


class TermList(Protocol):
    # The id prefixes, in capitals, of which it holds every term.
    complete_for: frozenset[str]

    def with_id(self, term_id: str) -> Term | None: ...

    def named(self, name: str) -> Term | None: ...

    def matching(self, query: str, limit: int) -> Iterable[Term]: ...


class TermsInMemory:
    def __init__(self, terms: Iterable[Term], complete_for: Iterable[str] = ()) -> None:
        self.complete_for = frozenset(complete_for)
        self.terms = list(terms)
        self._by_id = {key.upper(): term for term in self.terms for key in (term.id, term.pride_id) if key}
        # A label wins over a synonym, and an earlier term over a later one.
        self._by_name = {key_of(name): term for term in reversed(self.terms) for name in term.synonyms}
        self._by_name |= {key_of(term.label): term for term in reversed(self.terms)}
        self._by_label = {term.label: term for term in reversed(self.terms)}

    def with_id(self, term_id: str) -> Term | None:
        return self._by_id.get(term_id.upper())

    def named(self, name: str) -> Term | None:
        return self._by_label.get(name) or self._by_name.get(key_of(name))

    def matching(self, query: str, limit: int) -> Iterator[Term]:
        wanted = key_of(query)
        names = sorted(
            (name for name in self._by_name if wanted in name),
            key=lambda name: (not name.startswith(wanted), len(name)),
        )
        return (self._by_name[name] for name in names)


def key_values(text: str) -> dict[str, str]:
    """The parts of SDRF's `NT=Oxidation;AC=UNIMOD:35`."""
    return {key.upper(): value.strip() for key, value in _PAIR.findall(text)}


def label_and_id(text: str) -> tuple[str, str]:
    """Either may be empty. Takes `LTQ`, `MS:1000447`, `LTQ (MS:1000447)`, and SDRF's and mzTab's forms."""
    if pairs := key_values(text):
        return pairs.get("NT", ""), pairs.get("AC", "").replace("_", ":")
    if match := _CV_PARAM.fullmatch(text):
        return match[2].strip(), match[1]
    if match := _LABEL_AND_ID.fullmatch(text):
        return match[1], match[2].replace("_", ":")
    return ("", text.replace("_", ":")) if _BARE_ID.fullmatch(text) else (text, "")
