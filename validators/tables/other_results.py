"""Results that count as a search's output, though only their rows or their XML are checked."""

from dataclasses import replace

from validators.reading import Reading
from validators.signatures import Head
from validators.tables.required import NO_ROWS
from validators.tables.signatures import OTHER_XML_ROOTS, is_other_results, other_software
from validators.tables.table import UNNAMED_CELLS, Shape, open_table
from validators.xml import read_xml


def read(reading: Reading) -> None:
    if root := Head.of(reading.source).xml_root:
        reading.facts["software"] = [OTHER_XML_ROOTS[root]]
        with reading.source.open() as stream:
            for _ in read_xml(stream):
                pass
        return
    table = open_table(reading.source, reading.findings, is_other_results)
    table = replace(table, shape=Shape(extra_cells=UNNAMED_CELLS, by_program=True))
    reading.facts.update(software=[other_software(table.header)], rows=sum(1 for _ in table.raw_rows()))
    if not reading.facts["rows"]:
        reading.findings.add(NO_ROWS)
