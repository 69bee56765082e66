"""A working copy of a study, which can tell afterwards what was changed in it."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from validators.sheets.changes import Change, Changes, NewLink, NewValue
from validators.standards.hierarchy import NAME_KEYS
from validators.study import RECORD_TYPES, Level, Origin, Record, Study

MAX_NAME_LENGTH = 240  # leaves room for a number within a name's 255 characters
# A name is unique only under its parent.
PARENT_LINKS = {Level.EXPERIMENT: "sample", Level.RUN: "experiment"}
LINK_TARGETS = {
    "members": Level.SAMPLE,
    "sample": Level.SAMPLE,
    "method": Level.METHOD,
    "experiment": Level.EXPERIMENT,
    "runs": Level.RUN,
    "derived_from": Level.FILE,
}


@dataclass(slots=True, eq=False)
class Entry:
    level: Level
    id: str
    values: dict[str, str]
    before: Record | None = None
    links: dict[str, Any] = field(default_factory=dict)  # only those that were set
    origins: dict[str, Origin] = field(default_factory=dict)  # of the values and links that were set

    @property
    def name(self) -> str:
        return self.values.get(NAME_KEYS.get(self.level, "")) or self.id

    @property
    def parent(self) -> str:
        return self.link(PARENT_LINKS[self.level]) if self.level in PARENT_LINKS else ""

    def link(self, name: str) -> Any:
        return self.links[name] if name in self.links else getattr(self.before, name, "")

    def set_value(self, key: str, text: str, origin: Origin) -> None:
        self.values[key], self.origins[key] = text, origin

    def set_link(self, name: str, to: Any, origin: Origin) -> None:
        self.links[name], self.origins[name] = to, origin

    def record(self) -> Record:
        if self.before and not self.origins:
            return self.before
        kept = (
            {name: getattr(self.before, name) for name in self.before.__dataclass_fields__}
            if self.before
            else {}
        )
        return RECORD_TYPES.get(self.level, Record)(
            **{**kept, **self.links, "id": self.id, "values": self.values}
        )


class Draft:
    def __init__(self, study: Study) -> None:
        self.entries: dict[Level, dict[str, Entry]] = {level: {} for level in Level}
        self._named: dict[tuple[Level, str, str], Entry] = {}
        self._runs: defaultdict[str, dict[Entry, None]] = defaultdict(dict)
        for level in Level:
            for record in study.records(level):
                self._add(Entry(level, record.id, dict(record.values), record))
        self.project = self.entries[Level.PROJECT][study.project.id]

    def find(self, level: Level, name: str, parent: str = "") -> Entry | None:
        """By its name, in the same letter case if there is a choice, or else by its accession."""
        found = self._named.get((level, parent, name)) or self._named.get((level, parent, _folded(name)))
        by_id = self.entries[level].get(name)
        return found or (by_id if by_id and by_id.before and by_id.parent == parent else None)

    def runs_named(self, name: str) -> list[Entry]:
        """Under any experiment."""
        return [run for run in self._runs.get(name.casefold(), ()) if run.name.casefold() == name.casefold()]

    def obtain(self, level: Level, name: str, origin: Origin, parent: str = "") -> Entry:
        return self.find(level, name, parent) or self.create(level, name, origin, parent)

    def create(self, level: Level, name: str, origin: Origin, parent: str = "") -> Entry:
        """The name gets a number if it is taken."""
        name = _free(name, lambda one: self.find(level, one, parent) is not None)
        provisional = name if name not in self.entries[level] else f"{name} #{len(self.entries[level])}"
        key = NAME_KEYS[level]
        entry = Entry(
            level, _free(provisional, self.entries[level].__contains__), {key: name}, origins={key: origin}
        )
        if parent:
            entry.set_link(PARENT_LINKS[level], parent, origin)
        return self._add(entry)

    def move(self, entry: Entry, name: str, parent: str, origin: Origin) -> None:
        """Renames a record, or puts it under another parent."""
        for spelling in (entry.name, _folded(entry.name)):
            if self._named.get((entry.level, entry.parent, spelling)) is entry:
                del self._named[entry.level, entry.parent, spelling]
        entry.set_value(NAME_KEYS[entry.level], name, origin)
        if parent:
            entry.set_link(PARENT_LINKS[entry.level], parent, origin)
        self._add(entry)

    def file(self, path: str) -> Entry:
        return self.entries[Level.FILE].get(path) or self._add(Entry(Level.FILE, path, {}))

    def linked(self, entry: Entry | None, name: str) -> Entry | None:
        return self.entries[LINK_TARGETS[name]].get(entry.link(name)) if entry else None

    def drop_unused(self) -> None:
        """Forgets the new samples, methods and experiments that lead to no run."""
        self._keep(Level.EXPERIMENT, {run.parent for run in self.entries[Level.RUN].values()})
        experiments = self.entries[Level.EXPERIMENT].values()
        self._keep(Level.METHOD, {experiment.link("method") for experiment in experiments})
        measured = {experiment.parent for experiment in experiments}
        pools = [
            sample for sample in self.entries[Level.SAMPLE].values() if sample.before or sample.id in measured
        ]
        self._keep(Level.SAMPLE, measured | {member for pool in pools for member, _ in pool.link("members")})

    def study(self) -> Study:
        return Study.of(
            {level: [entry.record() for entry in self.entries[level].values()] for level in Level}
        )

    def changes(self) -> Changes:
        """A file that the study does not have cannot be made, so it is left out."""
        touched = (entry for level in Level for entry in self.entries[level].values() if entry.origins)
        changes = (self._change(entry) for entry in touched if entry.before or entry.level is not Level.FILE)
        return Changes([change for change in changes if change.values or change.links])

    def _add(self, entry: Entry) -> Entry:
        self.entries[entry.level][entry.id] = entry
        if entry.level in NAME_KEYS:
            self._named[entry.level, entry.parent, entry.name] = entry
            self._named.setdefault((entry.level, entry.parent, _folded(entry.name)), entry)
        if entry.level is Level.RUN:
            self._runs[entry.name.casefold()][entry] = None
        return entry

    def _keep(self, level: Level, used: set[str]) -> None:
        self.entries[level] = {
            key: one for key, one in self.entries[level].items() if one.before or key in used
        }

    def _change(self, entry: Entry) -> Change:
        before = entry.before.values if entry.before else {}
        values = {
            key: NewValue(text, before.get(key, ""), str(entry.origins[key]))
            for key, text in entry.values.items()
            if text != before.get(key, "")
        }
        links = {}
        for name, to in entry.links.items():
            was = getattr(entry.before, name, "")
            if _comparable(to) != _comparable(was):
                origin = str(entry.origins[name])
                links[name] = NewLink(to, self._describe(name, to), self._describe(name, was), origin)
        return Change(entry.level, entry.id, entry.name, entry.before is None, values, links)

    def _describe(self, link: str, to: Any) -> str:
        if not to:
            return ""
        targets = self.entries[LINK_TARGETS[link]]
        if link == "members":
            return "; ".join(f"{targets[member].name} {channel}".strip() for member, channel in to)
        keys: Iterable[str] = [to] if isinstance(to, str) else to
        return "; ".join(targets[key].name if key in targets else key for key in keys)


def _comparable(link: Any) -> object:
    """The same whether it came as lists or as tuples, and in whatever order."""
    if not link:
        return None
    if isinstance(link, str):
        return link
    return {item if isinstance(item, str) else tuple(item) for item in link}


def _folded(name: str) -> str:
    return "\0" + name.casefold()  # marked, so that it cannot be taken for a name as written


def _free(name: str, is_taken: Callable[[str], bool]) -> str:
    if not is_taken(name):
        return name
    return next(one for n in count(2) if not is_taken(one := f"{name[:MAX_NAME_LENGTH]} ({n})"))
