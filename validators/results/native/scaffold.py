"""A report exported from Scaffold, as a workbook or as text."""

from dataclasses import replace

from validators.findings import Rule, Severity
from validators.reading import Reading
from validators.results.names import NamesWriter
from validators.results.native.signatures import is_scaffold_report
from validators.tables.table import UNNAMED_CELLS, Shape, open_table

END = "END OF FILE"

NO_END = Rule(
    "scaffold.no-end",
    Severity.WARNING,
    f"The report lacks Scaffold's last line, “{END}”, so it may have been cut off.",
    "Unless you removed that line yourself, export the report again.",
)


def read(reading: Reading) -> None:
    table = open_table(reading.source, reading.findings, is_scaffold_report)
    table = replace(table, shape=Shape(extra_cells=UNNAMED_CELLS))
    column = table.header.find("Accession Number", "Protein accession numbers")
    names = NamesWriter(reading)
    rows = 0
    ended = False
    for row in table.rows():
        ended = ended or END in row.cells
        if column is not None and row.cells[column] and not ended:
            rows += 1
            for accession in row.cells[column].partition(" ")[0].split(","):
                names.add_protein(accession)
    if not (ended or table.workbook):
        reading.findings.add(NO_END)
    names.save()
    reading.facts.update(rows=rows, software=["Scaffold"])
