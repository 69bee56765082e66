"""Proteins' accessions: the marks that search engines put on them, and a database's list of them."""

import re
from collections.abc import Iterator

from validators.checked import Sidecars

# The first word of each header of a sequence database, one a line.
ACCESSIONS_SIDECAR = "accessions.txt"

_DECOY = re.compile(
    r"(?:^[#_]*|\|)(?:decoy|rev|reversed?|xxx|rand|random|rnd|shuffled?|scrambled?)(?:_|###|\d+_)"
    r"|^[#_]*(?:decoy|reversed?)"
    r"|[_:-](?:decoy|reversed)(?:$|\|)",
    re.I,
)
_CONTAMINANT = re.compile(r"(?:^|[|:])(?:con|cont|contam|contaminant|crap)[_-]", re.I)
_DATABASE_TAG = re.compile(r"[a-z]{2,3}")


def is_decoy(accession: str) -> bool:
    return _DECOY.search(accession) is not None


def is_contaminant(accession: str) -> bool:
    return _CONTAMINANT.search(accession) is not None


def spellings(accession: str) -> Iterator[str]:
    """The ways to name one protein: `sp|P02769|ALBU_BOVIN` is also `P02769` and `ALBU_BOVIN`."""
    word = accession.partition(" ")[0]
    yield word
    if "|" in word or ":" in word:
        for part in re.split(r"[|:]", word):
            if part and not _DATABASE_TAG.fullmatch(part):
                yield part


def database_accessions(sidecars: Sidecars) -> Iterator[str]:
    if path := sidecars.get(ACCESSIONS_SIDECAR):
        with path.open(encoding="utf-8", newline="\n") as lines:
            yield from (line[:-1] for line in lines)
