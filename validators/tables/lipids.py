"""Lipids' names, by the grammars of Goslin. Importing this takes about a second, so it waits for a lipid."""

from functools import lru_cache

from pygoslin.domain.LipidExceptions import LipidException
from pygoslin.parser.Parser import LipidParser

# The parser takes cubic time. Shorthand stays well below this, and longer systematic names do not parse.
MAX_NAME_LENGTH = 120

_PARSER = LipidParser()


@lru_cache(maxsize=10_000)
def is_lipid_name(name: str) -> bool:
    try:
        return len(name) <= MAX_NAME_LENGTH and _PARSER.parse(name) is not None
    except LipidException:
        return False
