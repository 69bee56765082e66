"""Writes `Changes` to a project's rows, in a number of queries that does not grow with each row."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from django.db.models import CharField, QuerySet, Value
from django.db.models.functions import Cast, Concat

from submissions.models import DataFile, Experiment, Method, PoolMember, Project, Run, Sample
from submissions.services.accessions import LETTERS, issue_accessions
from submissions.services.studies import RECORD_ID_COLUMNS, rows_of
from validators.sheets.changes import Change, Changes
from validators.sheets.draft import LINK_TARGETS, PARENT_LINKS
from validators.standards.hierarchy import NAME_KEYS
from validators.study import Level

BATCH = 2_000
MODELS: dict[Level, Any] = {
    Level.SAMPLE: Sample,
    Level.METHOD: Method,
    Level.EXPERIMENT: Experiment,
    Level.RUN: Run,
    Level.FILE: DataFile,
}
FOREIGN_KEYS = {Level.EXPERIMENT: ("sample", "method"), Level.RUN: ("experiment",)}

StoredIds = dict[tuple[Level, str], str]


def store_changes(project: Project, changes: Changes) -> StoredIds:
    """Call while `editing`, with changes to the present study. Tells each record's id from now on."""
    for change in changes.at(Level.PROJECT):
        _set_values(project, change)
        project.save()
    writer = _Writer(project)
    for level in MODELS:
        if own := changes.at(level):
            writer.write(level, own)
    return writer.stored_ids


def in_batches(rows: QuerySet, column: str, wanted: Collection[Any]) -> Iterator[QuerySet]:
    """SQLite takes only so many parameters in a query."""
    keys = list(wanted)
    for start in range(0, len(keys), BATCH):
        yield rows.filter(**{f"{column}__in": keys[start : start + BATCH]})


def _set_values(row: Any, change: Change) -> None:
    for key, value in change.values.items():
        row.set_field(key, value.text, source=value.source)


class _Writer:
    def __init__(self, project: Project) -> None:
        self._project = project
        # By the ids that the changes use, which are provisional for new records.
        self._keys: dict[Level, dict[str, int]] = {level: {} for level in MODELS}
        self.stored_ids: StoredIds = {}

    def write(self, level: Level, changes: Sequence[Change]) -> None:
        links = FOREIGN_KEYS.get(level, ())
        self._write_rows(level, [one for one in changes if one.values or one.links.keys() & links])
        if level is Level.SAMPLE:
            self._set_pools(changes)
        elif level is Level.FILE:
            self._set_many(changes, "runs", Run.files.through, "datafile_id", "run_id")
            derivations = DataFile.derived_from.through
            self._set_many(changes, "derived_from", derivations, "from_datafile_id", "to_datafile_id")

    def _write_rows(self, level: Level, changes: Sequence[Change]) -> None:
        rows = self._rows(level, changes)
        for change in changes:
            _set_values(rows[change.id], change)
        for link in FOREIGN_KEYS.get(level, ()):
            targets = {change.id: change.links[link].to for change in changes if link in change.links}
            keys = self._keys_of(LINK_TARGETS[link], {*targets.values()} - {""})
            for record_id, target in targets.items():
                setattr(rows[record_id], f"{link}_id", keys[target] if target else None)
        self._update(level, [change for change in changes if not change.is_new], rows)
        self._insert(level, [rows[change.id] for change in changes if change.is_new])
        for record_id, row in rows.items():
            self._keys[level][record_id] = row.pk
            self.stored_ids[level, record_id] = getattr(row, RECORD_ID_COLUMNS[level])

    def _rows(self, level: Level, changes: Sequence[Change]) -> dict[str, Any]:
        column = RECORD_ID_COLUMNS[level]
        old = [change.id for change in changes if not change.is_new]
        batches = in_batches(rows_of(self._project, level), column, old)
        new = {change.id: MODELS[level](project_id=self._project.pk) for change in changes if change.is_new}
        return {getattr(row, column): row for batch in batches for row in batch} | new

    def _keys_of(self, level: Level, ids: set[str]) -> dict[str, int]:
        known, column = self._keys[level], RECORD_ID_COLUMNS[level]
        for batch in in_batches(rows_of(self._project, level), column, ids - known.keys()):
            known.update(batch.values_list(column, "pk"))
        return known

    def _update(self, level: Level, changes: Sequence[Change], rows: dict[str, Any]) -> None:
        model, links = MODELS[level], FOREIGN_KEYS.get(level, ())
        renamed = [
            c for c in changes if NAME_KEYS.get(level) in c.values or PARENT_LINKS.get(level) in c.links
        ]
        # Names are unique at every moment, and one record may take the name that another gives up.
        for batch in in_batches(model.objects.all(), "pk", [rows[change.id].pk for change in renamed]):
            batch.update(**{NAME_KEYS[level]: Concat(Value("\t"), Cast("pk", CharField()))})
        # An upsert, since `bulk_update` builds an expression for every cell and is many times slower.
        model.objects.bulk_create(
            [rows[change.id] for change in changes],
            batch_size=BATCH,
            update_conflicts=True,
            unique_fields=["pk"],
            update_fields=[*model.COLUMNS, *links, "attributes", "sources"],
        )

    def _insert(self, level: Level, rows: Sequence[Any]) -> None:
        if rows and level in LETTERS:
            for row, accession in zip(rows, issue_accessions(level, len(rows)), strict=True):
                row.accession = accession
        MODELS[level].objects.bulk_create(rows, batch_size=BATCH)

    def _set_pools(self, changes: Sequence[Change]) -> None:
        pools = {change.id: change.links["members"].to for change in changes if "members" in change.links}
        pooled = {member for members in pools.values() for member, _ in members}
        keys = self._keys_of(Level.SAMPLE, {*pools, *pooled})
        members = [
            PoolMember(pool_id=keys[pool], sample_id=keys[member], channel=channel)
            for pool, listed in pools.items()
            for member, channel in listed
        ]
        _replace(PoolMember, "pool_id", [keys[pool] for pool in pools], members)

    def _set_many(self, changes: Sequence[Change], link: str, through: Any, own: str, other: str) -> None:
        files = self._keys_of(Level.FILE, {change.id for change in changes if link in change.links})
        linked = {files[change.id]: change.links[link].to for change in changes if link in change.links}
        keys = self._keys_of(LINK_TARGETS[link], {target for listed in linked.values() for target in listed})
        pairs = [
            through(**{own: file, other: keys[target]})
            for file, listed in linked.items()
            for target in dict.fromkeys(listed)
        ]
        _replace(through, own, linked, pairs)


def _replace(model: Any, column: str, owners: Collection[int], rows: Sequence[Any]) -> None:
    for batch in in_batches(model.objects.all(), column, owners):
        batch.delete()
    model.objects.bulk_create(rows, batch_size=BATCH)
