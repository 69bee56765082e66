"""TraML, the PSI's format for lists of transitions and targets: https://www.psidev.info/traml"""

from functools import partial

from validators.reading import Reading
from validators.results import facts
from validators.results.bookkeeping import Bookkeeping
from validators.results.cross_references import CrossReferences
from validators.results.elements import Handlers, first_name, params, walk
from validators.results.names import NamesWriter
from validators.xml import Element

COUNTED_AS = {
    "Protein": "proteins",
    "Peptide": "peptides",
    "Compound": "compounds",
    "Transition": "transitions",
    "Target": "targets",
}
PROTEIN_ACCESSION = "MS:1000885"
TARGET_MZ = "MS:1000827"


def read(reading: Reading) -> None:
    books, names = Bookkeeping(reading.findings), NamesWriter(reading)
    ids = CrossReferences(books)
    counts = dict.fromkeys(COUNTED_AS.values(), 0)

    def read_entry(kind: str, entry: Element) -> None:
        counts[COUNTED_AS[kind]] += 1
        ids.define(kind, entry.get("id"))
        ids.refer("Peptide", entry.get("peptideRef"))
        ids.refer("Compound", entry.get("compoundRef"))
        terms = {param.accession: param.value for param in params(entry)}
        books.number(terms.get(TARGET_MZ), "a target m/z")
        if kind == "Protein":
            names.add_protein(terms.get(PROTEIN_ACCESSION) or entry.get("id", ""))
        elif kind == "Compound":
            names.add_metabolite(entry.get("id", ""))

    whole: Handlers = {
        **{kind: partial(read_entry, kind) for kind in COUNTED_AS},
        "Software": lambda one: facts.note_software(
            reading, first_name(one) or one.get("id"), one.get("version")
        ),
    }
    opening = {
        "TraML": lambda root: facts.note(reading, "version", root.get("version")),
        "ProteinRef": lambda protein: ids.refer("Protein", protein.get("ref")),
    }
    walk(reading, books, whole=whole, opening=opening)
    ids.check()
    reading.facts.update(counts)
    books.expect_some(counts["transitions"] + counts["targets"], "transitions or targets")
    names.save()
