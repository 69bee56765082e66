"""DataCite's metadata kernel 4, as XML."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _
from lxml import etree

from submissions.exports.datacite_record import SCHEMA, datacite_record
from submissions.exports.definition import Document, Export
from submissions.exports.material import Material
from submissions.exports.writing import add_element, xml_bytes
from validators.findings import Findings, Rule, Severity

XSI = "http://www.w3.org/2001/XMLSchema-instance"
SCHEMA_LOCATION = f"{SCHEMA} https://schema.datacite.org/meta/kernel-4/metadata.xsd"
# The record's lists: each wrapping element, and the key that holds an item's text and names its element.
LISTS = {
    "titles": "title",
    "subjects": "subject",
    "dates": "date",
    "alternateIdentifiers": "alternateIdentifier",
    "relatedIdentifiers": "relatedIdentifier",
    "rightsList": "rights",
    "descriptions": "description",
}

NO_DOI = Rule(
    "export.no-doi",
    Severity.INFO,
    "The dataset has no DOI, so its accession is the identifier.",
    "A DOI takes its place once one is registered.",
)


def check(material: Material, findings: Findings) -> None:
    if not material.dataset.doi:
        findings.add(NO_DOI)


def write(material: Material) -> list[Document]:
    record = datacite_record(material.dataset)
    namespaces: Any = {None: SCHEMA, "xsi": XSI}
    root = etree.Element(f"{{{SCHEMA}}}resource", {f"{{{XSI}}}schemaLocation": SCHEMA_LOCATION}, namespaces)
    identifier, kind = (record["doi"], "DOI") if "doi" in record else (material.accession, "Accession")
    add_element(root, "identifier", identifier, identifierType=kind)
    creators = add_element(root, "creators")
    for creator in record["creators"]:
        _add_creator(creators, creator)
    add_element(root, "publisher", record["publisher"]["name"])
    add_element(root, "publicationYear", record["publicationYear"])
    _add_item(root, "resourceType", record["types"])
    if "version" in record:
        add_element(root, "version", record["version"])
    for name, tag in LISTS.items():
        if record[name]:
            wrapper = add_element(root, name)
            for item in record[name]:
                _add_item(wrapper, tag, item)
    return [Document.of(f"{material.stem}.datacite.xml", xml_bytes(root))]


def _add_creator(creators: etree._Element, creator: Mapping[str, Any]) -> None:
    element = add_element(creators, "creator")
    add_element(element, "creatorName", creator["name"], nameType=creator["nameType"])
    for affiliation in creator["affiliation"]:
        add_element(element, "affiliation", affiliation["name"])


def _add_item(parent: etree._Element, tag: str, item: Mapping[str, str]) -> None:
    """The item's other keys are attributes, in which the schema writes URI for the API's Uri."""
    attributes = {key.replace("Uri", "URI"): value for key, value in item.items() if key != tag}
    add_element(parent, tag, item[tag], **attributes)


DATACITE_XML = Export(
    "datacite-xml",
    _("DataCite metadata"),
    _("The citation and description, for catalogues and reference managers."),
    check,
    write,
    shows_data=False,
)
