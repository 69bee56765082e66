"""Controlled terms, searched and checked offline."""

from validators.vocabularies.lookup import VOCABULARIES, find_term, is_human, search_terms
from validators.vocabularies.terms import Term

__all__ = ["VOCABULARIES", "Term", "find_term", "is_human", "search_terms"]
