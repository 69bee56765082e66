"""Every standard in every version that a project may be pinned to, and the fields that they use."""

from collections.abc import Iterable

from validators.standards.basic import BASIC
from validators.standards.core_fields import CORE_FIELDS
from validators.standards.definition import Need, Requirement, Standard
from validators.standards.fields import Field
from validators.study import Level

# Oldest version first. A changed standard is added here; its older versions stay.
VERSIONS: tuple[Standard, ...] = (BASIC,)
STANDARDS: dict[str, Standard] = {standard.id: standard for standard in VERSIONS}
DEFAULT_STANDARD = BASIC.id

_ALL_FIELDS = (*CORE_FIELDS, *(use.field for standard in VERSIONS for use in standard.requirements))
FIELDS: dict[Level, dict[str, Field]] = {
    level: {field.key: field for field in _ALL_FIELDS if field.level is level} for level in Level
}


def standard_at(standard_id: str, version: str) -> Standard:
    return next(
        standard for standard in VERSIONS if (standard.id, standard.version) == (standard_id, version)
    )


def requirements_for(level: Level, standards: Iterable[Standard]) -> list[Requirement]:
    """The fields to ask for at one level, each once, with the strictest need among the standards."""
    needs = dict.fromkeys(CORE_FIELDS, Need.OPTIONAL)
    for standard in standards:
        for use in standard.requirements:
            needs[use.field] = min(use.need, needs.get(use.field, Need.OPTIONAL), key=list(Need).index)
    return [Requirement(field, need) for field, need in needs.items() if field.level is level]
