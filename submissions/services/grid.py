"""Many records of one level at once: what the grid and the API's bulk routes read and write."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from django.db.models import RestrictedError
from django.utils.translation import gettext as _

from submissions.models import Experiment, Project, User
from submissions.models.events import Action
from submissions.refusals import Invalid, Refusal
from submissions.services.changes import record_changes
from submissions.services.editing import editing, record_event
from submissions.services.hierarchy import still_used
from submissions.services.storing import in_batches, store_changes
from submissions.services.studies import RECORD_ID_COLUMNS, checked_files, records_of, rows_of, study_of
from validators.sheets.grid import Grid, RowEdit, RowOutcome
from validators.sheets.grid_links import LEVELS_SHOWN, LINK_COLUMNS
from validators.sheets.templates import columns_of
from validators.standards.definition import Case, Need, Requirement
from validators.standards.hierarchy import NAME_KEYS
from validators.study import Level, Record, Study

MAX_PROBLEMS_LISTED = 100


class EditConflict(Refusal):
    code = "edit_conflict"


@dataclass(frozen=True)
class Row:
    id: str
    cells: Mapping[str, str]
    sources: Mapping[str, str]
    requires: Sequence[str]  # of the columns that are required only of some rows


@dataclass(frozen=True)
class Table:
    columns: Sequence[Requirement]
    rows: Sequence[Row]


@dataclass(frozen=True)
class SavedRow:
    id: str = ""  # none for a row that could not be added, or is gone
    cells: Mapping[str, str] = field(default_factory=dict)
    problems: Mapping[str, str] = field(default_factory=dict)
    conflicts: Sequence[str] = ()


def table_of(project: Project, level: Level) -> Table:
    study = study_of(project)
    grid, columns = Grid(level, study), _columns(level, study, project)
    conditions = {use.field.key: use.when for use in columns if use.when and use.need is Need.REQUIRED}
    case = Case(checked_files(project.files.current()) if conditions else [], (), study, as_submission=True)
    sources = dict(rows_of(project, level).values_list(RECORD_ID_COLUMNS[level], "sources"))
    rows = [
        Row(
            entry.id,
            grid.cells(entry),
            sources.get(entry.id, {}),
            [key for key, condition in conditions.items() if condition.holds(case, entry.before)],
        )
        for entry in grid.entries
    ]
    return Table(columns, rows)


def save_rows(
    *, actor: User, project: Project, level: Level, edits: Sequence[RowEdit], partial: bool = False
) -> list[SavedRow]:
    """All or nothing, unless `partial`: then each sound cell is saved, and the others are told of."""
    with editing(project, actor=actor):
        grid = Grid(level, _study_shown(project, level))
        outcomes = [grid.edit(edit) for edit in edits]
        if not partial:
            _require_sound(outcomes)
        if level is Level.RUN:
            grid.draft.drop_unused()  # the experiments made for runs that were then refused
        changes = grid.draft.changes()
        ids = store_changes(project, changes)
        record_changes(project, changes, actor=actor, origin=_("in a table"))
    return [
        SavedRow(
            ids.get((level, one.entry.id), one.entry.id), grid.cells(one.entry), one.problems, one.conflicts
        )
        if one.entry
        else SavedRow(problems=one.problems)
        for one in outcomes
    ]


def delete_rows(*, actor: User, project: Project, level: Level, ids: Collection[str]) -> None:
    """All or nothing. A sample takes along its experiments that have no runs. Files stay in the project."""
    with editing(project, actor=actor):
        names: list[str] = []
        for rows in in_batches(rows_of(project, level), RECORD_ID_COLUMNS[level], ids):
            names += rows.values_list(NAME_KEYS[level], flat=True)
            if level is Level.SAMPLE:
                Experiment.objects.filter(sample__in=rows, runs=None).delete()
            try:
                rows.delete()
            except RestrictedError as error:
                raise still_used(_("A chosen row"), error) from None
        if names:
            record_event(project, Action.DELETED, actor=actor, detail=f"{level}s {', '.join(names)}")


def _study_shown(project: Project, level: Level) -> Study:
    """With only those levels that the cells of this one need."""
    records: dict[Level, Sequence[Record]] = dict.fromkeys(Level, ())
    records[Level.PROJECT] = [Record(project.accession, {})]
    records |= {one: records_of(one, rows_of(project, one)) for one in LEVELS_SHOWN[level]}
    return Study.of(records)


def _columns(level: Level, study: Study, project: Project) -> list[Requirement]:
    """The name, the links, and then what is needed most. Few samples are pools, so their link comes last."""
    uses = columns_of(level, study, project.standards)
    name = [
        Requirement(use.field, chinese=use.chinese) for use in uses if use.field.key == NAME_KEYS.get(level)
    ]
    links = [
        Requirement(one, Need.REQUIRED if one.key == "sample" else Need.OPTIONAL)
        for one in LINK_COLUMNS[level]
    ]
    others = [use for use in uses if use.field.key != NAME_KEYS.get(level)]
    others.sort(key=lambda use: list(Need).index(use.need))
    return [*name, *others, *links] if level is Level.SAMPLE else [*name, *links, *others]


def _require_sound(outcomes: Sequence[RowOutcome]) -> None:
    problems = [
        (f"{position}.{key}", [problem])
        for position, outcome in enumerate(outcomes)
        for key, problem in outcome.problems.items()
    ]
    if problems:
        refusal = EditConflict if any(outcome.conflicts for outcome in outcomes) else Invalid
        message = _("Nothing was saved. Cells with problems: %d.") % len(problems)
        raise refusal(message, fields=dict(problems[:MAX_PROBLEMS_LISTED]))
