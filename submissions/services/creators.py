"""Whom a citation names."""

from collections.abc import Mapping
from typing import TypedDict

from django.conf import settings

from submissions.models import Project
from submissions.models.projects import Role
from validators.standards import shared_fields as fields

CONTACTS = (
    (fields.SUBMITTER_NAME, fields.SUBMITTER_ORGANISATION),
    (fields.LAB_HEAD_NAME, fields.LAB_HEAD_ORGANISATION),
)


class Creator(TypedDict):
    name: str
    affiliation: str
    is_person: bool


def creators_of(project: Project, values: Mapping[str, str]) -> list[Creator]:
    """The contacts in the metadata; failing them the owners, their organisations, or the portal."""
    contacts = [(values.get(name.key, ""), values.get(place.key, "")) for name, place in CONTACTS]
    if people := _people(contacts):
        return people
    owners = list(project.memberships.filter(role=Role.OWNER).values_list("user__name", "user__organisation"))
    places = [without_addresses(place) for _name, place in contacts + owners]
    return _people(owners) or [
        Creator(name=name, affiliation="", is_person=False)
        for name in dict.fromkeys(filter(None, places)) or [settings.SITE_NAME]
    ]


def _people(names_and_places: list[tuple[str, str]]) -> list[Creator]:
    places: dict[str, str] = {}
    for name, place in names_and_places:
        places.setdefault(without_addresses(name), without_addresses(place))
    return [Creator(name=name, affiliation=place, is_person=True) for name, place in places.items() if name]


def without_addresses(text: str) -> str:
    """People type an e-mail address where a name is asked for, or after it."""
    return " ".join(word for word in text.split() if "@" not in word).strip(" ,;")
