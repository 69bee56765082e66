"""Proteins' accessions: the marks that search engines put on them, and a database's list of them."""

import re
from collections.abc import Collection, Iterable, Iterator
from itertools import chain

from validators.checked import Sidecars

# The first word of each header of a sequence database, one a line.
ACCESSIONS_SIDECAR = "accessions.txt"
GENES_SIDECAR = "genes.txt"

# Both search lower-case accessions that stand between line ends, so that one search can count thousands.
# A mark stands first or in the middle field: REV_HV1H2 and REV1_HUMAN are the entry names of real proteins.
_MARK_STARTS = r"[\n|](?:(?<=\n)|(?=[^|\n]*\|))"
_DECOY = re.compile(
    _MARK_STARTS + r"[#_]*(?:decoy|reverse|rrrrr|rev#|rev_(?![a-z]\w{4}\n)"
    r"|(?:xxx|r(?:nd|and|andom)\d*|shuffled?)[_#]).*"
    r"|[_:-](?:decoy|reversed)(?=[\n|]).*"
)
_DECOY_WORDS = ("decoy", "reverse", "rrrrr", "rev_", "rev#", "xxx", "rnd", "rand", "shuffle")
_CONTAMINANT = re.compile(rf"(?:{_MARK_STARTS}|:)(?:con|cont|contam|contaminant|crap)[_-].*")
_DATABASE_TAG = re.compile(r"[a-z]{2,3}|\w|generic\w*|ENSEMBL|REFSEQ|SWISS-PROT|TREMBL|IPI")


def is_decoy(accession: str) -> bool:
    return _DECOY.search(f"\n{accession.lower()}\n") is not None


def is_contaminant(accession: str) -> bool:
    return _CONTAMINANT.search(f"\n{accession.lower()}\n") is not None


def count_marked(accessions: Iterable[str]) -> tuple[int, int]:
    """How many are decoys, and how many contaminants."""
    text = "\n".join(["", *accessions, ""]).lower()
    # Looking for plain words first is many times faster, and most blocks of a database hold none.
    decoys = _DECOY.findall(text) if any(word in text for word in _DECOY_WORDS) else ()
    contaminants = _CONTAMINANT.findall(text) if "con" in text or "crap" in text else ()
    return len(decoys), len(contaminants)


def spellings(accession: str) -> Iterator[str]:
    """The ways to name one protein: `sp|P02769|ALBU_BOVIN` is also `P02769` and `ALBU_BOVIN`."""
    word = accession.partition(" ")[0]
    yield word
    if "|" in word or ":" in word:
        for part in re.split(r"[|:]", word):
            if part and not _DATABASE_TAG.fullmatch(part):
                yield part


def lacking(names: Collection[str], databases: Iterable[Sidecars], *, genes: bool = False) -> list[str]:
    """The names that no database has, in any spelling. With `genes`, a UniProt gene name will do too."""
    # The few names are held, and the databases' millions stream past them.
    wanted = {spelling for name in names for spelling in spellings(name)}
    found: set[str] = set()
    for sidecars in databases:
        found.update(wanted.intersection(chain.from_iterable(map(spellings, database_accessions(sidecars)))))
        if genes:
            found.update(wanted.intersection(_lines(sidecars, GENES_SIDECAR)))
    return [name for name in names if found.isdisjoint(spellings(name))]


def database_accessions(sidecars: Sidecars) -> Iterator[str]:
    return _lines(sidecars, ACCESSIONS_SIDECAR)


def _lines(sidecars: Sidecars, name: str) -> Iterator[str]:
    if path := sidecars.get(name):
        with path.open(encoding="utf-8", newline="\n") as lines:
            yield from (line[:-1] for line in lines)
