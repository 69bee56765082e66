"""What has changed in a project since a curator last had it before them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime

from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from submissions.models import Project, Submission, Version
from submissions.models.projects import State
from submissions.services.datasets import Dataset, published_study
from submissions.services.descriptions import Entry, entry_of
from validators.study import Level, Record, Study

SHOWN_OF_A_CHECKSUM = 12
# By level and id: each record, and by label what else is known of it.
Items = dict[tuple[Level, str], tuple[Record, dict[str, str]]]


class Kind(TextChoices):
    ADDED = "added", gettext_lazy("Added")
    REMOVED = "removed", gettext_lazy("Removed")
    CHANGED = "changed", gettext_lazy("Changed")


@dataclass(frozen=True)
class Change:
    kind: Kind
    level: Level
    name: str
    field: str = ""  # its label
    before: str = ""
    after: str = ""


@dataclass(frozen=True)
class Comparison:
    since: datetime
    version: int | None  # with which it is compared; otherwise it is an earlier submission
    changes: list[Change]


def compare(working_copy: Dataset) -> Comparison | None:
    """Against the round before, if there was one."""
    return working_copy.remembered("changes", _compare)


def _compare(working_copy: Dataset) -> Comparison | None:
    project = working_copy.project
    earlier = _baseline(project)
    if earlier is None:
        return None
    now = _items(project, working_copy.study, dict(working_copy.files.values_list("path", "sha256")))
    if isinstance(earlier, Submission):
        then = _items(earlier, Study.from_json(earlier.study), earlier.checksums)
        return Comparison(earlier.created_at, None, list(_differences(then, now)))
    checksums = dict(earlier.files.values_list("path", "sha256"))
    then = _items(earlier, published_study(project, earlier), checksums)
    return Comparison(earlier.published_at, earlier.number, list(_differences(then, now)))


def _baseline(project: Project) -> Submission | Version | None:
    """What was sent back comes first: a submission that was recalled may never have been read."""
    if not project.awaits_release:
        return None
    rounds = project.submissions.all()
    if project.is_correction:
        rounds = rounds.filter(created_at__gt=project.correction_started_at)
    if sent_back := rounds.filter(outcome=State.CHANGES_REQUESTED).first():
        return sent_back
    if project.is_correction:
        return project.current_version
    return next(iter(rounds[:1] if project.is_editable else rounds[1:2]), None)


def _items(described: Project | Submission | Version, study: Study, checksums: Mapping[str, str]) -> Items:
    items: Items = {(level, record.id): (record, {}) for level in Level for record in study.records(level)}
    terms = {_("Licence"): described.licence, _("Standards"): ", ".join(sorted(described.standard_versions))}
    items[Level.PROJECT, study.project.id] = study.project, terms
    for file in study.files:
        items[Level.FILE, file.id] = file, {"SHA-256": checksums.get(file.id, "")[:SHOWN_OF_A_CHECKSUM]}
    return items


def _differences(then: Items, now: Items) -> Iterator[Change]:
    differing = [key for key in {**then, **now} if then.get(key) != now.get(key)]
    for key in sorted(differing, key=lambda key: list(Level).index(key[0])):
        level, old, new = key[0], _entry(then, key), _entry(now, key)
        if old and new:
            for label in {**old.fields, **new.fields}:
                before, after = old.fields.get(label, ""), new.fields.get(label, "")
                if before != after:
                    yield Change(Kind.CHANGED, level, new.name, label, before, after)
        elif new:
            yield Change(Kind.ADDED, level, new.name)
        elif old:
            yield Change(Kind.REMOVED, level, old.name)


def _entry(items: Items, key: tuple[Level, str]) -> Entry | None:
    """Links are given by accession, so that a new name shows as one change."""
    if key not in items:
        return None
    record, extras = items[key]
    entry = entry_of(key[0], record, {})
    return replace(entry, fields=entry.fields | extras)
