"""Lipids' names, by the grammars of Goslin. Building them is slow, so each waits until it is needed."""

from functools import cache, lru_cache

from pygoslin.domain.LipidExceptions import LipidException
from pygoslin.parser import Parser

# Parsing takes cubic time. Shorthand stays well below this, and longer systematic names do not parse.
MAX_NAME_LENGTH = 120
GRAMMARS = (
    Parser.ShorthandParser,
    Parser.GoslinParser,
    Parser.LipidMapsParser,
    Parser.FattyAcidParser,
    Parser.SwissLipidsParser,
    Parser.HmdbParser,
)


@lru_cache(maxsize=10_000)
def is_lipid_name(name: str) -> bool:
    return len(name) <= MAX_NAME_LENGTH and any(_parses(grammar, name) for grammar in GRAMMARS)


def _parses(grammar: type, name: str) -> bool:
    try:
        return _parser(grammar).parse(name, raise_error=False) is not None
    # Goslin's handlers also trip over some names that its grammars let through.
    except (LipidException, LookupError, ValueError, TypeError, AttributeError):
        return False


@cache
def _parser(grammar: type) -> Parser.Parser:
    return grammar()
