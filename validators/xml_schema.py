"""Warnings from the official XML schemas, on a sample: checking it all would take longer than reading."""

import re
from collections import Counter
from copy import deepcopy
from functools import cache
from typing import Any

from lxml import etree

from validators.findings import Findings, Location, Rule, Severity
from validators.psims_files import schema_path
from validators.xml import Element, local_name, namespace

CHECKED_AT_FIRST = 20
CHECKED_ONE_IN = 1_000

_XS = "{http://www.w3.org/2001/XMLSchema}"
_NAMESPACE_IN_MESSAGE = re.compile(r"\{\w+:[^}]*\}")
_SCHEMA_FILES = {
    "http://psi.hupo.org/ms/mzml": "mzML1.1.0.xsd",
    "http://psidev.info/psi/pi/mzIdentML/1.1": "mzIdentML1.1.0.xsd",
    "http://psidev.info/psi/pi/mzIdentML/1.1.1": "mzIdentML1.1.1.xsd",
    "http://psidev.info/psi/pi/mzIdentML/1.2": "mzIdentML1.2.0.xsd",
}

SCHEMA_FAULT = Rule(
    "xml.schema",
    Severity.WARNING,
    "The file departs from its format's XML schema: {value}",
    "The data is readable, but strict programs may refuse it. A newer exporter may write it correctly.",
)


class SchemaSample:
    """Of each name, checks the first `CHECKED_AT_FIRST` elements and then one in `CHECKED_ONE_IN`."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._offered: Counter[str] = Counter()

    def offer(self, element: Element) -> None:
        """Takes any whole element. One whose namespace has no known schema passes."""
        if self.is_due(element.tag):
            self.check(element)

    def is_due(self, name: str) -> bool:
        count = self._offered[name] = self._offered[name] + 1
        return count <= CHECKED_AT_FIRST or count % CHECKED_ONE_IN == 0

    def check(self, element: Element, at: Location | None = None) -> None:
        file_name = _SCHEMA_FILES.get(namespace(element))
        if file_name is None:
            return
        schema, names = _load(file_name)
        # A copy, because validation registers ids in the document, which the parser is still building.
        if local_name(element) in names and not schema.validate(deepcopy(element)):
            for error in schema.error_log:
                message = _NAMESPACE_IN_MESSAGE.sub("", error.message)
                where: Location = {"line": error.line} if at is None else at
                self._findings.add(SCHEMA_FAULT, where, value=message)


@cache
def _load(file_name: str) -> tuple[Any, frozenset[str]]:
    """The schema, changed so that any element can be checked alone, and the names of those elements."""
    root = etree.parse(schema_path(file_name)).getroot()
    etree.strip_elements(root, f"{_XS}key", f"{_XS}keyref", f"{_XS}unique", f"{_XS}annotation")
    types: dict[str, set[str]] = {}
    for declaration in root.iterfind(f"*//{_XS}element[@name][@type]"):
        types.setdefault(declaration.get("name", ""), set()).add(declaration.get("type", ""))
    for name, (type_name, *other_types) in types.items():
        if not other_types and root.find(f"{_XS}element[@name='{name}']") is None:
            etree.SubElement(root, f"{_XS}element", name=name, type=type_name)
    names = frozenset(declaration.get("name", "") for declaration in root.iterfind(f"{_XS}element"))
    return etree.XMLSchema(root), names
