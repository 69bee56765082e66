"""Changes arranged for reading: a table for each level, with the source of every value."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from validators.sheets.changes import Change, Changes, NewLink, NewValue
from validators.standards.hierarchy import NAME_KEYS
from validators.standards.registry import FIELDS
from validators.study import Level

MAX_ROWS_SHOWN = 300
MAX_NAMES_SHOWN = 5
LEVEL_TITLES = {
    Level.PROJECT: _("Project"),
    Level.SAMPLE: _("Samples"),
    Level.METHOD: _("Methods"),
    Level.EXPERIMENT: _("Experiments"),
    Level.RUN: _("Runs"),
    Level.FILE: _("Files"),
}
LINK_LABELS = {
    "members": _("Pool of"),
    "sample": _("Sample"),
    "method": _("Method"),
    "experiment": _("Experiment"),
    "runs": _("Runs"),
    "derived_from": _("Derived from"),
}

Cell = NewValue | NewLink


@dataclass(frozen=True)
class PreviewRow:
    change: Change
    source: str  # of most of its cells
    cells: Sequence[tuple[str, Cell | None]]  # each with its column's label


@dataclass(frozen=True)
class Preview:
    """Small, however many changes it stands for."""

    level: Level
    count: int
    tally: str
    first_names: list[str]  # of the new records
    replaced: int  # how many values would be lost
    rows: list[PreviewRow]

    @property
    def title(self) -> str:
        return str(LEVEL_TITLES[self.level])

    @property
    def is_tall(self) -> bool:
        """Few records with many fields read better down the page."""
        return self.level in (Level.PROJECT, Level.METHOD)

    @property
    def more(self) -> int:
        return self.count - len(self.rows)


def previews_of(changes: Changes) -> list[Preview]:
    return [_preview(level, own) for level in Level if (own := changes.at(level))]


def _preview(level: Level, changes: Sequence[Change]) -> Preview:
    names = [change.name for change in changes if change.is_new]
    return Preview(
        level,
        count=len(changes),
        tally=_tally(new=len(names), changed=len(changes) - len(names)),
        first_names=names if len(names) <= MAX_NAMES_SHOWN else [*names[:MAX_NAMES_SHOWN], "…"],
        replaced=sum(map(_values_lost, changes)),
        rows=_rows(changes),
    )


def _tally(*, new: int, changed: int) -> str:
    parts = [
        new and ngettext("%s new", "%s new", new) % f"{new:,}",
        changed and ngettext("%s updated", "%s updated", changed) % f"{changed:,}",
    ]
    return ", ".join(part for part in parts if part)


def _rows(changes: Sequence[Change]) -> list[PreviewRow]:
    """Those that lose a value come first, so that they are never among the ones left out."""
    ordered = sorted(changes, key=lambda change: not _values_lost(change))
    shown = [(change, _cells(change)) for change in ordered[:MAX_ROWS_SHOWN]]
    labels = dict.fromkeys(label for _change, cells in shown for label in cells)
    return [
        PreviewRow(change, _main_source(change), [(label, cells.get(label)) for label in labels])
        for change, cells in shown
    ]


def _values_lost(change: Change) -> int:
    return sum(bool(cell.was) for cell in _cells(change).values())


def _cells(change: Change) -> dict[str, Cell]:
    cells: dict[str, Cell] = {str(LINK_LABELS[name]): link for name, link in change.links.items()}
    for key, value in change.values.items():
        if not (change.is_new and key == NAME_KEYS[change.level]):
            cells[FIELDS[change.level][key].label] = value
    return cells


def _main_source(change: Change) -> str:
    cells: list[Cell] = [*change.values.values(), *change.links.values()]
    return Counter(cell.source for cell in cells).most_common(1)[0][0]
