"""What a sheet or a proposal would do to a project, as plain data to preview and then apply."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from validators.study import RECORD_TYPES, Level, Record, Study


@dataclass(frozen=True, slots=True)
class NewValue:
    text: str  # cleaned; only the grid ever makes it empty
    was: str
    source: str  # for people: a file's path, or a sheet and its row


@dataclass(frozen=True, slots=True)
class NewLink:
    """`to` is what the attribute of that name in `validators.study` becomes. The rest is for people."""

    to: Any
    text: str
    was: str
    source: str


@dataclass(frozen=True, slots=True)
class Change:
    """One record to create or update. A new one's `id` is provisional: links in the same changes use it."""

    level: Level
    id: str
    name: str
    is_new: bool
    values: Mapping[str, NewValue]  # by field key; a new record's name is among them
    # By attribute: members, sample, method, experiment, runs or derived_from.
    links: Mapping[str, NewLink]

    def applied_to(self, record: Record | None) -> Record:
        values = {key: value.text for key, value in self.values.items()}
        links = {name: link.to for name, link in self.links.items()}
        if record is None:
            return RECORD_TYPES[self.level](self.id, values, **links)
        return replace(record, values={**record.values, **values}, **links)


@dataclass(frozen=True, slots=True)
class Changes:
    """In the order of `Level`, so parents come before their children. No record is ever removed."""

    records: Sequence[Change] = ()

    def __bool__(self) -> bool:
        return bool(self.records)

    def at(self, level: Level) -> list[Change]:
        return [change for change in self.records if change.level is level]

    def then(self, later: "Changes") -> "Changes":
        """These, followed by changes to the study as these leave it."""
        merged = {(change.level, change.id): change for change in self.records}
        for change in later.records:
            first = merged.setdefault((change.level, change.id), change)
            merged[change.level, change.id] = replace(
                first, values={**first.values, **change.values}, links={**first.links, **change.links}
            )
        order = list(Level)
        return Changes(sorted(merged.values(), key=lambda change: order.index(change.level)))

    def applied_to(self, study: Study) -> Study:
        records = {level: {record.id: record for record in study.records(level)} for level in Level}
        for change in self.records:
            records[change.level][change.id] = change.applied_to(records[change.level].get(change.id))
        return Study.of({level: list(by_id.values()) for level, by_id in records.items()})

    def to_json(self) -> list[dict[str, Any]]:
        return [
            {
                "level": change.level.value,
                "id": change.id,
                "name": change.name,
                "is_new": change.is_new,
                "values": {
                    key: {"text": v.text, "was": v.was, "source": v.source}
                    for key, v in change.values.items()
                },
                "links": {
                    name: {"to": v.to, "text": v.text, "was": v.was, "source": v.source}
                    for name, v in change.links.items()
                },
            }
            for change in self.records
        ]

    @classmethod
    def from_json(cls, data: Sequence[Mapping[str, Any]]) -> Self:
        return cls(
            [
                Change(
                    Level(change["level"]),
                    change["id"],
                    change["name"],
                    change["is_new"],
                    {key: NewValue(**value) for key, value in change["values"].items()},
                    {name: NewLink(**link) for name, link in change["links"].items()},
                )
                for change in data
            ]
        )
