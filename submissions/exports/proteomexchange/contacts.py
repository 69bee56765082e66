"""The people whom an announcement names. The public's metadata has no address, so theirs are empty."""

from typing import NamedTuple

from submissions.exports.material import Material
from submissions.services.creators import without_addresses
from validators.standards import shared_fields as shared
from validators.standards.fields import Field

SUBMITTER_FIELDS = (shared.SUBMITTER_NAME, shared.SUBMITTER_EMAIL, shared.SUBMITTER_ORGANISATION)
LAB_HEAD_FIELDS = (shared.LAB_HEAD_NAME, shared.LAB_HEAD_EMAIL, shared.LAB_HEAD_ORGANISATION)


class Contact(NamedTuple):
    name: str
    email: str
    affiliation: str


def submitter_of(material: Material) -> Contact:
    """Where the metadata names nobody, the first whom the citation names."""
    stated = _stated(material, SUBMITTER_FIELDS)
    if stated.name:
        return stated
    creator = material.dataset.creators[0]
    return stated._replace(name=creator["name"], affiliation=stated.affiliation or creator["affiliation"])


def lab_head_of(material: Material) -> Contact:
    return _stated(material, LAB_HEAD_FIELDS)


def _stated(material: Material, fields: tuple[Field, ...]) -> Contact:
    name, email, affiliation = map(material.case.stated, fields)
    return Contact(without_addresses(name), email, without_addresses(affiliation))
