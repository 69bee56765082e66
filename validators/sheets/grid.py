"""One level of a study as rows of text, and edits to their cells."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache

from validators.sheets.draft import PARENT_LINKS, Draft, Entry
from validators.sheets.grid_links import LINK_COLUMNS, TYPED, Links
from validators.standards.fields import Field, InvalidValue
from validators.standards.hierarchy import NAME_KEYS
from validators.standards.registry import FIELDS
from validators.study import Level, Study

WHOLE_ROW = "id"  # the key of a problem that is not one cell's


@dataclass(frozen=True, slots=True)
class RowEdit:
    """Without an `id`, a new row. A cell in `seen` changes only if it still holds that text."""

    cells: Mapping[str, str]
    id: str = ""
    seen: Mapping[str, str] = field(default_factory=dict)


@dataclass(slots=True)
class RowOutcome:
    entry: Entry | None = None
    problems: dict[str, str] = field(default_factory=dict)
    conflicts: list[str] = field(default_factory=list)  # the problems that are someone else's edits


class Grid:
    """Each cell stands or falls alone. `draft` collects those that stand."""

    def __init__(self, level: Level, study: Study) -> None:
        self.level = level
        self.draft = Draft(study)
        self._links = Links(self.draft)
        self._name_key = NAME_KEYS.get(level, "")
        self._link_keys = [column.key for column in LINK_COLUMNS[level]]
        self._placing_keys = (self._name_key, "sample", "experiment")
        self._clean: Callable[[Field, str], str] = cache(Field.clean)

    @property
    def entries(self) -> Iterable[Entry]:
        return self.draft.entries[self.level].values()

    def cells(self, entry: Entry) -> dict[str, str]:
        """Those that are not empty."""
        cells = entry.values | {key: self._links.text(entry, key) for key in self._link_keys}
        return {key: text for key, text in cells.items() if text}

    def edit(self, edit: RowEdit) -> RowOutcome:
        outcome = RowOutcome(self.draft.entries[self.level].get(edit.id))
        if edit.id and not (outcome.entry and outcome.entry.before):
            return RowOutcome(
                None, {WHOLE_ROW: f"There is no {self.level} “{edit.id}”. It may have been deleted."}
            )
        if not edit.id and not self._name_key:
            return RowOutcome(None, {WHOLE_ROW: "Give the path of a file that has been uploaded."})
        cells = self._changed_cells(edit, outcome)
        if entry := self._place(outcome, cells):
            outcome.entry = entry
            for key in (key for key in cells if key not in self._placing_keys):
                try:
                    self._set(entry, key, cells[key])
                except InvalidValue as problem:
                    outcome.problems[key] = str(problem)
        return outcome

    def _changed_cells(self, edit: RowEdit, outcome: RowOutcome) -> dict[str, str]:
        held, changed = self.cells(outcome.entry) if outcome.entry else {}, {}
        for key, typed in edit.cells.items():
            now = held.get(key, "")
            try:
                text = typed.strip() if key in self._link_keys else self._clean(self._field(key), typed)
            except InvalidValue as problem:
                outcome.problems[key] = str(problem)
                continue
            if text != now and edit.seen.get(key, now) != now:
                outcome.conflicts.append(key)
                outcome.problems[key] = (
                    f"Someone else has made this “{now}” meanwhile, so “{text}” was not saved."
                )
            elif text != now:
                changed[key] = text
        return changed

    def _field(self, key: str) -> Field:
        if key not in FIELDS[self.level]:
            known = [*FIELDS[self.level], *self._link_keys]
            guess = "".join(f" Did you mean “{one}”?" for one in get_close_matches(key[:100], known, n=1))
            raise InvalidValue(f"There is no such column.{guess}")
        return FIELDS[self.level][key]

    def _place(self, outcome: RowOutcome, cells: Mapping[str, str]) -> Entry | None:
        """Names the record and hangs it under its parent. Failing that, the row may be about another."""
        entry = outcome.entry
        placing = {key: cells[key] for key in self._placing_keys if key in cells}
        if entry and not placing:
            return entry
        name, blamed = placing.get(self._name_key, entry.name if entry else ""), "sample"
        try:
            parent = self._links.parent(self.level, entry, placing) if self.level in PARENT_LINKS else ""
            blamed = self._name_key
            self._require_free(name, parent, entry)
        except InvalidValue as problem:
            # Of a stored row, no cell must seem to have been saved.
            outcome.problems = dict.fromkeys(cells if entry else [blamed], str(problem)) | outcome.problems
            return None
        if entry is None:
            return self.draft.create(self.level, name, TYPED, parent)
        self.draft.move(entry, name, parent, TYPED)
        return entry

    def _require_free(self, name: str, parent: str, entry: Entry | None) -> None:
        if not name:
            raise InvalidValue(f"Every {self.level} needs a {self._name_key}.")
        namesake = self.draft.find(self.level, name, parent)
        if namesake and namesake is not entry:
            raise InvalidValue(f"The {self.level} “{namesake.name}” is there already.")

    def _set(self, entry: Entry, key: str, text: str) -> None:
        if key in self._link_keys:
            self._links.set(entry, key, text)
        else:
            entry.set_value(key, text, TYPED)
