"""What is noted of any sequence database: its accessions, species, decoys and contaminants."""

import re
from array import array
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import compress, filterfalse

import numpy as np

from validators.checked import Sidecars
from validators.findings import MAX_EXAMPLES, BadData, Rule, Severity, printable
from validators.reading import Reading
from validators.sequences.accessions import (
    ACCESSIONS_SIDECAR,
    GENES_SIDECAR,
    count_marked,
    database_accessions,
)
from validators.sequences.entries import Entries

MAX_SPECIES = 20
MAX_TALLIED_SPECIES = 100_000
MAX_NAME_LENGTH = 200

UNIPROT_ACCESSION = re.compile(r"(?:sp|tr)[|:][A-Z]\d\w{4}")
_FIRST_WORD = re.compile(r"\n *+([^ \n]*+)")
_GENE = re.compile(r"GN=([^ \n]+)")

NO_ENTRIES = Rule(
    "fasta.no-entries",
    Severity.ERROR,
    "The file holds no sequences.",
    "Each entry is a line that starts with “>”, then its sequence. Fetch the database again.",
)
EMPTY_SEQUENCE = Rule(
    "fasta.empty-sequence",
    Severity.WARNING,
    "The entry “{value}” has no sequence.",
    "Give it its sequence, or remove it.",
)
NAMELESS = Rule(
    "fasta.nameless-entry",
    Severity.WARNING,
    "Entry {number:,} has nothing after its “>”.",
    "Give it an accession, or no result can refer to it.",
)
REPEATED_ACCESSION = Rule(
    "fasta.repeated-accession",
    Severity.WARNING,
    "More than one entry has the accession “{value}”.",
    "Results that name it are ambiguous. This often comes of adding contaminants that were there already.",
)


class Database:
    """`patterns` gives, by the name of a fact, what finds its values in a block of headers."""

    def __init__(self, reading: Reading, patterns: Mapping[str, re.Pattern[str]]) -> None:
        self._reading = reading
        self._patterns = patterns
        self._tallies: dict[str, Counter[str]] = {fact: Counter() for fact in patterns}
        self._hashes = array("q")  # a set of ten million accessions would take a gigabyte
        self._counts = dict.fromkeys(
            ("sequences", "residues", "decoys", "contaminants", "uniprot_headers"), 0
        )

    def read(self, blocks: Iterable[Entries]) -> None:
        folder = self._reading.sidecars
        with (folder / ACCESSIONS_SIDECAR).open("wb") as listed, (folder / GENES_SIDECAR).open("wb") as genes:
            for entries in blocks:
                headers = "\n".join(["", *entries.headers, ""]).replace("\t", " ").replace("\xa0", " ")
                accessions = _FIRST_WORD.findall(headers, 0, len(headers) - 1)
                self._add(accessions, entries.lengths)
                listed.write("\n".join([*accessions, ""]).encode())
                genes.write("\n".join([*_GENE.findall(headers), ""]).encode())
                self._tally(headers)
        self._reading.facts.update(self._counts)
        if not self._counts["sequences"]:
            raise BadData(NO_ENTRIES.finding())
        for fact, tally in self._tallies.items():
            commonest = {_short(name): count for name, count in tally.most_common(MAX_SPECIES)}
            if commonest:
                self._reading.facts |= {fact: list(commonest), f"sequences_by_{fact}": commonest}
        self._report_repeats()

    def _add(self, accessions: list[str], lengths: list[int]) -> None:
        if not (all(accessions) and all(lengths)):
            self._report_blanks(accessions, lengths)
        decoys, contaminants = count_marked(accessions)
        self._counts["sequences"] += len(accessions)
        self._counts["residues"] += sum(lengths)
        self._counts["decoys"] += decoys
        self._counts["contaminants"] += contaminants
        self._hashes.extend(map(hash, accessions))
        others = list(filterfalse(UNIPROT_ACCESSION.search, accessions))
        self._counts["uniprot_headers"] += len(accessions) - len(others)
        if others:
            self._reading.facts.setdefault("non_uniprot_example", _short(others[0]))

    def _tally(self, headers: str) -> None:
        for fact, pattern in self._patterns.items():
            if len(self._tallies[fact]) < MAX_TALLIED_SPECIES:
                self._tallies[fact].update(pattern.findall(headers))

    def _report_blanks(self, accessions: list[str], lengths: list[int]) -> None:
        for number, (accession, length) in enumerate(zip(accessions, lengths, strict=True), start=1):
            if not accession:
                self._reading.findings.add(NAMELESS, number=self._counts["sequences"] + number)
            if not length:
                self._reading.findings.add(EMPTY_SEQUENCE, value=accession)

    def _report_repeats(self) -> None:
        hashes = np.frombuffer(self._hashes, np.int64)
        ordered = np.sort(hashes)
        repeats = ordered[1:][ordered[1:] == ordered[:-1]]
        if not len(repeats):
            return
        # Hashes differ from run to run, so the examples are taken in the file's order.
        accessions = database_accessions(Sidecars(self._reading.sidecars))
        examples: dict[str, None] = {}
        for accession in filter(None, compress(accessions, np.isin(hashes, repeats))):
            examples[accession] = None
            if len(examples) == MAX_EXAMPLES:
                break
        for place, accession in enumerate(examples):
            times = 1 if place else len(repeats) - len(examples) + 1
            self._reading.findings.add(REPEATED_ACCESSION, value=accession, times=times)


def _short(name: str) -> str:
    return printable(name[:MAX_NAME_LENGTH])
