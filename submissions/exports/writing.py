"""Tables and XML in which a user's text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from lxml import etree

from validators.findings import printable
from validators.sheets.own import FORMULA_START

ROWS_IN_A_BLOCK = 2_000
_NUMBER = re.compile(r"-\d+(?:\.\d+)?(?:e[+-]?\d+)?")
# XML 1.0, section 2.2.
_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def one_line(text: str) -> str:
    """With no tab, line break or other control character."""
    return text if text.isprintable() else " ".join(printable(text).split())


def table_blocks(rows: Iterable[Sequence[str]], delimiter: str) -> Iterator[bytes]:
    """One line for each row, in UTF-8."""
    remaining = iter(rows)
    while block := list(islice(remaining, ROWS_IN_A_BLOCK)):
        out = io.StringIO()
        plain, quoting = (
            csv.writer(out, delimiter=delimiter, lineterminator="\n", quoting=quotes)
            for quotes in (csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
        )
        for row in block:
            # Unquoted, such a line passes for a comment.
            (quoting if row[0].startswith("#") else plain).writerow(map(_cell, row))
        yield out.getvalue().encode()


def add_element(parent: etree._Element, tag: str, text: str = "", /, **attributes: str) -> etree._Element:
    """In the parent's namespace. An empty attribute is left out."""
    kept = {name: xml_text(value) for name, value in attributes.items() if value}
    element = etree.SubElement(parent, etree.QName(etree.QName(parent).namespace, tag), kept)
    element.text = xml_text(text) or None
    return element


def xml_bytes(root: etree._Element) -> bytes:
    return etree.tostring(root.getroottree(), xml_declaration=True, encoding="UTF-8", pretty_print=True)


def xml_text(text: str) -> str:
    """Without the characters that XML cannot hold."""
    return _NOT_XML.sub("\ufffd", text)


def _cell(text: str) -> str:
    """What a spreadsheet would calculate gets an apostrophe, which importing takes off again."""
    line = one_line(text)
    return f"'{line}" if FORMULA_START.match(line) and not _NUMBER.fullmatch(line) else line
