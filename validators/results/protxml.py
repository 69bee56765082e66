"""protXML, ProteinProphet's inferred proteins."""

from validators.reading import Reading
from validators.results import facts
from validators.results.bookkeeping import Bookkeeping
from validators.results.elements import walk
from validators.results.names import NamesWriter
from validators.xml import Element, child, children


def read(reading: Reading) -> None:
    books, names = Bookkeeping(reading.findings), NamesWriter(reading)
    counts = dict.fromkeys(("protein_groups", "proteins"), 0)

    def read_header(header: Element) -> None:
        facts.note_database(reading, header.get("reference_database"))
        facts.note(reading, "enzyme", header.get("sample_enzyme"))

    def read_program(program: Element) -> None:
        facts.note_software(reading, program.get("analysis"), program.get("version"))

    def read_group(group: Element) -> None:
        counts["protein_groups"] += 1
        for protein in children(group, "protein"):
            counts["proteins"] += 1
            annotation = child(protein, "annotation")
            names.add_protein(
                books.required(protein.get("protein_name"), "protein_name").partition(" ")[0],
                "" if annotation is None else annotation.get("protein_description", ""),
                passed=books.number(protein.get("probability"), "probability") > 0,
            )

    opening = {"protein_summary_header": read_header, "program_details": read_program}
    walk(reading, books, whole={"protein_group": read_group}, opening=opening)
    reading.facts.update(counts)
    books.expect_some(counts["proteins"], "proteins")
    names.save()
