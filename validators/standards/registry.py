"""Every standard in every version that a project may be pinned to, and the fields that they use."""

from collections.abc import Iterable

from validators.standards.basic import BASIC
from validators.standards.core_fields import CORE_FIELDS
from validators.standards.definition import Need, Requirement, Standard
from validators.standards.fields import Field
from validators.standards.gcms import GCMS
from validators.standards.hipc import HIPC
from validators.standards.htan.standard import HTAN
from validators.standards.proteomexchange.standard import PROTEOMEXCHANGE
from validators.standards.shared_fields import COMMON_FIELDS
from validators.standards.shenzhen import SHENZHEN
from validators.study import Level

# Oldest version first. A changed standard is added here; its older versions stay.
VERSIONS: tuple[Standard, ...] = (BASIC, PROTEOMEXCHANGE, HTAN, HIPC, GCMS, SHENZHEN)
STANDARDS: dict[str, Standard] = {standard.id: standard for standard in VERSIONS}
DEFAULT_STANDARD = BASIC.id

_ALWAYS_OFFERED = (*CORE_FIELDS, *COMMON_FIELDS)
_ALL_FIELDS = (*_ALWAYS_OFFERED, *(use.field for standard in VERSIONS for use in standard.requirements))
FIELDS: dict[Level, dict[str, Field]] = {
    level: {field.key: field for field in _ALL_FIELDS if field.level is level} for level in Level
}


def standard_at(standard_id: str, version: str) -> Standard:
    return next(
        standard for standard in VERSIONS if (standard.id, standard.version) == (standard_id, version)
    )


def requirements_for(level: Level, standards: Iterable[Standard]) -> list[Requirement]:
    """The fields to ask for at one level, by section, each once with its strictest need."""
    uses = {field: Requirement(field, Need.OPTIONAL) for field in _ALWAYS_OFFERED if field.level is level}
    for standard in standards:
        for use in standard.requirements:
            if use.field.level is level:
                uses[use.field] = _strictest(use, uses.get(use.field, use))
    sections = list(dict.fromkeys(field.section for field in uses))
    return sorted(uses.values(), key=lambda use: sections.index(use.field.section))


def _strictest(one: Requirement, other: Requirement) -> Requirement:
    strictest = min(one, other, key=lambda use: (list(Need).index(use.need), use.when is not None))
    return Requirement(
        strictest.field,
        strictest.need,
        strictest.when,
        header=one.header or other.header,
        identifier=one.identifier or other.identifier,
        chinese=one.chinese or other.chinese,
    )
