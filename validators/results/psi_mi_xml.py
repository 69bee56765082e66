"""PSI-MI XML 2.5 and 3.0, for molecular interactions: https://www.psidev.info/mif"""

from functools import partial

from validators.reading import Reading
from validators.results import facts
from validators.results.bookkeeping import Bookkeeping
from validators.results.cross_references import CrossReferences
from validators.results.elements import walk
from validators.results.names import NamesWriter
from validators.xml import Element, child, child_text

COUNTED_AS = {
    "experimentDescription": "experiments",
    "interactor": "interactors",
    "interaction": "interactions",
    "abstractInteraction": "interactions",
}
REFERENCES = {"interactorRef": "interactor", "experimentRef": "experimentDescription"}


def read(reading: Reading) -> None:
    books, names = Bookkeeping(reading.findings), NamesWriter(reading)
    ids = CrossReferences(books)
    counts = dict.fromkeys(COUNTED_AS.values(), 0)

    def read_entry(kind: str, entry: Element) -> None:
        # The expanded form describes an interactor or experiment again wherever it occurs.
        if kind not in REFERENCES.values():
            counts[COUNTED_AS[kind]] += 1
        elif not ids.is_defined(kind, entry.get("id")):
            counts[COUNTED_AS[kind]] += 1
            ids.define(kind, entry.get("id"))

    def read_interactor(interactor: Element) -> None:
        read_entry("interactor", interactor)
        primary = interactor.find("{*}xref/{*}primaryRef")
        if primary is not None and primary.get("db", "").lower() == "uniprotkb":
            names.add_protein(primary.get("id", ""), _name(interactor))
        if (organism := child(interactor, "organism")) is not None:
            facts.note_species(reading, _name(organism), organism.get("ncbiTaxId", ""))

    def read_reference(kind: str, reference: Element) -> None:
        ids.refer(kind, (reference.text or "").strip() or reference.get("ref"))

    def read_root(root: Element) -> None:
        facts.note(
            reading, "version", ".".join(filter(None, map(root.get, ("level", "version", "minorVersion"))))
        )

    references = {name: partial(read_reference, kind) for name, kind in REFERENCES.items()}
    entries = {kind: partial(read_entry, kind) for kind in COUNTED_AS if kind != "interactor"}
    walk(
        reading,
        books,
        whole={**references, "interactor": read_interactor},
        opening={**entries, "entrySet": read_root},
    )
    ids.check()
    reading.facts.update(counts)
    books.expect_some(counts["interactions"], "interactions")
    names.save()


def _name(element: Element) -> str:
    names = child(element, "names")
    return "" if names is None else child_text(names, "fullName") or child_text(names, "shortLabel")
