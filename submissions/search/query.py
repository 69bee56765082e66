"""What a search asks for."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import islice

from django.http import QueryDict

from submissions.search.facets import Facet
from submissions.search.words import Word, query_words

MAX_QUERY_WORDS = 32
MAX_CHOSEN_VALUES = 20


class Scope(StrEnum):
    """A field that can be searched by itself. Its words are indexed a second time, behind this mark."""

    ANY = ""
    HEADING = "h_"  # the title, keywords and accessions
    SPECIES = "s_"
    INSTRUMENT = "i_"
    CONTACT = "c_"
    PUBLICATION = "p_"
    MODIFICATION = "m_"
    IDENTIFIER = "a_"


Phrase = tuple[Word, ...]


@dataclass(frozen=True, slots=True)
class Query:
    """A dataset must meet every clause, by having all the words of one of its phrases."""

    clauses: tuple[tuple[Phrase, ...], ...] = ()
    # Datasets that have all of these words too come first.
    preferred: Phrase = ()

    @property
    def tiers(self) -> list["Query"]:
        """The best matches, and then all."""
        return [Query((*self.clauses, (self.preferred,))), self] if self.preferred else [self]

    def with_any(self, texts: Iterable[str], scope: Scope = Scope.ANY) -> "Query":
        """Text that has no word in it matches nothing."""
        phrases = tuple(filter(None, (_phrase(text, scope) for text in texts)))
        return replace(self, clauses=(*self.clauses, phrases))


def query_for(text: str = "", chosen: Iterable[tuple[Facet, str]] = ()) -> Query:
    """Every word of the text, and every chosen value."""
    values = tuple(Word(facet.word_for(value)) for facet, value in chosen)
    query = Query(((values,),) if values else (), preferred=_phrase(text, Scope.HEADING))
    return query.with_any([text]) if text.strip() else query


def chosen_in(parameters: QueryDict) -> list[tuple[Facet, str]]:
    """The values that an address asks for, as in `?species=Mus+musculus`."""
    pairs = ((facet, value) for facet in Facet for value in parameters.getlist(facet) if value)
    return list(dict.fromkeys(pairs))[:MAX_CHOSEN_VALUES]


def _phrase(text: str, scope: Scope) -> Phrase:
    words = islice(dict.fromkeys(query_words(text)), MAX_QUERY_WORDS)
    return tuple(replace(word, text=scope + word.text) for word in words)
