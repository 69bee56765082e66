"""Reads the OBO flat file format: https://owlcollab.github.io/oboformat/doc/GO.format.obo-1_4.html"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain

_EXACT_SYNONYM = re.compile(r'"(.*?)(?<!\\)" EXACT')
_ESCAPE = re.compile(r"\\(.)")


@dataclass(slots=True)
class Stanza:
    id: str = ""
    name: str = ""
    synonyms: list[str] = field(default_factory=list)
    obsolete: bool = False


def read_obo(lines: Iterable[str]) -> Iterator[Stanza]:
    """The terms that are in use, with their exact synonyms."""
    stanza = None
    for line in chain(lines, ["[End]"]):
        if line.startswith("["):
            if stanza and stanza.id and stanza.name and not stanza.obsolete:
                yield stanza
            stanza = Stanza() if line.startswith("[Term]") else None
        elif stanza:
            tag, _, value = line.partition(":")
            _note(stanza, tag, value.strip())


def _note(stanza: Stanza, tag: str, value: str) -> None:
    if tag == "id":
        stanza.id = value
    elif tag == "name":
        stanza.name = _ESCAPE.sub(r"\1", value)
    elif tag == "is_obsolete":
        stanza.obsolete = value == "true"
    elif tag == "synonym" and (match := _EXACT_SYNONYM.match(value)):
        stanza.synonyms.append(_ESCAPE.sub(r"\1", match[1]))
