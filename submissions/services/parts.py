"""Changing what a data file holds, and losing nothing by it. Call each while the project is `locked`."""

from collections.abc import Mapping
from copy import copy
from datetime import datetime

from django.utils import timezone

from submissions.models import DataFile, FilePart
from validators.checksums import combined_sha256
from validators.grouping import NAMING_PARTS

Parts = Mapping[str, FilePart]  # by name
BATCH = 500


def parts_of(file: DataFile) -> dict[str, FilePart]:
    return {part.name: part for part in file.parts.select_related("blob")}


def changeable(file: DataFile) -> DataFile:
    """The file itself or, if a version holds it, a copy that takes its place in the project."""
    if not file.versions.exists():
        return file
    file.removed_at = timezone.now()
    file.save(update_fields=["removed_at"])
    return _copy(file, parts_of(file), removed_at=None)


def replace_parts(file: DataFile, parts: Parts) -> None:
    """What the file held before stays restorable."""
    former = parts_of(file)
    keep_restorable(file, former, successors=parts)
    kept = {name for name, part in parts.items() if part.pk and part == former.get(name)}
    for name in former.keys() - kept:
        former[name].delete()
    _add_parts(file, {name: part for name, part in parts.items() if name not in kept})
    _describe(file, parts)
    file.save(update_fields=["path", "size", "sha256"])


def keep_restorable(file: DataFile, parts: Parts, *, successors: Parts) -> None:
    """Files the parts away as a removed file, unless none of their bytes would be lost."""
    lost = _contents(parts) - _contents(successors)
    if not lost:
        return
    # A folder that is replaced a member at a time would otherwise leave as many copies as it has members.
    removed = file.project.files.filter(path_key=file.path_key).exclude(removed_at=None).exclude(pk=file.pk)
    latest = removed.order_by("removed_at").last()
    if latest and lost <= _contents(parts_of(latest)):
        latest.removed_at = timezone.now()
        latest.save(update_fields=["removed_at"])
    else:
        _copy(file, parts, removed_at=timezone.now())


def _contents(parts: Parts) -> set[tuple[str, str]]:
    return {(name, part.blob_id) for name, part in parts.items()}


def _describe(file: DataFile, parts: Parts) -> None:
    file.size = sum(part.blob.size for part in parts.values())
    file.sha256 = combined_sha256({name: part.blob_id for name, part in parts.items()})
    file.path = next((parts[name].path for name in NAMING_PARTS if name in parts), file.path)


def _copy(file: DataFile, parts: Parts, *, removed_at: datetime | None) -> DataFile:
    twin = DataFile.objects.get(pk=file.pk)
    twin.pk, twin.removed_at, twin._state.adding = None, removed_at, True
    _describe(twin, parts)
    twin.save()
    _add_parts(twin, parts)
    for run in file.project.runs.filter(files=file):
        run.files.add(twin)
    twin.derived_from.set(file.derived_from.all())
    twin.derivatives.set(file.derivatives.current())
    return twin


def _add_parts(file: DataFile, parts: Parts) -> None:
    added = [copy(part) for part in parts.values()]
    for part in added:
        part.pk, part.file = None, file
    FilePart.objects.bulk_create(added, batch_size=BATCH)
